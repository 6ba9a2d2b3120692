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

/// Finds the first window that fits well and that the next three agree with, then goes `caution`
/// windows further, since a bias can matter well before it can be seen.
pub(super) fn choose(scan: &[(Estimate, Quality)], caution: usize) -> Choice {
    let settled = |&index: &usize| {
        let (own, quality) = scan[index];
        let agrees = |(later, _): &(Estimate, Quality)| {
            // The later window's points are among this one's, so the variances subtract.
            let variance = (later.error.powi(2) - own.error.powi(2)).max(0.1 * later.error.powi(2));
            (later.value - own.value).powi(2) <= 2.5 * 2.5 * variance
        };
        quality.p_value > 0.01 && scan[index + 1..].iter().take(3).all(agrees)
    };
    let last_confirmable = scan.len().saturating_sub(2);
    let found = (0..=last_confirmable).find(settled);
    let first = found.unwrap_or(last_confirmable);
    let warning = if scan.len() == 1 {
        Some(Warning::OneWindow)
    } else {
        found.is_none().then_some(Warning::Unsettled)
    };
    Choice { index: first.max((first + caution).min(scan.len().saturating_sub(3))), warning }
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
