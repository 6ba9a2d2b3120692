//! The neighbour shells of Z^d.

use crate::limits::{MAX_COORDINATION, MAX_SHELL};
use crate::{Quantity, Result};

/// The vectors of the given shells, each followed by its reverse.
pub(super) fn vectors(dimension: usize, shells: &[usize]) -> Result<Vec<Vec<i64>>> {
    let mut outermost = 1;
    for &shell in shells {
        outermost = outermost.max(Quantity::Shell.check(shell, 1..=MAX_SHELL)?);
    }
    // Shell n lies within n of the origin; from two dimensions on, within √(4n) for every n allowed.
    let counts =
        ShellSizes::new(dimension, if dimension == 1 { outermost * outermost } else { 4 * outermost });
    let occupied: Vec<usize> =
        (1..counts.0[dimension].len()).filter(|&r2| counts.0[dimension][r2] > 0).collect();
    let norms = shells.iter().map(|shell| occupied[shell - 1]);
    let total = norms.clone().map(|norm| counts.0[dimension][norm]).fold(0, u64::saturating_add);
    Quantity::Coordination.check(total, 1..=MAX_COORDINATION as u64)?;

    let mut all = Vec::new();
    for norm in norms {
        counts.collect(&mut Vec::new(), dimension, norm, &mut all);
    }
    let positive = all.into_iter().filter(|vector: &Vec<i64>| vector.iter().find(|&&x| x != 0) > Some(&0));
    Ok(positive.flat_map(|vector| [1, -1].map(|sign| vector.iter().map(|x| sign * x).collect())).collect())
}

/// `self.0[d][n]` is the number of vectors of Z^d with squared length n, saturating.
struct ShellSizes(Vec<Vec<u64>>);

impl ShellSizes {
    fn new(dimension: usize, max_norm: usize) -> Self {
        let mut counts = vec![(0..=max_norm).map(|norm| u64::from(norm == 0)).collect::<Vec<_>>()];
        for fewer in 0..dimension {
            let count =
                |norm| components(norm).map(|(_, rest)| counts[fewer][rest]).fold(0, u64::saturating_add);
            counts.push((0..=max_norm).map(count).collect());
        }
        Self(counts)
    }

    /// Extends `prefix` by every vector of `axes` more components with squared length `norm`.
    fn collect(&self, prefix: &mut Vec<i64>, axes: usize, norm: usize, into: &mut Vec<Vec<i64>>) {
        if axes == 0 {
            return into.push(prefix.clone());
        }
        for (x, rest) in components(norm).filter(|&(_, rest)| self.0[axes - 1][rest] > 0) {
            prefix.push(x);
            self.collect(prefix, axes - 1, rest, into);
            prefix.pop();
        }
    }
}

/// Each component that fits in a squared length, largest first, with what it leaves.
fn components(norm: usize) -> impl Iterator<Item = (i64, usize)> {
    let largest = norm.isqrt() as i64;
    (-largest..=largest).rev().map(move |x| (x, norm - (x * x) as usize))
}
