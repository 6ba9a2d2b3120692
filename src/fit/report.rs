//! What all fits report.

use std::fmt;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::ensemble::Measure;
use crate::published::Published;

/// How a fit weighs its points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Allows for the correlation of the points, chooses the window from the data, and reports the
    /// effect of that choice as a systematic error.
    #[default]
    Correlated,
    /// The paper's procedure: plain least squares over a fixed window, with no systematic error.
    Paper,
}

/// A fitted number. It prints in the form `0.088951(2)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The best value.
    pub value: f64,
    /// The whole 1σ error: the next two, added in quadrature.
    pub error: f64,
    /// The error that comes from the finite number of runs.
    pub statistical: f64,
    /// How far the value moves with the window.
    pub systematic: f64,
    /// The bootstrap's 90% interval, if there was a bootstrap. It is statistical only.
    pub interval_90: Option<(f64, f64)>,
}

impl Estimate {
    /// A value with a statistical error alone.
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error, statistical: error, systematic: 0.0, interval_90: None }
    }

    /// The signed distance from a published value, in units of both errors combined. It is 0 where
    /// the two agree to rounding.
    pub fn distance_from(&self, published: &Published) -> f64 {
        let error = self.error.hypot(published.error.unwrap_or(0.0));
        (self.value - published.value) / error.max(f64::EPSILON)
    }

    pub(super) fn with_systematic(self, systematic: f64) -> Self {
        Self { error: self.statistical.hypot(systematic), systematic, ..self }
    }
}

/// The error takes two digits if it starts with a 1, and otherwise one. A precision, as in `{:.3}`,
/// gives `value ± error` with that many decimals.
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { value, error, .. } = *self;
        let decimals = (19.5 / error).log10().floor();
        let text = if let Some(decimals) = f.precision() {
            format!("{value:.decimals$} ± {error:.decimals$}")
        } else if error == 0.0 {
            value.to_string()
        } else if !(decimals.is_finite() && decimals < 20.0) {
            format!("{value:e} ± {error:.1e}")
        } else if decimals < 1.0 || error >= 1.0 {
            format!("{value:.1} ± {error:.1}")
        } else {
            format!("{value:.*}({:.0})", decimals as usize, error * 10f64.powf(decimals))
        };
        // Not `pad`, which would cut the text to the precision.
        let width = f.width().unwrap_or(0);
        match f.align() {
            Some(fmt::Alignment::Right) => write!(f, "{text:>width$}"),
            Some(fmt::Alignment::Center) => write!(f, "{text:^width$}"),
            _ => write!(f, "{text:<width$}"),
        }
    }
}

/// The sizes that a fit used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Window {
    /// The least.
    pub first: u64,
    /// The greatest.
    pub last: u64,
    /// How many.
    pub points: usize,
}

impl Window {
    /// For at least one size.
    pub(super) fn of(sizes: &[u64]) -> Self {
        Self { first: sizes[0], last: sizes[sizes.len() - 1], points: sizes.len() }
    }
}

/// How well a fitted curve describes its points, with their correlations allowed for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// χ².
    pub chi2: f64,
    /// Its degrees of freedom.
    pub degrees_of_freedom: usize,
    /// The chance of a χ² at least this large if the form is right.
    pub p_value: f64,
}

impl Quality {
    pub(super) fn new(chi2: f64, degrees_of_freedom: usize) -> Self {
        let law = ChiSquared::new(degrees_of_freedom as f64).ok().filter(|_| chi2.is_finite());
        Self { chi2, degrees_of_freedom, p_value: law.map_or(0.0, |law| law.sf(chi2)) }
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        (self.p_value < 1e-3).then_some(Warning::PoorFit)
    }
}

/// A reason to read an estimate with care.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// χ² is larger than one fit in a thousand would give.
    #[error("the form describes the points poorly, so the error may be too small")]
    PoorFit,
    /// No window gave a good fit that later windows confirmed.
    #[error("the estimate does not settle as the window moves: grow larger clusters")]
    Unsettled,
    /// There is one window only, so no systematic error could be found.
    #[error("the sizes span too little to vary the window, so the error is statistical only")]
    OneWindow,
    /// The exponent of the correction, δ or Ω, ended on a bound.
    #[error("the exponent of the correction hit its bound of {bound}: the data do not fix it")]
    #[non_exhaustive]
    BoundHit {
        /// The bound.
        bound: f64,
    },
    /// Some fits of the bootstrap failed and were left out.
    #[error("{count} fits of the bootstrap failed")]
    #[non_exhaustive]
    BootstrapFailures {
        /// How many.
        count: usize,
    },
    /// The largest clusters bend away from the power law, as they do away from p_c.
    #[error("the largest clusters bend away from a power law: p looks off critical, so do not trust τ")]
    OffCritical,
}

/// Why there is no estimate.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoFit {
    /// The tally is of this other measure.
    #[error("this fit does not apply to a tally of {0}")]
    WrongMeasure(Measure),
    /// There are too few runs to know the errors of the points.
    #[error("too few runs for a fit: {found}, and it needs {needed}")]
    #[non_exhaustive]
    TooFewRuns {
        /// Runs done.
        found: u64,
        /// Runs needed.
        needed: u64,
    },
    /// There are too few usable sizes.
    #[error("too few points for a fit: {found} usable sizes, and it needs {needed}")]
    #[non_exhaustive]
    TooFewPoints {
        /// Usable sizes.
        found: usize,
        /// Sizes needed.
        needed: usize,
    },
    /// Too few clusters stopped growing at the sizes to be fitted.
    #[error(
        "too few clusters end in the window: {found}, and a fit needs {needed}; add runs, or check that p is critical"
    )]
    #[non_exhaustive]
    TooFewClusters {
        /// Clusters that ended there.
        found: u64,
        /// Clusters needed.
        needed: u64,
    },
    /// The sizes do not follow a critical power law.
    #[error("the sizes follow no critical power law: p is far from the threshold")]
    NotCritical,
    /// A power law was asked of values that are not all positive.
    #[error("a power law needs positive values")]
    NotPositive,
    /// This parameter was held, but the form lacks it or cannot take the value.
    #[error("{0} cannot be held at that value in this form")]
    BadHold(super::Parameter),
    /// The search found no best fit.
    #[error("the fit did not converge")]
    Diverged,
}

pub(super) fn require_points(found: usize, needed: usize) -> Result<(), NoFit> {
    if found < needed { Err(NoFit::TooFewPoints { found, needed }) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn estimates_print_with_their_error_in_the_last_digits() {
        for (value, error, text) in [
            (0.088_951_3, 2.2e-6, "0.088951(2)"),
            (0.088_951_31, 1.4e-6, "0.0889513(14)"),
            (2.5, 0.0096, "2.500(10)"),
            (-0.31, 0.5, "-0.3(5)"),
            (12.34, 1.5, "12.3 ± 1.5"),
            (0.5, 0.0, "0.5"),
        ] {
            assert_eq!(Estimate::new(value, error).to_string(), text);
        }
    }

    #[test]
    fn a_precision_rounds_and_keeps_the_error() {
        let estimate = Estimate::new(0.088_951_7, 2.2e-6);
        assert_eq!(format!("{estimate:.6}|{estimate:>13}|"), "0.088952 ± 0.000002|  0.088952(2)|");
    }
}
