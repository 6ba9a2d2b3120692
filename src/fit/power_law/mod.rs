//! Exponents from straight lines on log-log axes, with or without corrections to scaling.

use nalgebra::DMatrix;

use super::estimate::require_points;
use super::model::{CONSTANT, Model, SLOPE};
use super::regress::{Prior, Regression};
use super::solve::Data;
use super::whiten::{MEMORY, Whitener};
use super::{Estimate, NoFit, Quality, Warning, Window, window};
use crate::Tally;
use crate::ensemble::sums::Sums;
use crate::ensemble::{Curve, Point};

/// Fewer runs cannot give the covariance of neighbouring points.
pub(super) const FEWEST_RUNS: u64 = 10;
const FEWEST_POINTS: usize = 4;
const SHORTEST_WINDOW: usize = 6;
/// Points in a window with corrections: three doublings of the paper's grid.
const SHORTEST_CORRECTED: usize = 13;
/// The exponent of a correction that nothing is known of. In percolation it lies from 0.25 to 1.
const UNKNOWN_OMEGA: Prior = Prior::near(0.45, 0.15);
/// At the start of a window, the two corrections are within about these shares of the value.
const AMPLITUDES: [f64; 2] = [1.0, 0.3];

/// Weights estimated from the same few runs flatter the fit, once in χ² and once in the spread of
/// its parameters. Enlarging the covariance by this factor undoes that.
pub(super) fn few_runs_factor(runs: u64) -> f64 {
    let freedom = runs.max(FEWEST_RUNS) as f64 - 1.0;
    (freedom / (freedom - MEMORY as f64 - 1.0)).powi(2)
}

/// A fit to amplitude·N^exponent.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct PowerLaw {
    /// The exponent.
    pub exponent: Estimate,
    /// The best amplitude.
    pub amplitude: f64,
    /// The sizes used.
    pub window: Window,
    /// How well the line describes them.
    pub quality: Quality,
    /// Reasons for care.
    pub warnings: Vec<Warning>,
}

/// Fits the mean of an observable to a power of the size, allowing for the correlation of the
/// points. The window is chosen as for a threshold.
///
/// # When it is valid
/// The mean must approach a power. If it does so slowly, as in four dimensions and more, a pure
/// power is off by far more than moving the window shows. So the points are also fitted
/// [with corrections](PowerLawOptions::with_corrections), and the systematic error includes the
/// difference. Where that is large, use the corrected fit.
///
/// # Errors
/// If there are fewer than 10 runs or 4 points, or a value is not positive.
pub fn power_law(curve: &Curve) -> Result<PowerLaw, NoFit> {
    PowerLawOptions::default().fit(curve)
}

/// Options for [`power_law`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PowerLawOptions {
    omega: Option<Prior>,
}

impl PowerLawOptions {
    /// Allows for corrections to scaling: the logarithm of the mean gains a·N^−ω + b·N^−2ω. Unless
    /// [`omega`](Self::omega) says otherwise, ω is 0.45 ± 0.15.
    #[must_use]
    pub fn with_corrections(self) -> Self {
        Self { omega: self.omega.or(Some(UNKNOWN_OMEGA)) }
    }

    /// Allows for corrections with this ω, known to within `error`. For a curve against cluster size
    /// it is the [published](crate::published::correction_exponent) Ω.
    #[must_use]
    pub fn omega(self, omega: f64, error: f64) -> Self {
        Self { omega: Some(Prior::near(omega, error)) }
    }

    /// Does the fit.
    ///
    /// # Errors
    /// As [`power_law`]. Corrections need 13 points, and an ω that is positive.
    pub fn fit(&self, curve: &Curve) -> Result<PowerLaw, NoFit> {
        require_runs(curve.runs())?;
        let points = &curve.points()[..curve.reached().partition_point(|&runs| runs >= FEWEST_RUNS)];
        let relative = |i: usize, j: usize| {
            curve.covariance(i, j).unwrap_or(f64::NAN) / (points[i].value * points[j].value)
        };
        let logs = Logs::new(points, curve.runs(), &relative)?;
        match self.omega {
            Some(omega) if omega.value > 0.0 && omega.value.is_finite() && omega.error >= 0.0 => {
                logs.corrected(omega)
            }
            Some(_) => Err(NoFit::BadHold(super::Parameter::Omega)),
            None => logs.pure_but_wary(),
        }
    }
}

/// Fits the standard deviation of B/N to a power of N, as in the paper's Figure 1. The exponent
/// tends to −1/2 in high dimensions.
///
/// # Errors
/// If the tally is not of N/B, has fewer than 10 runs or 4 sizes, or does not fluctuate.
pub fn fluctuation_exponent(tally: &Tally) -> Result<PowerLaw, NoFit> {
    let Sums::Ratio(sums) = &tally.sums else { return Err(NoFit::WrongMeasure(tally.job.measure)) };
    let runs = require_runs(tally.runs())?;
    let ratios = sums.curve(tally.job.sizes(), runs);
    // For normal variables with correlation ρ, the logarithms of the sample deviations have
    // covariance ρ²/2 per degree of freedom.
    let relative = |i: usize, j: usize| {
        let rho = ratios.covariance(i, j).unwrap_or(f64::NAN)
            / (ratios.points()[i].error * ratios.points()[j].error);
        rho * rho / (2.0 * (runs - 1) as f64)
    };
    Logs::new(&tally.fluctuations(), runs, &relative)?.pure()
}

