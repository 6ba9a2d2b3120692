//! A threshold from several tallies at once, as a search leaves them.

pub(crate) mod class;
mod exponents;
mod hazard;
mod invasion;
mod pool;
mod shells;
pub(crate) mod survival;
mod wrapping;

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use self::class::Class;
pub use self::exponents::{Exponents, exponents};
use super::{Estimate, NoFit, Quality, Warning, Window};
use crate::ensemble::{Job, Measure};
use crate::published::Published;
use crate::{Error, Tally};

/// Fits the threshold to tallies of one lattice and weighting, each with its own seed. A
/// [`Search`](crate::Search) chooses such tallies and calls this.
///
/// | tallies | what they must be | valid for |
/// |---|---|---|
/// | [`Ratio`](Measure::Ratio) | invasions to any sizes of one grid | as [`threshold`](super::threshold) |
/// | [`Survival`](Measure::Survival) | Leath growth at two or more p near p_c | any weights with short-range correlations, alike everywhere |
/// | [`Wrapping`](Measure::Wrapping) | tori of three or more sides | any periodic lattice of true dimension 2 |
///
/// A fit of survival holds the published exponents of `dimension`, and carries their errors. With
/// `None` it leaves τ free, which takes about five times the work for the same error. Up to seven
/// dimensions, a fit of N/B likewise keeps δ near its limit.
///
/// # Errors
/// If the tallies do not belong together, are too few or too small, or follow no critical law.
pub fn joint_threshold<'a>(
    tallies: impl IntoIterator<Item = &'a Tally>,
    dimension: Option<usize>,
) -> Result<Finding, NoFit> {
    let tallies: Vec<&Tally> = tallies.into_iter().collect();
    let first = check_together(&tallies)?;
    if let Some(other) = tallies.iter().find(|tally| tally.job.measure != first.measure) {
        return Err(NoFit::WrongMeasure(other.job.measure));
    }
    if super::conditions::is_chain(first)? {
        return Ok(Finding::exact(1.0, Warning::OneDimension));
    }
    let finding = match first.measure {
        Measure::Ratio => invasion::fit(&tallies, dimension),
        Measure::Survival => survival::fit(&tallies, Class::of(dimension)),
        Measure::Wrapping => wrapping::fit(&tallies),
        other => Err(NoFit::WrongMeasure(other)),
    }?;
    if super::conditions::has_uniform_weights(first) {
        super::conditions::require_probability(finding.p_c.value)?;
    }
    Ok(Finding { p_c: finding.p_c.flagged(&finding.warnings), ..finding })
}

/// Returns the first one's job.
fn check_together<'a>(tallies: &[&'a Tally]) -> Result<&'a Job, NoFit> {
    let (first, mut seeds) =
        (&tallies.first().ok_or(NoFit::TooFewRuns { found: 0, needed: 1 })?.job, HashSet::new());
    for Tally { job, seeds: own, .. } in tallies {
        if job.medium() != first.medium() || (job.measure == first.measure && job.growth != first.growth) {
            return Err(NoFit::Mixed("they differ in lattice, model, weights or growth rule"));
        } else if !own.keys().all(|seed| seeds.insert(seed)) {
            return Err(NoFit::Mixed("they share a seed, so their errors are not independent"));
        }
    }
    Ok(first)
}

/// A way to find a threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// The limit of N/B in invasion. The cheapest from five dimensions up, and where a lattice branches.
    Invasion,
    /// The p at which Leath clusters end at a steady rate. The cheapest in three and four
    /// dimensions, and the only one for weights of your own.
    Survival,
    /// The p at which a torus is as likely to wrap both ways as not at all. Two dimensions only.
    Wrapping,
    /// The answer needs no fit, as in one dimension. This one cannot be asked for.
    Exact,
}

/// Writes its name in lower case.
impl fmt::Display for Technique {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// Reads `invasion`, `survival` or `wrapping`, in any letter case.
impl FromStr for Technique {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut all = [Self::Invasion, Self::Survival, Self::Wrapping].into_iter();
        all.find(|technique| name.eq_ignore_ascii_case(&technique.to_string()))
            .ok_or(Error::Unsuited("the method must be invasion, survival or wrapping"))
    }
}

/// A threshold, and how it was found.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Finding {
    /// The threshold. For weights of your own it is the critical weight.
    pub p_c: Estimate,
    /// The method.
    pub method: Technique,
    /// The published exponents that the fit held, by name, each with the error that it allowed.
    #[cfg_attr(feature = "serde", serde(serialize_with = "crate::serialize::as_map"))]
    pub held: Vec<(&'static str, Published)>,
    /// The sizes of the clusters, or the sides of the tori, that were used. `None` if it is exact.
    pub window: Option<Window>,
    /// How well the fitted curves describe them.
    pub quality: Option<Quality>,
    /// The critical exponents, if they were asked for.
    pub exponents: Option<Exponents>,
    /// Reasons for care.
    pub warnings: Vec<Warning>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) detail: Detail,
}

/// What a search and a figure need beyond the result.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Detail {
    /// The threshold from each first size, or on each torus.
    pub scan: Vec<(u64, Estimate)>,
    pub traces: Vec<Trace>,
    /// Wrapping: the bias left on the largest torus.
    pub bias: f64,
    /// Survival: how p matters.
    pub response: Option<survival::Response>,
}

/// Measured points as (x, y, error), and the curve fitted to them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trace {
    pub label: String,
    pub points: Vec<(f64, f64, f64)>,
    pub fitted: Vec<(f64, f64)>,
}

impl Finding {
    pub(crate) fn exact(p_c: f64, why: Warning) -> Self {
        let fit = Self::fitted(Estimate::new(p_c, 0.0), Technique::Exact, None, vec![why]);
        Self { p_c: fit.p_c.flagged(&fit.warnings), ..fit }
    }

    /// Adds a warning, unless it is there already.
    pub(crate) fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn fitted(
        p_c: Estimate,
        method: Technique,
        fit: Option<(Window, Quality)>,
        warnings: Vec<Warning>,
    ) -> Self {
        let (window, quality) = fit.unzip();
        Self {
            p_c,
            method,
            held: Vec::new(),
            window,
            quality,
            exponents: None,
            warnings,
            detail: Detail::default(),
        }
    }
}
