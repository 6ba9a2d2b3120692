//! Turning correlated residuals into independent ones.

use nalgebra::{DMatrix, DVector};

use super::NoFit;

/// A point is predicted from this many before it. A growing cluster is nearly a Markov process, so
/// two catch the correlation, and need far fewer runs to estimate than a full inverse would.
pub(super) const MEMORY: usize = 2;

/// A banded lower-triangular matrix: `rows[i][k]` multiplies residual i − k.
#[derive(Clone)]
pub(super) struct Whitener {
    pub rows: Vec<[f64; MEMORY + 1]>,
}

impl Whitener {
    /// Treats the points as independent, with these errors.
    pub fn independent(errors: impl Iterator<Item = f64>) -> Self {
        Self { rows: errors.map(|error| [error.recip(), 0.0, 0.0]).collect() }
    }

    /// Each row gives the part of a residual that those before it do not predict, in units of its
    /// standard deviation.
    pub fn banded(covariance: &DMatrix<f64>) -> Result<Self, NoFit> {
        let row = |i: usize| {
            let span = i.min(MEMORY) + 1;
            let block = covariance.view((i + 1 - span, i + 1 - span), (span, span)).into_owned();
            let precision = block.cholesky()?.solve(&DVector::from_fn(span, |k, _| f64::from(k + 1 == span)));
            let scale = precision[span - 1].sqrt();
            Some(std::array::from_fn(|k| if k < span { precision[span - 1 - k] / scale } else { 0.0 }))
        };
        Ok(Self { rows: (0..covariance.nrows()).map(row).collect::<Option<_>>().ok_or(NoFit::Diverged)? })
    }

    /// Whitens in place each column of a column-major matrix with one row per point.
    pub fn apply(&self, columns: &mut [f64]) {
        for column in columns.chunks_exact_mut(self.rows.len()) {
            let mut earlier = [0.0; MEMORY];
            for (entry, row) in column.iter_mut().zip(&self.rows) {
                let whitened = row[0] * *entry + row[1] * earlier[0] + row[2] * earlier[1];
                earlier = [std::mem::replace(entry, whitened), earlier[0]];
            }
        }
    }
}
