//! Published values, to compare a measurement with. None feeds an estimate of the same quantity; a
//! threshold by survival holds τ, σ and Ω, and says so. A later release may replace one with a better one.
//!
//! ```
//! use percolation::{Site, published};
//!
//! let z7 = published::threshold("z7", Site).unwrap();
//! assert_eq!((z7.value, z7.error), (0.088_951_121, Some(1e-9)));
//! ```

mod tables;

use self::tables::{EXACT, MEAN_FIELD, PAPER, XU, ZHANG};
use crate::{Bethe, Model};

/// A number from the literature.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Published {
    /// The value.
    pub value: f64,
    /// Its uncertainty as 1σ: 0 if it is exact, `None` if we have not seen one.
    pub error: Option<f64>,
    /// Where it comes from.
    pub source: &'static str,
    /// Whether we have it only as quoted by others.
    pub second_hand: bool,
}

#[derive(Clone, Copy)]
struct Source {
    citation: &'static str,
    second_hand: bool,
}

impl Source {
    fn gives(self, value: f64, error: impl Into<Option<f64>>) -> Published {
        Published { value, error: error.into(), source: self.citation, second_hand: self.second_hand }
    }

    /// For an error bar that is half a 90% interval.
    fn gives_at_90_percent(self, value: f64, half_width: f64) -> Published {
        self.gives(value, half_width / 1.645)
    }
}

/// The threshold of the lattice with this [name](crate::Lattice::name). For Z^4 to Z^13 it is the
/// paper's Table II.
pub fn threshold(lattice: &str, model: Model) -> Option<Published> {
    if let Ok(tree) = lattice.parse::<Bethe>() {
        return Some(EXACT.gives(1.0 / (tree.degree() - 1) as f64, 0.0));
    } else if lattice.eq_ignore_ascii_case("z1") {
        return Some(EXACT.gives(1.0, 0.0));
    }
    let row = tables::THRESHOLDS.iter().find(|row| row.0.eq_ignore_ascii_case(lattice) && row.1 == model)?;
    Some(row.4.gives(row.2, row.3))
}

/// The best value we know of the Fisher exponent τ in this dimension, from 2 up.
pub fn fisher_exponent(dimension: usize) -> Option<Published> {
    Some(match dimension {
        0 | 1 => return None,
        2 => EXACT.gives(187.0 / 91.0, 0.0),
        3 => XU.gives(2.18909, 5e-5),
        4 => tables::XUN_ZIFF_4D.gives(2.3135, 5e-4),
        5 => tables::XUN_HAO_ZIFF_5D.gives(2.4177, 3e-4),
        _ => MEAN_FIELD.gives(2.5, 0.0),
    })
}

/// The best value we know of the fractal dimension d_f in this dimension, from 2 up.
pub fn fractal_dimension(dimension: usize) -> Option<Published> {
    Some(match dimension {
        0 | 1 => return None,
        2 => EXACT.gives(91.0 / 48.0, 0.0),
        3 => XU.gives(2.52293, 1e-4),
        4 => ZHANG.gives(3.0446, 7e-4),
        5 => ZHANG.gives(3.5260, 1.4e-3),
        _ => MEAN_FIELD.gives(4.0, 0.0),
    })
}

/// The exponent σ in this dimension, from 2 up: the largest finite clusters have about
/// |p − p_c|^(−1/σ) sites. For d = 4 and 5 it is 1/(ν·d_f) from the published ν and d_f.
pub fn cutoff_exponent(dimension: usize) -> Option<Published> {
    let (nu, d_f) = (correlation_exponent(dimension)?, fractal_dimension(dimension)?);
    if dimension == 3 {
        return Some(tables::EXPONENT_TABLE.gives(0.4524, 6e-4));
    }
    let value = (nu.value * d_f.value).recip();
    Some(Published { value, error: Some(value * (nu.error? / nu.value).hypot(d_f.error? / d_f.value)), ..nu })
}

/// The exponent ν of the correlation length in this dimension, from 2 up. For d = 3 to 5 it is 1/ν
/// that was published.
pub fn correlation_exponent(dimension: usize) -> Option<Published> {
    let inverse = |source: Source, value: f64, error: f64| source.gives(1.0 / value, error / (value * value));
    Some(match dimension {
        0 | 1 => return None,
        2 => EXACT.gives(4.0 / 3.0, 0.0),
        3 => inverse(tables::WANG, 1.1410, 1.5e-3),
        4 => inverse(ZHANG, 1.461, 5e-3),
        5 => inverse(ZHANG, 1.743, 1.0e-2),
        _ => MEAN_FIELD.gives(0.5, 0.0),
    })
}

/// The fractal dimension d_min of shortest paths in this dimension, from 2 up.
pub fn shortest_path_dimension(dimension: usize) -> Option<Published> {
    Some(match dimension {
        0 | 1 => return None,
        2 => tables::ZHOU.gives(1.13077, 2e-5),
        3 => tables::WANG.gives(1.3756, 3e-4),
        4 => ZHANG.gives(1.6042, 5e-4),
        5 => ZHANG.gives(1.8137, 1.6e-3),
        _ => MEAN_FIELD.gives(2.0, 0.0),
    })
}

/// The exponent Ω of the leading correction to the cluster sizes in this dimension, from 2 up. It
/// is 0 for d = 6, where the corrections are logarithmic.
pub fn correction_exponent(dimension: usize) -> Option<Published> {
    Some(match dimension {
        0 | 1 => return None,
        2 => EXACT.gives(72.0 / 91.0, 0.0),
        3 => tables::LORENZ_ZIFF.gives(0.64, 0.02),
        4 => tables::XUN_ZIFF_4D.gives(0.40, 0.03),
        5 => tables::XUN_HAO_ZIFF_5D.gives(0.27, 0.02),
        _ => MEAN_FIELD.gives(((dimension - 6) as f64 / 4.0).min(1.0), 0.0),
    })
}

/// The paper's Table I: the exponent δ of its plain fit on Z^4 to Z^13. The table names no model;
/// the figure that it goes with shows sites.
pub fn paper_delta(dimension: usize) -> Option<Published> {
    let &(value, uncertainty) = tables::DELTAS.get(dimension.checked_sub(4)?)?;
    Some(tables::TABLE_I.gives(value, uncertainty))
}

/// The paper's Table III: τ on Z^3 to Z^10. At d = 6 it is an effective value, lowered by the
/// logarithmic corrections. The paper's 90% intervals are converted to 1σ.
pub fn paper_tau(dimension: usize, model: Model) -> Option<Published> {
    let (value, half_width) = tables::TAUS.get(dimension.checked_sub(3)?)?[usize::from(model == Model::Bond)];
    Some(tables::TABLE_III.gives_at_90_percent(value, half_width))
}

/// The paper's Ω on Z^3, which it found to depend on the window.
pub fn paper_omega() -> Published {
    PAPER.gives_at_90_percent(0.77, 0.03)
}

/// The paper's θ for sites on Z^6, from s ≥ 1024. Theory gives 2/7.
pub fn paper_theta() -> Published {
    PAPER.gives_at_90_percent(0.34, 0.01)
}
