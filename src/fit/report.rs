//! What all fits report.

use std::fmt;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::ensemble::Measure;
use crate::published::{Published, with_error};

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

/// A fitted number. It prints in the form `0.088951(2)`, followed by its warning if it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Estimate {
    /// The best value.
    pub value: f64,
    /// The whole 1σ error: the next two, added in quadrature.
    pub error: f64,
    /// The error that comes from the finite number of runs.
    pub statistical: f64,
    /// The error that comes from the form fitted: how far the value moves with the window, and with
    /// whatever was held.
    pub systematic: f64,
    /// The bootstrap's 90% interval, if there was a bootstrap. It is statistical only.
    pub interval_90: Option<(f64, f64)>,
    /// The first of its fit's warnings that casts doubt on the value itself.
    pub warning: Option<Warning>,
}

impl Estimate {
    /// A value with a statistical error alone.
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error, statistical: error, systematic: 0.0, interval_90: None, warning: None }
    }

    /// The signed distance from a published value, in units of both errors combined. It is 0 where
    /// the two agree to rounding.
    pub fn distance_from(&self, published: &Published) -> f64 {
        let error = self.error.hypot(published.error.unwrap_or(0.0));
        (self.value - published.value) / error.max(f64::EPSILON)
    }

    pub(crate) fn flagged(self, warnings: &[Warning]) -> Self {
        Self { warning: warnings.iter().copied().find(Warning::casts_doubt), ..self }
    }

    pub(crate) fn with_systematic(self, systematic: f64) -> Self {
        Self { error: self.statistical.hypot(systematic), systematic, ..self }
    }
}

/// The error takes two digits if it starts with a 1, and otherwise one. A precision, as in `{:.3}`,
/// gives `value ± error` with that many decimals. `{:#}` leaves out the warning.
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { value, error, .. } = *self;
        let text = f.precision().map_or_else(
            || with_error(value, error),
            |decimals| format!("{value:.decimals$} ± {error:.decimals$}"),
        );
        let warning = self.warning.filter(|_| !f.alternate());
        let text = warning.iter().fold(text, |text, warning| format!("{text} [warning: {warning}]"));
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
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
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
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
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
        Self { chi2, degrees_of_freedom, p_value: law.map_or(f64::from(chi2 < 1.0), |law| law.sf(chi2)) }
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
    #[error("the sizes span too little to vary the window, so the error may miss a bias")]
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
    /// The weights are not the field's, so the crate cannot know that the fit applies.
    #[error(
        "the fit assumes independent weights from one continuous law, and even then gives a share of the \
         elements, not a weight: for the critical weight, use `Search`"
    )]
    OwnWeights,
    /// The growth rule is not the one that the fit is made for.
    #[error(
        "the fit is made for a built-in growth rule, and may mean nothing for this one: for a threshold, use `Search`"
    )]
    OwnGrowth,
    /// The lattice is the user's own, or is known to a record only by a digest.
    #[error(
        "the fit assumes an infinite lattice of two or more dimensions, which the crate cannot tell of this \
         one: use `Search` or --error, which check"
    )]
    UnknownLattice,
    /// The clusters are too small to tell the lattice's true dimension.
    #[error(
        "this lattice has a large cell, a thickness or long bonds, which clusters outgrow only by size \
         {needed}: grow larger ones, or use `Search` or --error"
    )]
    #[non_exhaustive]
    Crossover {
        /// The size to reach.
        needed: u64,
    },
    /// The lattice has six dimensions.
    #[error(
        "in six dimensions, logarithmic corrections shift the exponents from their limits at any size in reach; `fisher` has a logarithmic form for τ"
    )]
    Logarithms,
    /// The threshold is exactly 1, and nothing was fitted.
    #[error("the lattice goes on in one direction only, so its threshold is exactly 1")]
    OneDimension,
    /// The critical weight is one that a finite share of the elements has exactly.
    #[error(
        "many elements have exactly this weight, and every large invasion was stopped by them and by no heavier one"
    )]
    Ties,
    /// A search ended before it had reached the error asked for.
    #[error("the error is above the {target:e} that was asked for")]
    #[non_exhaustive]
    ShortOfTarget {
        /// The error asked for.
        target: f64,
    },
}

impl Warning {
    fn casts_doubt(&self) -> bool {
        use Warning::{BootstrapFailures, BoundHit, OneDimension, OneWindow, ShortOfTarget, Ties};
        !matches!(
            self,
            OneWindow
                | BoundHit { .. }
                | BootstrapFailures { .. }
                | OneDimension
                | Ties
                | ShortOfTarget { .. }
        )
    }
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
    /// The clusters were not grown by the rule that the fit needs.
    #[error("this fit applies only to {needed}")]
    #[non_exhaustive]
    WrongGrowth {
        /// That rule.
        needed: &'static str,
    },
    /// The tallies cannot be fitted together.
    #[error("the tallies cannot be fitted together: {reason}")]
    #[non_exhaustive]
    Mixed {
        /// Why not.
        reason: &'static str,
    },
    /// The lattice is finite.
    #[error("a finite graph has no threshold and no critical exponents")]
    Finite,
    /// The lattice has one dimension.
    #[error(
        "the lattice goes on in one direction only: it percolates only when all is open, and has no critical power laws"
    )]
    OneDimension,
    /// The lattice is not periodic, so its clusters have no radius that the crate can measure.
    #[error("lengths can be measured only on a periodic lattice")]
    NotPeriodic,
    /// The fit gave a threshold outside [0, 1].
    #[error("the fit leads to no probability from 0 to 1, so its form does not apply")]
    NotAProbability,
    /// Invasion cannot go on without infinite weights, or stops.
    #[error("it does not percolate, or only just: large clusters cannot grow through finite weights")]
    NoPercolation,
    /// The weights that invasion takes do not approach a limit.
    #[error(
        "the weights that invasion takes keep drifting as it grows: the medium is not alike everywhere, or is one-dimensional"
    )]
    Drift,
    /// The weights take so few values that survival cannot be tuned to the threshold.
    #[error(
        "many elements share each weight near the threshold, which lies too close to a step between two to tell"
    )]
    Ties,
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
