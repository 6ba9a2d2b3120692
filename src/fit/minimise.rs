//! The one search for least squares, which every fit goes through.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::storage::Owned;
use nalgebra::{DMatrix, DVector, Dyn};

/// The search ends when a step lowers χ² by less than this share, far below what an error shows.
const TOLERANCE: f64 = 1e-7;
/// Stands for a residual where the curve is undefined, and makes the search step back.
const HUGE: f64 = 1e100;

/// Residuals in units of their errors, as a function of some parameters.
pub(super) trait Squares {
    fn move_to(&mut self, params: &[f64]);

    fn params(&self) -> &[f64];

    fn residuals(&self) -> &[f64];

    /// Column by column: the slope of every residual along each parameter in turn.
    fn jacobian(&self) -> &[f64];

    /// Asked at accepted steps only. If it holds, the search ends there.
    fn has_escaped(&self) -> bool {
        false
    }
}

/// How boldly and how long to search.
pub(super) struct Effort {
    /// Bounds the first step, in the units of the library's `stepbound`.
    pub first_step: f64,
    /// Evaluations allowed for each parameter.
    pub patience: usize,
}

/// Moves `squares` downhill by Levenberg and Marquardt's method, and says whether it found a minimum.
pub(super) fn minimise(squares: &mut dyn Squares, effort: Effort) -> bool {
    let search = LevenbergMarquardt::new()
        .with_ftol(TOLERANCE)
        .with_patience(effort.patience)
        .with_stepbound(effort.first_step);
    let end = search.minimize(Adapter(squares)).1.termination;
    // Where only rounding is left, no step can improve on it.
    end.was_successful() || matches!(end, TerminationReason::NoImprovementPossible(_))
}

/// Our squares, as the library wants them.
struct Adapter<'a>(&'a mut dyn Squares);

impl LeastSquaresProblem<f64, Dyn, Dyn> for Adapter<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, params: &DVector<f64>) {
        self.0.move_to(params.as_slice());
    }

    fn params(&self) -> DVector<f64> {
        DVector::from_column_slice(self.0.params())
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        let residuals = self.0.residuals();
        let mut numbers = residuals.iter().chain(self.0.jacobian());
        if numbers.all(|x| x.is_finite()) {
            Some(DVector::from_column_slice(residuals))
        } else {
            Some(DVector::from_element(residuals.len(), HUGE))
        }
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        if self.0.has_escaped() {
            return None;
        }
        Some(DMatrix::from_column_slice(self.0.residuals().len(), self.0.params().len(), self.0.jacobian()))
    }
}
