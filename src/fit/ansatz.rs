//! The family of curves that the fits of one job use: a constant, a slope in ln x, and a correction.

use nalgebra::{RowVector4, Vector4};

pub(super) type Params = Vector4<f64>;

pub(super) const CONSTANT: usize = 0;
pub(super) const SLOPE: usize = 1;
pub(super) const AMPLITUDE: usize = 2;
pub(super) const EXPONENT: usize = 3;

/// With amplitude a, exponent e, and u = x / pivot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Correction {
    /// a·u^−e
    Term,
    /// ln(1 + a·u^−e)
    Factor,
    /// a·ln ln x
    Logarithm,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ansatz {
    pub correction: Correction,
    /// A pivot inside the data keeps the amplitude from varying wildly with the exponent.
    pub ln_pivot: f64,
    pub held: [Option<f64>; 4],
    /// The range of a free exponent.
    pub bounds: (f64, f64),
}

impl Ansatz {
    /// A straight line in ln x.
    pub const LINE: Self = Self {
        correction: Correction::Term,
        ln_pivot: 0.0,
        held: [None, None, Some(0.0), Some(1.0)],
        bounds: (1.0, 1.0),
    };

    pub fn with_exponent(mut self, exponent: f64) -> Self {
        self.held[EXPONENT] = Some(exponent);
        self
    }

    pub fn free_count(&self) -> usize {
        self.held.iter().filter(|held| held.is_none()).count()
    }

    /// The value at ln x, and its gradient with respect to the free parameters.
    pub fn at(&self, params: &Params, ln_x: f64) -> (f64, RowVector4<f64>) {
        let (amplitude, ln_u) = (params[AMPLITUDE], ln_x - self.ln_pivot);
        let shape = match self.correction {
            Correction::Logarithm => ln_x.ln(),
            _ => (-params[EXPONENT] * ln_u).exp(),
        };
        let (correction, by_amplitude) = match self.correction {
            Correction::Factor => ((amplitude * shape).ln_1p(), shape / (1.0 + amplitude * shape)),
            _ => (amplitude * shape, shape),
        };
        let slopes = [1.0, ln_x, by_amplitude, -amplitude * ln_u * by_amplitude];
        let gradient = RowVector4::from_fn(|_, i| if self.held[i].is_none() { slopes[i] } else { 0.0 });
        (params[CONSTANT] + params[SLOPE] * ln_x + correction, gradient)
    }

    /// The amplitude for a pivot of 1.
    pub fn plain_amplitude(&self, params: &Params) -> f64 {
        params[AMPLITUDE] * (params[EXPONENT] * self.ln_pivot).exp()
    }

    /// The bound that a free exponent lies on, if it does.
    pub fn bound_hit(&self, params: &Params) -> Option<f64> {
        let exponent = params[EXPONENT];
        let is_on_bound = exponent == self.bounds.0 || exponent == self.bounds.1;
        (is_on_bound && self.held[EXPONENT].is_none()).then_some(exponent)
    }
}
