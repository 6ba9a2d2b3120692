//! Telling critical cluster sizes from others.

use nalgebra::DVector;

use super::counts::Counts;
use crate::fit::model::{Correction, Model};

/// At p_c, clusters end at a steady rate of τ − 2 per unit of ln s. Away from it that rate runs
/// off to zero or infinity. This compares the last third of the sizes with the middle one.
pub(super) fn is_far_off(counts: Counts<'_>) -> bool {
    let (count, third) = (counts.sizes.len(), counts.sizes.len() / 3);
    let [(middle, middle_variance), (last, last_variance)] = [third..count - third, count - third - 1..count]
        .map(|range| {
            let part = counts.slice(range);
            let ended = part.ended() as f64 + 0.5;
            (ended / part.exposure(), ended / part.exposure().powi(2))
        });
    (last / middle).ln().abs() > 0.4 && (last - middle).abs() > 5.0 * (middle_variance + last_variance).sqrt()
}

/// Just off p_c, ln Q gains a term in (p − p_c)·s^σ, with σ near 1/2. This asks whether the counts
/// call for one beside a correction to scaling, whichever form the user fits.
pub(super) fn is_slightly_off(counts: Counts<'_>) -> bool {
    let data = counts.scored(&counts.chances(None));
    let model = Model {
        correction: Correction::Term,
        ln_pivot: data.ln_sizes[0],
        held: [None, None, None, Some(0.5)],
        ..Model::LINE
    };
    let term = DVector::from_iterator(
        data.ln_sizes.len(),
        data.ln_sizes.iter().map(|ln_size| (0.45 * ln_size).exp()),
    );
    data.fit(model).ok().and_then(|fit| fit.pull(term)).is_some_and(|pull| pull.abs() > 3.5)
}
