//! The threshold and all the exponents together, with no published value of any of them.

use super::class::Class;
use super::hazard::Hazard;
use super::survival::Scan;
use super::{Finding, Trace, check_together, shells, threshold_holding};
use crate::Tally;
use crate::ensemble::Measure;
use crate::fit::{Estimate, NoFit, Warning, conditions, window};

/// From this dimension up the exponents are those of a tree.
const UPPER_CRITICAL: usize = 6;

/// The critical exponents. The error of each includes that of the threshold.
///
/// They are valid where a [`Search`](crate::Search) is. Only the exponent Ω of the corrections to
/// scaling is taken from the literature, and loosely. In six dimensions, logarithms shift them all.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Exponents {
    /// The Fisher exponent: at p_c, a share s^(2−τ) of the clusters reach size s.
    pub tau: Estimate,
    /// Finite clusters have up to about |p − p_c|^(−1/σ) sites.
    pub sigma: Estimate,
    /// Above p_c the chance of an infinite cluster goes as (p − p_c)^β. It is (τ − 2)/σ.
    pub beta: Estimate,
    /// The mean size of finite clusters goes as |p − p_c|^−γ. It is (3 − τ)/σ.
    pub gamma: Estimate,
    /// The exponent of the correlation length, as 1/(σ·d_f).
    pub nu: Option<Estimate>,
    /// The fractal dimension of clusters, from their shells.
    pub d_f: Option<Estimate>,
    /// The fractal dimension of shortest paths.
    pub d_min: Option<Estimate>,
    /// τ − 1 − d/d_f, which is 0 if hyperscaling holds. d is the lattice's dimension, or 6 if that is less.
    pub hyperscaling: Option<Estimate>,
    /// Why the last four are `None`, if they are.
    pub reason: Option<NoFit>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) hazards: Vec<Trace>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) shells: Vec<Trace>,
}

impl Exponents {
    /// Has each exponent print with the first of these warnings that casts doubt on it.
    pub(crate) fn flag(&mut self, warnings: &[Warning]) {
        let lengths = [&mut self.nu, &mut self.d_f, &mut self.d_min, &mut self.hyperscaling];
        for estimate in [&mut self.tau, &mut self.sigma, &mut self.beta, &mut self.gamma]
            .into_iter()
            .chain(lengths.into_iter().flatten())
        {
            *estimate = estimate.flagged(warnings);
        }
    }
}

/// Fits p_c, τ and σ to tallies of survival at several p, and d_f and d_min to tallies of shells
/// at several p. Tallies of either N/B or wrapping, if there are any, sharpen p_c. `named` is the
/// dimension of a lattice that does not know its own.
pub(crate) fn exponents<'a>(
    tallies: impl IntoIterator<Item = &'a Tally>,
    named: Option<usize>,
) -> Result<Finding, NoFit> {
    let tallies: Vec<&Tally> = tallies.into_iter().collect();
    let job = check_together(&tallies)?;
    if conditions::chain_threshold(job)?.is_some() {
        return Err(NoFit::OneDimension);
    }
    let of = |measure| Vec::from_iter(tallies.iter().copied().filter(|tally| tally.job.measure == measure));
    let others = [Measure::Ratio, Measure::Wrapping].into_iter().map(of).find(|tallies| !tallies.is_empty());
    let measured = others.map(|tallies| threshold_holding(tallies, None)).transpose()?;
    let medium = job.medium();
    let dimension = medium.space.dimension().or(named).filter(|_| !medium.variant.one_way);
    let survival = of(Measure::Survival);
    let class = Class::to_measure(dimension);
    check_together(&survival)?;
    let scan = Scan::new(&survival, &class, measured.as_ref().map(|found| found.p_c))?;

    let choices = [scan.choose(Hazard::tau), scan.choose(Hazard::sigma)];
    let index = choices[0].index.max(choices[1].index);
    let mut own = scan.finding(index, choices[0].warning.or(choices[1].warning));
    // The search has surveyed the lattice.
    own.warnings.retain(|&warning| warning != Warning::UnknownLattice);
    own.warnings.extend(
        (dimension == Some(UPPER_CRITICAL) || medium.is_upper_critical()).then_some(Warning::Logarithms),
    );
    let [tau, sigma, beta, gamma] = [Hazard::tau, Hazard::sigma, Hazard::beta, Hazard::gamma]
        .map(|watched| window::with_excess(&scan.fits, index, watched).flagged(&own.warnings));

    let known = shells::Known { p_c: own.p_c, sigma, omega: class.omega };
    let dimensions = if medium.variant.one_way {
        Err(NoFit::Directed)
    } else if medium.has_shells() {
        shells::fit(&of(Measure::Shells), &known)
    } else {
        Err(NoFit::NotPeriodic)
    };
    let mut exponents = Exponents {
        tau,
        sigma,
        beta,
        gamma,
        nu: None,
        d_f: None,
        d_min: None,
        hyperscaling: None,
        reason: dimensions.as_ref().err().copied(),
        hazards: own.detail.traces.clone(),
        shells: Vec::new(),
    };
    if let Ok(shells::Dimensions { d_f, d_min, warnings, traces }) = dimensions {
        own.warnings.extend(warnings);
        let nu = (sigma.value * d_f.value).recip();
        let d = dimension.unwrap_or(0).min(UPPER_CRITICAL) as f64;
        let flagged = |estimate: Estimate| Some(estimate.flagged(&own.warnings));
        exponents.nu = flagged(combined(nu, [(sigma, nu / sigma.value), (d_f, nu / d_f.value)]));
        exponents.hyperscaling =
            flagged(combined(tau.value - 1.0 - d / d_f.value, [(tau, 1.0), (d_f, d / d_f.value.powi(2))]));
        exponents.d_f = flagged(d_f);
        exponents.d_min = flagged(d_min);
        exponents.shells = traces;
    }
    let mut finding =
        measured.unwrap_or_else(|| Finding { p_c: own.p_c.flagged(&own.warnings), ..own.clone() });
    own.warnings.into_iter().for_each(|warning| finding.warn(warning));
    finding.detail.response = own.detail.response;
    finding.held = class.held;
    finding.exponents = Some(exponents);
    Ok(finding)
}

/// A function of two independent estimates, given its value and its slope in each.
fn combined(value: f64, [(a, by_a), (b, by_b)]: [(Estimate, f64); 2]) -> Estimate {
    let statistical = (a.statistical * by_a).hypot(b.statistical * by_b);
    Estimate::new(value, statistical).with_systematic((a.systematic * by_a).hypot(b.systematic * by_b))
}
