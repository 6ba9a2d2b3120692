//! Fits as text: a line for each number, then the window, the quality and any warnings.

use std::fmt::{self, Display, Formatter};

use super::{
    Bootstrap, Clusters, Estimate, Exponents, Finding, Fisher, Held, PowerLaw, Quality, Threshold, Warning,
    Window,
};
use crate::published::Published;

/// The main number of a fit, with the parts of its error.
fn headline(f: &mut Formatter<'_>, name: &str, estimate: Estimate) -> fmt::Result {
    let Estimate { statistical, systematic, .. } = estimate;
    write!(f, "{name:<9} {estimate:#}")?;
    if estimate.error > 0.0 {
        write!(f, "   statistical {statistical:.1e}, systematic {systematic:.1e}")
    } else {
        Ok(())
    }
}

fn line(f: &mut Formatter<'_>, name: &str, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, "\n{name:<9} {value:#}"))
}

fn ending(
    f: &mut Formatter<'_>,
    window: Option<Window>,
    quality: Option<Quality>,
    warnings: &[Warning],
) -> fmt::Result {
    line(f, "window", window)?;
    line(f, "quality", quality.filter(|quality| quality.degrees_of_freedom > 0))?;
    warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
}

impl Display for Window {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}, {} points", self.first, self.last, self.points)
    }
}

impl Display for Quality {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "χ² = {:.1} for {} degrees of freedom, p = {:.2}",
            self.chi2, self.degrees_of_freedom, self.p_value
        )
    }
}

impl Display for Threshold {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let fitted = self.quality.degrees_of_freedom > 0;
        headline(f, "p_c", self.p_c)?;
        line(f, "δ", fitted.then_some(self.delta))?;
        line(f, "b", fitted.then_some(self.b))?;
        ending(f, fitted.then_some(self.window), Some(self.quality), &self.warnings)
    }
}

impl Display for Fisher {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Bootstrap { samples, failed, at_bound } = self.bootstrap;
        let interval = |(low, high): (f64, f64)| {
            format!(
                "[{low:.5}, {high:.5}] from {samples} bootstrap fits: {failed} failed, {at_bound} with Ω on a bound"
            )
        };
        headline(f, "τ", self.tau)?;
        line(f, "90%", self.tau.interval_90.map(interval))?;
        line(
            f,
            "from p_c",
            (self.from_p_error > 0.0).then(|| format!("{:.1e} of the systematic error", self.from_p_error)),
        )?;
        [("Ω", self.omega), ("θ", self.theta), ("a", self.a), ("c", Some(self.c))]
            .into_iter()
            .try_for_each(|(name, value)| line(f, name, value))?;
        ending(f, Some(self.window), Some(self.quality), &self.warnings)
    }
}

impl Display for PowerLaw {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        headline(f, "exponent", self.exponent)?;
        line(f, "amplitude", Some(format!("{:.4e}", self.amplitude)))?;
        ending(f, Some(self.window), Some(self.quality), &self.warnings)
    }
}

impl Display for Clusters {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:<9} {}", "p", self.p)?;
        line(f, "mean size", self.mean_size)?;
        line(f, "χ", Some(self.susceptibility))?;
        line(f, "infinite", Some(self.infinite))?;
        ending(f, None, None, &self.warnings)
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let symbol = |name| {
            [("tau", "τ"), ("sigma", "σ"), ("omega", "Ω"), ("delta", "δ")]
                .into_iter()
                .find(|pair| pair.0 == name)
                .map_or(name, |pair| pair.1)
        };
        let held = Vec::from_iter(self.held.iter().map(|&Held { name, published, room }| {
            let value = if room > 0.0 {
                Published { error: Some(room), ..published }.to_string()
            } else {
                format!("{:.5}", published.value)
            };
            format!("{} = {value}", symbol(name))
        }));
        let held =
            if held.is_empty() { "nothing".into() } else { held.join(", ") + ", around published values" };
        headline(f, "p_c", self.p_c)?;
        self.exponents.iter().try_for_each(|exponents| write!(f, "\n{exponents}"))?;
        line(f, "method", Some(self.method))?;
        line(f, "held", Some(held))?;
        ending(f, self.window, self.quality, &self.warnings)
    }
}

impl Exponents {
    /// Each with its key in JSON and its symbol.
    pub(crate) fn listed(&self) -> [(&'static str, &'static str, Option<Estimate>); 7] {
        [
            ("tau", "τ", Some(self.tau)),
            ("sigma", "σ", Some(self.sigma)),
            ("nu", "ν", self.nu),
            ("d_f", "d_f", self.d_f),
            ("d_min", "d_min", self.d_min),
            ("beta", "β", Some(self.beta)),
            ("gamma", "γ", Some(self.gamma)),
        ]
    }
}

impl Display for Exponents {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:<9} {:#}", "τ", self.tau)?;
        self.listed()[1..].iter().try_for_each(|&(_, symbol, estimate)| line(f, symbol, estimate))?;
        let check = |gap: Estimate| {
            format!("τ − 1 − d/d_f = {gap:#}, which is {:+.1}σ from hyperscaling", gap.value / gap.error)
        };
        line(f, "check", self.hyperscaling.map(check))?;
        self.reason.map_or(Ok(()), |reason| write!(f, "\nno estimate of ν, d_f and d_min: {reason}"))
    }
}
