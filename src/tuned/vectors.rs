//! Which vector instructions to use.

use fearless_simd::{Level, Simd, SimdInt};

/// A vector of 32-bit lanes, of any width up to [`MAX_LANES`].
pub(super) trait Vector<S: Simd>: SimdInt<S, Element = u32> {}

impl<S: Simd, V: SimdInt<S, Element = u32>> Vector<S> for V {}

pub(super) const MAX_LANES: usize = 16;

/// The levels this processor has, best first.
pub(super) fn available() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let wider = [
        ("avx512", best.as_avx512().map(Level::Avx512)),
        ("avx2", best.as_avx2().map(Level::Avx2)),
        ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let wider = [("native", Some(best))];
    let wider = wider.into_iter().filter_map(|(name, level)| Some((name, level?)));
    wider.chain([("portable", Level::baseline())]).collect()
}

/// The level that `PERCOLATION_VECTORS` names, if the processor has it, and otherwise the best.
pub(super) fn chosen() -> Level {
    let wanted = std::env::var("PERCOLATION_VECTORS").unwrap_or_default();
    let levels = available();
    levels.iter().find(|(name, _)| name.eq_ignore_ascii_case(&wanted)).unwrap_or(&levels[0]).1
}
