//! What a search has gathered, and what follows from it.

use std::collections::{BTreeMap, BTreeSet};

use super::pilot::Pilot;
use super::survey::Survey;
use crate::ensemble::{Job, Measure};
use crate::fit::{Finding, NoFit, Technique, Warning, conditions, joint};
use crate::{Error, Quantity, Result, Tally};

/// By how many of its widths the pilot may be off.
const PILOT_TOLERANCE: f64 = 10.0;

/// The tallies of a [`Search`](super::Search), finished or not.
#[derive(Clone, Debug, PartialEq)]
pub struct Evidence {
    /// A tally of no runs, which stands for the lattice and the weights.
    pub(super) subject: Tally,
    pub(super) method: Technique,
    /// The dimension that the lattice has, or that the user named for it.
    pub(super) dimension: Option<usize>,
    pub(super) exponents: bool,
    pub(super) seeds: BTreeSet<u64>,
    /// The smallest error that has been asked for.
    pub(super) target: Option<f64>,
    pub(super) pilot: Option<Pilot>,
    pub(super) survey: Survey,
    /// By their own seeds.
    pub(super) parts: BTreeMap<u64, Part>,
    /// The work that has been planned for shards to share.
    pub(super) shared_work: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Part {
    pub tally: Tally,
    /// Whether shards share its runs, and do not each do them all.
    pub shared: bool,
}

impl Evidence {
    /// The threshold, and the exponents if they were asked for.
    ///
    /// # Errors
    /// With the reason, if there is no threshold or too little evidence of one.
    pub fn finding(&self) -> Result<Finding, NoFit> {
        let mut finding = match self.fit(&Vec::from_iter(self.tallies())) {
            Err(reason) if self.is_cut_short() && reason != NoFit::NoPercolation => Err(NoFit::CutShort),
            found => found,
        }?;
        finding.detail.subject = Some(self.job().clone());
        let short = self.target.filter(|&target| finding.p_c.error > target);
        finding.warnings.extend(short.map(|target| Warning::ShortOfTarget { target }));
        Ok(finding)
    }

    /// Whether it stopped with runs still to do.
    fn is_cut_short(&self) -> bool {
        let lacks_runs = self.parts.is_empty() || self.tallies().any(|tally| !tally.missing().is_empty());
        lacks_runs && self.verdict().is_none()
    }

    /// Its tallies, in no particular order.
    pub fn tallies(&self) -> impl Iterator<Item = &Tally> {
        self.parts.values().map(|part| &part.tally)
    }

    /// The evidence of searches for one thing by one method, from any shards and seeds, as one.
    /// The order does not matter, and runs that several hold count once.
    ///
    /// # Errors
    /// If there is none, the searches differ, or their tallies cannot be [merged](Tally::merge).
    pub fn merge<'a>(all: impl IntoIterator<Item = &'a Evidence>) -> Result<Evidence> {
        let mut all: Vec<&Evidence> = all.into_iter().collect();
        Quantity::Tallies.check(all.len(), 1..=u32::MAX as usize)?;
        all.sort_by_key(|evidence| (evidence.pilot.is_none(), &evidence.seeds));
        let (mut merged, mut by_seed) = (all[0].clone(), BTreeMap::<u64, Vec<&Part>>::new());
        for evidence in all {
            merged.check_same(evidence)?;
            merged.seeds.extend(&evidence.seeds);
            merged.aim_at(evidence.target);
            merged.survey = merged.survey.or(evidence.survey);
            merged.shared_work = merged.shared_work.max(evidence.shared_work);
            evidence.parts.iter().for_each(|(&seed, part)| by_seed.entry(seed).or_default().push(part));
        }
        for (seed, parts) in by_seed {
            let tally = Tally::merge(parts.iter().map(|part| &part.tally))?;
            merged.parts.insert(seed, Part { tally, shared: parts[0].shared });
        }
        Ok(merged)
    }

    pub(crate) fn job(&self) -> &Job {
        &self.subject.job
    }

    #[cfg(feature = "report")]
    pub(crate) fn method(&self) -> Technique {
        self.method
    }

