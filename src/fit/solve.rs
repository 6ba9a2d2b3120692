//! Generalised least squares with one bounded exponent.

use nalgebra::{DMatrix, DVector, Matrix4, MatrixXx4};

use super::minimise::{Effort, Squares, minimise};
use super::model::{AMPLITUDE, Correction, EXPONENT, Model, Params, SLOPE};
use super::whiten::Whitener;
use super::{NoFit, Quality};

/// Exponents tried before the search, which has no bounds and would settle for a local minimum.
const SCANNED: usize = 7;
/// Scans that stand in for a failed search. Each covers at most a third of the one before.
const FINER_SCANS: usize = 6;
/// The scan has found the valley, so the first step is short. The valley may be long.
const EFFORT: Effort = Effort { first_step: 1.0, patience: 100 };

/// Points to fit, and how to weigh them.
#[derive(Clone)]
pub(super) struct Data {
    pub ln_sizes: Vec<f64>,
    pub values: Vec<f64>,
    pub whitener: Whitener,
}

/// A model at some parameters, with its whitened residuals and Jacobian.
pub(super) struct Solution<'a> {
    data: &'a Data,
    model: Model,
    pub params: Params,
    residuals: DVector<f64>,
    jacobian: MatrixXx4<f64>,
}

impl Data {
    pub fn new(sizes: &[u64], values: Vec<f64>, whitener: Whitener) -> Self {
        Self { ln_sizes: sizes.iter().map(|&size| (size as f64).ln()).collect(), values, whitener }
    }

    pub fn at(&self, model: Model, params: Params) -> Solution<'_> {
        let residuals = DVector::zeros(self.values.len());
        let jacobian = MatrixXx4::zeros(self.values.len());
        let mut solution = Solution { data: self, model, params, residuals, jacobian };
        solution.move_to(params.as_slice());
        solution
    }

    pub fn fit(&self, model: Model) -> Result<Solution<'_>, NoFit> {
        if let Some(held) = model.held[EXPONENT] {
            let (_, start) = self.with_exponent(model, held).ok_or(NoFit::Diverged)?;
            return self.search(model, start);
        }
        let (low, high) = model.bounds;
        let (mut best, mut around) = self.scan(model, model.bounds)?;
        match self.search(model, best) {
            Ok(found) if (low..=high).contains(&found.params[EXPONENT]) => return Ok(found),
            Ok(escaped) => {
                best = self.fit(model.with_exponent(escaped.params[EXPONENT].clamp(low, high)))?.params;
            }
            // As the exponent nears 0 the valley grows too narrow and bent for the search.
            Err(_) => {
                for _ in 0..FINER_SCANS {
                    (best, around) = self.scan(model, around)?;
                }
            }
        }
        Ok(self.at(model, best))
    }

    /// That of the best line.
    pub fn slope(&self) -> Option<f64> {
        let exponent = Model::LINE.held[EXPONENT]?;
        Some(self.with_exponent(Model::LINE, exponent)?.1[SLOPE])
    }

    /// The best fit among evenly spread exponents, and the exponents on either side of it.
    fn scan(&self, model: Model, (low, high): (f64, f64)) -> Result<(Params, (f64, f64)), NoFit> {
        let last = SCANNED - 1;
        let exponent =
            |step| if step < last { low * (high / low).powf(step as f64 / last as f64) } else { high };
        let fits = (0..SCANNED).filter_map(|step| Some((self.with_exponent(model, exponent(step))?, step)));
        let ((_, best), step) = fits.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).ok_or(NoFit::Diverged)?;
        Ok((best, (exponent(step.saturating_sub(1)), exponent(step + 1))))
    }

    /// χ² and the best parameters with this exponent.
    fn with_exponent(&self, model: Model, exponent: f64) -> Option<(f64, Params)> {
        let mut fixed = model.with_exponent(exponent);
        let linear = self.at(fixed, Params::zeros()).newton_step()?;
        if model.correction != Correction::Factor || model.held[AMPLITUDE].is_some() {
            return Some(linear);
        }
        // A factor of amplitude a bends the curve as a term of amplitude a/(1 + a)² does.
        let term = linear.1[AMPLITUDE].min(0.25);
        fixed.held[AMPLITUDE] = Some(2.0 * term / (1.0 - 2.0 * term + (1.0 - 4.0 * term).sqrt()));
        let (_, start) = self.at(fixed, Params::zeros()).newton_step()?;
        self.search(model.with_exponent(exponent), start).ok().map(|found| (found.chi2(), found.params))
    }

    fn search(&self, model: Model, start: Params) -> Result<Solution<'_>, NoFit> {
        let mut found = self.at(model, start);
        let done = minimise(&mut found, EFFORT) || found.has_escaped();
        if done && found.chi2().is_finite() { Ok(found) } else { Err(NoFit::Diverged) }
    }
}

