//! Exponents from straight lines on log-log axes.

use nalgebra::DMatrix;

use super::model::{CONSTANT, Model, SLOPE};
use super::report::require_points;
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

/// Weights estimated from the same few runs flatter the fit, once in χ² and once in the spread of
/// its parameters. Enlarging the covariance by this factor undoes that.
pub(super) fn few_runs_factor(runs: u64) -> f64 {
    let freedom = runs.max(FEWEST_RUNS) as f64 - 1.0;
    (freedom / (freedom - MEMORY as f64 - 1.0)).powi(2)
}

/// A fit to amplitude·N^exponent.
#[derive(Clone, Debug, PartialEq)]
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
/// points. The window is chosen, and the systematic error found, as for a threshold.
///
/// # Errors
/// If there are fewer than 10 runs or 4 points, or a value is not positive.
pub fn power_law(curve: &Curve) -> Result<PowerLaw, NoFit> {
    require_runs(curve.runs())?;
    let points = &curve.points()[..curve.reached().partition_point(|&runs| runs >= FEWEST_RUNS)];
    let relative =
        |i: usize, j: usize| curve.covariance(i, j).unwrap_or(f64::NAN) / (points[i].value * points[j].value);
    fit_line(points, curve.runs(), relative)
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
    fit_line(&tally.fluctuations(), runs, relative)
}

fn require_runs(found: u64) -> Result<u64, NoFit> {
    if found < FEWEST_RUNS { Err(NoFit::TooFewRuns { found, needed: FEWEST_RUNS }) } else { Ok(found) }
}

/// `relative` gives the covariance of the logarithms of two points.
fn fit_line(points: &[Point], runs: u64, relative: impl Fn(usize, usize) -> f64) -> Result<PowerLaw, NoFit> {
    // The smallest clusters may have nothing to measure yet.
    let from = points.iter().take_while(|point| point.value == 0.0).count();
    if points[from..].iter().any(|point| point.value <= 0.0) || (from > 0 && from == points.len()) {
        return Err(NoFit::NotPositive);
    }
    require_points(points.len() - from, FEWEST_POINTS)?;
    let sizes: Vec<u64> = points.iter().map(|point| point.size).collect();
    let fit_window = |start: usize| {
        let count = points.len() - start;
        // A little on the diagonal, for an observable that does not vary.
        let entry = |i, j| relative(start + i, start + j) * few_runs_factor(runs) + f64::from(i == j) * 1e-24;
        let of_points = DMatrix::from_fn(count, count, entry);
        let data = Data::new(
            &sizes[start..],
            points[start..].iter().map(|point| point.value.ln()).collect(),
            Whitener::banded(&of_points)?,
        );
        let line = data.fit(Model::LINE)?;
        let exponent =
            Estimate::new(line.params[SLOPE], line.covariance(&of_points)?[(SLOPE, SLOPE)].abs().sqrt());
        let (amplitude, window) = (line.params[CONSTANT].exp(), Window::of(&sizes[start..]));
        Ok::<_, NoFit>(PowerLaw {
            exponent,
            amplitude,
            window,
            quality: line.quality(),
            warnings: Vec::new(),
        })
    };
    let starts = std::iter::once(from).chain(window::starts(&sizes, from, SHORTEST_WINDOW).skip(1));
    let scan: Vec<PowerLaw> = starts.filter_map(|start| fit_window(start).ok()).collect();
    if scan.is_empty() {
        return Err(NoFit::Diverged);
    }
    let choice = window::choose(&scan.iter().map(|fit| (fit.exponent, fit.quality)).collect::<Vec<_>>(), 2);
    let exponent = window::with_systematic(&scan, choice.index, |fit| fit.exponent);
    let warnings = choice.warning.into_iter().chain(scan[choice.index].quality.warning()).collect();
    Ok(PowerLaw { exponent, warnings, ..scan[choice.index] })
}