    /// As decimal strings, which every reader of JSON keeps whole.
    #[cfg(any(feature = "report", feature = "record"))]
    pub(crate) fn seeds(&self) -> Vec<String> {
        self.seeds.iter().map(u64::to_string).collect()
    }

    #[cfg(feature = "report")]
    pub(crate) fn target(&self) -> Option<f64> {
        self.target
    }

    #[cfg(feature = "report")]
    pub(crate) fn has_exponents(&self) -> bool {
        self.exponents
    }

    pub(super) fn aim_at(&mut self, target: Option<f64>) {
        self.target = self.target.into_iter().chain(target).reduce(f64::min);
    }

    pub(super) fn check_same(&self, other: &Self) -> Result<()> {
        self.job().check_same(other.job())?;
        let describe = |evidence: &Self| {
            [
                ("aim", if evidence.exponents { "the exponents" } else { "the threshold" }.to_owned()),
                ("method", evidence.method.to_string()),
                (
                    "the dimension held",
                    evidence.dimension.map_or("none".into(), |dimension| dimension.to_string()),
                ),
            ]
        };
        match describe(self).into_iter().zip(describe(other)).find(|(ours, theirs)| ours != theirs) {
            Some(((field, ours), (_, theirs))) => Err(Error::Mismatch { field, ours, theirs }),
            None => Ok(()),
        }
    }

    /// The answer, if the lattice or the pilot leaves nothing to search for.
    pub(super) fn verdict(&self) -> Option<Result<Finding, NoFit>> {
        let exact =
            |p_c, why, otherwise| if self.exponents { Err(otherwise) } else { Ok(Finding::exact(p_c, why)) };
        Some(match (conditions::chain_threshold(self.job()), self.pilot) {
            (Err(reason), _) => Err(reason),
            (Ok(Some(p_c)), _) => exact(p_c, Warning::OneDimension, NoFit::OneDimension),
            (_, Some(Pilot::Tied { weight })) => exact(weight, Warning::Ties, NoFit::Ties),
            (_, Some(Pilot::Ties)) => Err(NoFit::Ties),
            (_, Some(Pilot::Drift)) => Err(NoFit::Drift),
            (_, Some(Pilot::NoPercolation)) => Err(NoFit::NoPercolation),
            (_, Some(Pilot::Near { .. }) | None) => return None,
        })
    }

    /// Fits these of its tallies, and holds the result to the pilot.
    pub(super) fn fit(&self, tallies: &[&Tally]) -> Result<Finding, NoFit> {
        if let Some(verdict) = self.verdict() {
            return verdict;
        }
        let tallies = tallies.iter().copied();
        let dimension = self.dimension.filter(|_| !self.survey.one_way);
        let mut finding = if self.exponents {
            joint::exponents(tallies, dimension)
        } else {
            joint::threshold_holding(tallies, dimension)
        }?
        .checked_for_size(dimension);
        // The pilot and the survey have looked at the lattice.
        finding.warnings.retain(|&warning| warning != Warning::UnknownLattice);
        if self.survey.fixed_disorder {
            // First, as it is the cause of any poor fit.
            finding.warnings.insert(0, Warning::FixedDisorder);
            if let Some(exponents) = &mut finding.exponents {
                exponents.flag(&finding.warnings);
            }
        }
        if self.survey.one_way {
            finding.warn(Warning::OneWay);
        }
        if let Some(Pilot::Near { weight, width, step }) = self.pilot {
            finding.p_c = finding.p_c.with_systematic(finding.p_c.systematic.hypot(step));
            if (finding.p_c.value - weight).abs() > PILOT_TOLERANCE * width + 4.0 * finding.p_c.error {
                finding.warn(Warning::Unsettled);
            }
        }
        Ok(Finding { p_c: finding.p_c.flagged(&finding.warnings), ..finding })
    }
}

pub(super) fn work(tallies: &[&Tally]) -> f64 {
    tallies.iter().map(|tally| tally.work()).sum()
}

pub(super) fn of_measure<'a>(tallies: &[&'a Tally], measure: Measure) -> Vec<&'a Tally> {
    tallies.iter().copied().filter(|tally| tally.job.measure == measure).collect()
}