impl Solution<'_> {
    pub fn chi2(&self) -> f64 {
        self.residuals.norm_squared()
    }

    pub fn quality(&self) -> Quality {
        Quality::new(self.chi2(), self.residuals.len().saturating_sub(self.model.free_count()))
    }

    /// The covariance of the parameters, given that of the points. It holds whatever weights the
    /// fit used, and is what a jackknife over single runs gives to first order.
    pub fn covariance(&self, of_points: &DMatrix<f64>) -> Result<Matrix4<f64>, NoFit> {
        let mut whitening = DMatrix::identity(of_points.nrows(), of_points.nrows());
        self.data.whitener.apply(whitening.as_mut_slice());
        let response =
            self.inverse_curvature().ok_or(NoFit::Diverged)? * self.jacobian.transpose() * whitening;
        Some(&response * of_points * response.transpose())
            .filter(|all| all.sum().is_finite())
            .ok_or(NoFit::Diverged)
    }

    /// By how many σ the residuals call for one more term, given as its value at each point.
    pub fn pull(&self, mut term: DVector<f64>) -> Option<f64> {
        self.data.whitener.apply(term.as_mut_slice());
        let new_part = &term - &self.jacobian * (self.inverse_curvature()? * self.jacobian.tr_mul(&term));
        Some(new_part.dot(&self.residuals) / new_part.norm())
    }

    /// What to take from the parameters to reach the minimum of the linearised problem.
    pub fn step(&self) -> Option<Params> {
        Some(self.inverse_curvature()? * self.jacobian.tr_mul(&self.residuals))
    }

    /// χ² and the parameters at the minimum of the linearised problem.
    fn newton_step(&self) -> Option<(f64, Params)> {
        let step = self.step()?;
        Some(((&self.residuals - &self.jacobian * step).norm_squared(), self.params - step))
            .filter(|found| found.0.is_finite())
    }

    /// (JᵀJ)⁻¹. Held parameters have a column of zeros, and get a 1 on the diagonal.
    fn inverse_curvature(&self) -> Option<Matrix4<f64>> {
        let mut curvature = self.jacobian.tr_mul(&self.jacobian);
        curvature.set_diagonal(&curvature.map_diagonal(|entry| if entry == 0.0 { 1.0 } else { entry }));
        Some(curvature.cholesky()?.inverse())
    }
}

impl Squares for Solution<'_> {
    fn move_to(&mut self, params: &[f64]) {
        self.params = Params::from_fn(|i, _| self.model.held[i].unwrap_or(params[i]));
        for (i, (&ln_size, &value)) in self.data.ln_sizes.iter().zip(&self.data.values).enumerate() {
            let (fitted, gradient) = self.model.at(&self.params, ln_size);
            self.residuals[i] = fitted - value;
            self.jacobian.set_row(i, &gradient);
        }
        self.data.whitener.apply(self.residuals.as_mut_slice());
        self.data.whitener.apply(self.jacobian.as_mut_slice());
    }

    fn params(&self) -> &[f64] {
        self.params.as_slice()
    }

    fn residuals(&self) -> &[f64] {
        self.residuals.as_slice()
    }

    fn jacobian(&self) -> &[f64] {
        self.jacobian.as_slice()
    }

    /// Whether a free exponent has left its bounds.
    fn has_escaped(&self) -> bool {
        let (low, high) = self.model.bounds;
        self.model.held[EXPONENT].is_none()
            && !(low * (1.0 - 1e-12)..=high * (1.0 + 1e-12)).contains(&self.params[EXPONENT])
    }
}