fn require_runs(found: u64) -> Result<u64, NoFit> {
    if found < FEWEST_RUNS { Err(NoFit::TooFewRuns { found, needed: FEWEST_RUNS }) } else { Ok(found) }
}

/// The logarithms of a curve's points.
struct Logs<'a> {
    points: &'a [Point],
    sizes: Vec<u64>,
    /// The first point to fit.
    from: usize,
    runs: u64,
    /// The covariance of the logarithms of two points.
    relative: &'a dyn Fn(usize, usize) -> f64,
}

impl<'a> Logs<'a> {
    fn new(points: &'a [Point], runs: u64, relative: &'a dyn Fn(usize, usize) -> f64) -> Result<Self, NoFit> {
        // The smallest clusters may have nothing to measure yet.
        let from = points.iter().take_while(|point| point.value == 0.0).count();
        if points[from..].iter().any(|point| point.value <= 0.0) || (from > 0 && from == points.len()) {
            return Err(NoFit::NotPositive);
        }
        require_points(points.len() - from, FEWEST_POINTS)?;
        Ok(Self { points, sizes: points.iter().map(|point| point.size).collect(), from, runs, relative })
    }

    /// The points from `start` on, and their covariance.
    fn data(&self, start: usize) -> Result<(Data, DMatrix<f64>), NoFit> {
        let count = self.points.len() - start;
        // A little on the diagonal, for an observable that does not vary.
        let entry = |i, j| {
            (self.relative)(start + i, start + j) * few_runs_factor(self.runs) + f64::from(i == j) * 1e-24
        };
        let covariance = DMatrix::from_fn(count, count, entry);
        let values = self.points[start..].iter().map(|point| point.value.ln());
        Ok((Data::new(&self.sizes[start..], values.collect(), Whitener::banded(&covariance)?), covariance))
    }

    fn pure(&self) -> Result<PowerLaw, NoFit> {
        self.scan(SHORTEST_WINDOW, 2, &|data, covariance| {
            let line = data.fit(Model::LINE)?;
            let error = line.covariance(covariance)?[(SLOPE, SLOPE)].abs().sqrt();
            Ok((Estimate::new(line.params[SLOPE], error), line.params[CONSTANT], line.quality()))
        })
    }

    /// The shift that corrections make counts as far as it stands out from its own noise.
    fn pure_but_wary(&self) -> Result<PowerLaw, NoFit> {
        let mut law = self.pure()?;
        if let Ok(PowerLaw { exponent: corrected, .. }) = self.corrected(UNKNOWN_OMEGA) {
            let noise = (corrected.statistical.powi(2) - law.exponent.statistical.powi(2)).max(0.0);
            let shift = ((corrected.value - law.exponent.value).powi(2) - noise).max(0.0).sqrt();
            law.exponent = law.exponent.with_systematic(law.exponent.systematic.max(shift));
        }
        Ok(law)
    }

    fn corrected(&self, omega: Prior) -> Result<PowerLaw, NoFit> {
        require_points(self.points.len() - self.from, SHORTEST_CORRECTED)?;
        self.scan(SHORTEST_CORRECTED, 1, &|data, _| {
            let [a, b] = AMPLITUDES.map(|error| Prior::near(0.0, error));
            let fit = Regression::by_differences(
                data.values.len(),
                &[Prior::free(0.0), Prior::free(0.0), omega, a, b],
                &|params| {
                    let residual = |(ln_size, value): (&f64, &f64)| {
                        let u = (-params[2] * (ln_size - data.ln_sizes[0])).exp();
                        params[0] + params[1] * ln_size + u * (params[3] + params[4] * u) - value
                    };
                    let mut residuals = Vec::from_iter(data.ln_sizes.iter().zip(&data.values).map(residual));
                    data.whitener.apply(&mut residuals);
                    residuals
                },
            )?;
            Ok((fit.parameter(1), fit.params[0], fit.quality))
        })
    }

    /// `fit` gives the exponent, the logarithm of the amplitude and the quality over one window.
    fn scan(&self, shortest: usize, caution: usize, fit: &WindowFit<'_>) -> Result<PowerLaw, NoFit> {
        let fit_from = |start: usize| {
            let (exponent, ln_amplitude, quality) =
                self.data(start).and_then(|(data, covariance)| fit(&data, &covariance)).ok()?;
            let window = Window::of(&self.sizes[start..]);
            Some(PowerLaw { exponent, amplitude: ln_amplitude.exp(), window, quality, warnings: Vec::new() })
        };
        let starts =
            std::iter::once(self.from).chain(window::starts(&self.sizes, self.from, shortest).skip(1));
        let scan: Vec<PowerLaw> = starts.filter_map(fit_from).collect();
        if scan.is_empty() {
            return Err(NoFit::Diverged);
        }
        let choice =
            window::choose(&scan.iter().map(|fit| (fit.exponent, fit.quality)).collect::<Vec<_>>(), caution);
        let warnings: Vec<Warning> =
            choice.warning.into_iter().chain(scan[choice.index].quality.warning()).collect();
        let exponent = window::with_systematic(&scan, choice.index, |fit| fit.exponent).flagged(&warnings);
        Ok(PowerLaw { exponent, warnings, ..scan[choice.index] })
    }
}

type WindowFit<'a> = dyn Fn(&Data, &DMatrix<f64>) -> Result<(Estimate, f64, Quality), NoFit> + 'a;
