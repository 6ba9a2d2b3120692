//! Whether a job is one that a fit is valid for.

use super::{NoFit, Warning};
use crate::ensemble::Job;
use crate::lattice::Space;

/// Clusters must outgrow a lattice's crossover by this factor.
pub(crate) const PAST_CROSSOVER: u64 = 64;

/// Whether the weights are independent and uniform in [0, 1), so that a weight is a probability.
pub(crate) fn has_uniform_weights(job: &Job) -> bool {
    ["field", "drawn"].contains(&job.weights())
}

/// The dimension, if the job is ordinary percolation on a lattice that knows it.
pub(crate) fn ordinary_dimension(job: &Job) -> Option<usize> {
    job.space().dimension().filter(|_| has_uniform_weights(job))
}

/// Whether the lattice has one dimension, where p_c is 1. One with none has no threshold.
pub(crate) fn is_chain(job: &Job) -> Result<bool, NoFit> {
    match job.space().dimension() {
        Some(0) => Err(NoFit::Finite),
        Some(1) if has_uniform_weights(job) => Ok(true),
        Some(1) => Err(NoFit::OneDimension),
        _ => Ok(false),
    }
}

/// What the crate cannot vouch for, where clusters up to `size` stand for critical ones grown by `rule`.
pub(super) fn doubts(job: &Job, rule: &str, size: u64) -> Vec<Warning> {
    let own = [
        (!has_uniform_weights(job)).then_some(Warning::OwnWeights),
        (job.growth() != rule).then_some(Warning::OwnGrowth),
        (job.space() == Space::Unknown).then_some(Warning::UnknownLattice),
        crossover(job, size),
    ];
    own.into_iter().flatten().collect()
}

pub(super) fn crossover(job: &Job, size: u64) -> Option<Warning> {
    let needed = job.space().crossover().saturating_mul(PAST_CROSSOVER);
    (size < needed).then_some(Warning::Crossover { needed })
}

pub(super) fn require_probability(p_c: f64) -> Result<(), NoFit> {
    if (0.0..=1.0).contains(&p_c) { Ok(()) } else { Err(NoFit::NotAProbability) }
}
