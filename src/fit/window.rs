//! Choosing where a fit starts. Every form holds only at large sizes, and the points at small
//! sizes are the most precise, so too early a start gives a confident wrong answer.

use super::{Estimate, Quality, Warning};

/// Where windows may start: at `from`, and then at each doubling while `points` remain.
pub(super) fn starts(sizes: &[u64], from: usize, points: usize) -> impl Iterator<Item = usize> {
    let doubled = move |&start: &usize| {
        Some(sizes.partition_point(|&size| size < 2 * sizes.get(start).unwrap_or(&u64::MAX).min(&(1 << 62))))
    };
    std::iter::successors(Some(from), doubled).take_while(move |start| start + points <= sizes.len())
}

/// The window chosen from a scan, and what to warn of.
pub(super) struct Choice {
    pub index: usize,
    pub warning: Option<Warning>,
}

/// When a window counts as settled.
#[derive(Clone, Copy)]
struct Bar {
    /// Its χ² must be likelier than this,
    least_p_value: f64,
    /// and the next windows must agree with it within so many σ.
    agreement: f64,
}

/// A few in a hundred of the windows that are right fail this.
const STRICT: Bar = Bar { least_p_value: 0.01, agreement: 2.5 };
/// A few in a thousand fail this.
const LENIENT: Bar = Bar { least_p_value: 0.001, agreement: 3.5 };
/// The later windows that must agree.
const CONFIRMING: usize = 3;

/// Finds the first window that has settled, then goes `caution` windows further, since a bias can matter well before
/// it can be seen.
pub(super) fn choose(scan: &[(Estimate, Quality)], caution: usize) -> Choice {
    choose_by(scan, STRICT, caution)
}

/// For a form whose priors cover its corrections. Each later window has twice the error, so it takes plain evidence
/// to leave the first.
pub(super) fn choose_steadily(scan: &[(Estimate, Quality)]) -> Choice {
    choose_by(scan, LENIENT, 0)
}

fn choose_by(scan: &[(Estimate, Quality)], bar: Bar, caution: usize) -> Choice {
    let is_settled = |&index: &usize| {
        let (own, quality) = scan[index];
        let mut later = scan[index + 1..].iter().take(CONFIRMING);
        quality.p_value > bar.least_p_value && later.all(|&(later, _)| agree(own, later, bar.agreement))
    };
    let last_confirmable = scan.len().saturating_sub(2);
    let found = (0..=last_confirmable).find(is_settled);
    let first = found.unwrap_or(last_confirmable);
    let warning = match found {
        _ if scan.len() == 1 => Some(Warning::OneWindow),
        None => Some(Warning::Unsettled),
        Some(_) => None,
    };
    // Caution stops where two windows are left to compare with.
    Choice { index: first.max((first + caution).min(scan.len().saturating_sub(3))), warning }
}

fn agree(earlier: Estimate, later: Estimate, sigmas: f64) -> bool {
    /// Of the later one's variance. Both errors are estimates, so their difference could be far too small.
    const LEAST_SHARE: f64 = 0.1;
    // The later window's points are among the earlier one's, so the variances subtract.
    let variance = (later.error.powi(2) - earlier.error.powi(2)).max(LEAST_SHARE * later.error.powi(2));
    (later.value - earlier.value).powi(2) <= sigmas * sigmas * variance
}

/// The estimate of window `index`, with the root mean square shift to the windows up to two
/// doublings away as its systematic error.
pub(super) fn with_systematic<T>(scan: &[T], index: usize, estimate: impl Fn(&T) -> Estimate) -> Estimate {
    let own = estimate(&scan[index]);
    let near = &scan[index.saturating_sub(2)..scan.len().min(index + 3)];
    let squares: f64 = near.iter().map(|other| (estimate(other).value - own.value).powi(2)).sum();
    own.with_systematic((squares / (near.len() - 1).max(1) as f64).sqrt().hypot(own.systematic))
}

/// As [`with_systematic`], for forms with so many corrections that later windows are far less
/// precise. A shift then counts only as far as their noise does not account for it.
pub(super) fn with_excess<T>(scan: &[T], index: usize, estimate: impl Fn(&T) -> Estimate) -> Estimate {
    let own = estimate(&scan[index]);
    let near = &scan[index.saturating_sub(1)..scan.len().min(index + 2)];
    let excess =
        |other: Estimate| (other.value - own.value).powi(2) - (other.error.powi(2) - own.error.powi(2)).abs();
    let squares: f64 = near.iter().map(|other| excess(estimate(other)).max(0.0)).sum();
    own.with_systematic((squares / (near.len() - 1).max(1) as f64).sqrt().hypot(own.systematic))
}
