//! One curve of N/B from invasions to several sizes.

use nalgebra::{DMatrix, DVector};

use crate::Tally;
use crate::ensemble::Curve;
use crate::ensemble::curve::lower_triangle;
use crate::ensemble::sums::Sums;
use crate::fit::NoFit;
use crate::fit::power_law::{FEWEST_RUNS, few_runs_factor};
use crate::fit::threshold::ROUNDING;

/// How far back the points lie from which the next stretch of sizes is predicted.
const PREDICTORS: [usize; 2] = [1, 4];

/// The best mean at each size. Where the few runs that went on were high at the sizes that many
/// reached, they are high further on too, by a share that their own covariance tells.
pub(super) fn pool(tallies: &[&Tally]) -> Result<Curve, NoFit> {
    let mut tallies = tallies.to_vec();
    tallies.sort_by_key(|tally| tally.job.sizes.len());
    let sizes = tallies[tallies.len() - 1].job.sizes();
    if !tallies.iter().all(|tally| sizes.starts_with(&tally.job.sizes)) {
        return Err(NoFit::Mixed { reason: "their sizes are not from one grid" });
    }
    let mut means = DVector::zeros(0);
    let mut covariance = DMatrix::zeros(0, 0);
    let all_runs = tallies.iter().map(|tally| tally.runs()).sum();
    for (index, tally) in tallies.iter().enumerate() {
        let (known, count) = (means.len(), tally.job.sizes.len());
        let mut sums = tally.sums.clone();
        let runs = tallies[index..].iter().map(|tally| tally.runs()).sum();
        // The sums of a longer grid start with those of a shorter one.
        for longer in &tallies[index + 1..] {
            sums.add(&longer.sums).expect("only an experiment's sums have a limit");
        }
        let (Sums::Ratio(sums), true) = (sums, count > known && runs >= FEWEST_RUNS) else { continue };
        let curve = sums.curve(&sizes[..count], runs);
        let own = |i, j| curve.covariance(i, j).unwrap_or(f64::NAN) + f64::from(i == j) * ROUNDING;
        let old: Vec<usize> = PREDICTORS.iter().filter_map(|&back| known.checked_sub(back)).collect();
        let among_old = DMatrix::from_fn(old.len(), old.len(), |i, j| own(old[i], old[j]));
        let with_old = DMatrix::from_fn(old.len(), count - known, |i, j| own(old[i], known + j));
        let shares = among_old.cholesky().ok_or(NoFit::Diverged)?.solve(&with_old);
        let excess = DVector::from_fn(old.len(), |i, _| curve.points()[old[i]].value - means[old[i]]);
        let excess = shares.tr_mul(&excess);
        let explained = shares.tr_mul(&with_old);
        let across = shares.tr_mul(&DMatrix::from_fn(old.len(), known, |i, j| covariance[(old[i], j)]));
        let inherited = |i, j| (0..old.len()).map(|k| across[(i, old[k])] * shares[(k, j)]).sum::<f64>();
        means = DVector::from_fn(count, |i, _| {
            if i < known { means[i] } else { curve.points()[i].value - excess[i - known] }
        });
        covariance = DMatrix::from_fn(count, count, |i, j| {
            match (i.max(j).checked_sub(known), i.min(j).checked_sub(known)) {
                (Some(a), Some(b)) => {
                    (own(i, j) - explained[(a, b)]) * few_runs_factor(runs) + inherited(a, b)
                }
                (Some(a), None) => across[(a, i.min(j))],
                _ => covariance[(i, j)],
            }
        });
    }
    if means.is_empty() {
        return Err(NoFit::TooFewRuns { found: all_runs, needed: FEWEST_RUNS });
    }
    let triangle = lower_triangle(means.len()).map(|pair| covariance[pair]).collect();
    Ok(Curve::new(sizes, means.iter().copied(), triangle, vec![all_runs; means.len()], all_runs))
}
