//! The threshold from tori: where wrapping in two directions is as likely as not wrapping at all.

use std::collections::BTreeMap;

use super::{Detail, Finding, Technique, Trace};
use crate::Tally;
use crate::binomial::Binomial;
use crate::ensemble::sums::{Sums, Wrapping};
use crate::fit::estimate::require_points;
use crate::fit::regress::{Prior, Regression};
use crate::fit::{Estimate, NoFit, Warning, Window};
use crate::lattice::Space;

const FEWEST_RUNS: u64 = 32;
const FEWEST_TORI: usize = 3;
/// No balance is found more closely than this.
const ROUNDING: f64 = 1e-13;
/// Even bisection gets there in half as many.
const MOST_STEPS: usize = 100;

/// The bias of a torus of side L: two powers of 1/L, and the share of it that they may miss.
#[derive(Clone, Copy)]
struct Bias {
    powers: [f64; 2],
    missed: f64,
}

const PLANAR: Bias = Bias { powers: [4.0, 6.0], missed: 0.3 };
const NOT_PLANAR: Bias = Bias { powers: [2.5, 4.0], missed: 0.7 };
/// For the two least tori of a continuum, which fix only the first power. Between them, the bias of squares
/// falls twentyfold, and that of rounder or thinner shapes by more.
const LEAST_FOR_SHAPES: Bias = Bias { powers: [4.5, 6.0], missed: 0.7 };

pub(super) fn fit(tallies: &[&Tally]) -> Result<Finding, NoFit> {
    let mut pooled: BTreeMap<u64, (Sums, u64)> = BTreeMap::new();
    for tally in tallies {
        let side = tally.job.sizes[0];
        if let Some((sums, runs)) = pooled.get_mut(&side) {
            sums.add(&tally.sums).expect("only an experiment's sums have a limit");
            *runs += tally.runs();
        } else {
            pooled.insert(side, (tally.sums.clone(), tally.runs()));
        }
    }
    let medium = tallies[0].job.medium();
    let ceiling = medium.ceiling().unwrap_or(1.0);
    let unit_area = medium.variant.continuum.and_then(|filling| filling.unit_area);
    let at_ceiling = |side: u64| unit_area.map(|area| ceiling * area * (side as f64).powi(2));
    let on_torus = |(side, (sums, runs)): (u64, (Sums, u64))| match sums {
        Sums::Wrapping(sums) if runs >= FEWEST_RUNS => {
            Some((side, balance(&sums, runs, at_ceiling(side))?.scaled(ceiling)))
        }
        _ => None,
    };
    let tori: Vec<(u64, Estimate)> = pooled.into_iter().filter_map(on_torus).collect();
    let least_for_shapes = unit_area.is_some() && matches!(tori[..], [(2, _), (4, _)]);
    if !least_for_shapes {
        require_points(tori.len(), FEWEST_TORI)?;
    }
    let planar = matches!(medium.space, Space::Euclidean { planar: true, .. });
    let law = match (planar, least_for_shapes) {
        (true, _) => PLANAR,
        (false, true) => LEAST_FOR_SHAPES,
        (false, false) => NOT_PLANAR,
    };
    let top = tori[tori.len() - 1];

    let mut used = &tori[..];
    let mut line = extrapolate(used, law)?;
    while used.len() > FEWEST_TORI && line.quality.p_value < 0.01 {
        used = &used[1..];
        line = extrapolate(used, law)?;
    }
    let at = |side: f64| {
        shapes(side / top.0 as f64, law.powers).iter().zip(&line.params).map(|(a, b)| a * b).sum::<f64>()
    };
    let (slow, unsettled) = slow_bias(&tori);
    let p_c = line.parameter(0);
    let window = Window::of(&Vec::from_iter(used.iter().map(|torus| torus.0)));
    let sides = (0..=50)
        .map(|step| window.first as f64 * (top.0 as f64 / window.first as f64).powf(f64::from(step) / 50.0));
    let trace = Trace {
        label: "tori".into(),
        points: tori.iter().map(|&(side, on_it)| (side as f64, on_it.value, on_it.error)).collect(),
        fitted: sides.map(|side| (side, at(side))).collect(),
    };
    let correction = line.estimate(line.params[1] + line.params[2], &[(1, 1.0), (2, 1.0)]);
    let bias = (law.missed * (correction.value.abs() - correction.statistical).max(0.0)).hypot(slow);
    let warnings = Vec::from_iter(unsettled.then_some(Warning::Unsettled));
    let p_c = p_c.with_systematic(p_c.systematic.hypot(slow));
    Ok(Finding {
        detail: Detail { scan: tori.clone(), traces: vec![trace], bias, ..Detail::default() },
        ..Finding::fitted(p_c, Technique::Wrapping, Some((window, line.quality)), warnings)
    })
}

fn shapes(side: f64, [first, second]: [f64; 2]) -> [f64; 3] {
    [1.0, side.powf(-first), side.powf(-second)]
}

/// Fits p_c and two powers. What they miss on each torus is one more parameter, known to be small.
fn extrapolate(tori: &[(u64, Estimate)], law: Bias) -> Result<Regression, NoFit> {
    let top = tori[tori.len() - 1];
    let fit = |missed: &dyn Fn(usize) -> f64| {
        let second = if tori.len() < FEWEST_TORI { Prior::near(0.0, 0.0) } else { Prior::free(0.0) };
        let free = [Prior::free(top.1.value), Prior::free(0.0), second].into_iter();
        let priors: Vec<Prior> = free.chain((0..tori.len()).map(|i| Prior::near(0.0, missed(i)))).collect();
        Regression::fit(tori.len(), &priors, &|params, residuals, jacobian| {
            for (row, &(side, Estimate { value, error, .. })) in tori.iter().enumerate() {
                let terms = shapes(side as f64 / top.0 as f64, law.powers)
                    .into_iter()
                    .enumerate()
                    .chain([(3 + row, 1.0)]);
                residuals[row] =
                    (terms.clone().map(|(column, x)| x * params[column]).sum::<f64>() - value) / error;
                terms.for_each(|(column, x)| jacobian[(row, column)] = x / error);
            }
        })
    };
    // A torus whose bias happens to pass through zero must not be trusted for that.
    let missed = |p_c: f64, i: usize| {
        let bias = |i: usize| (tori[i].1.value - p_c).abs() - tori[i].1.error;
        law.missed * bias(i).max(bias(i.saturating_sub(1)) / 32.0).max(0.0)
    };
    let rough = fit(&|i| missed(top.1.value, i))?.params[0];
    fit(&|i| missed(rough, i))
}

/// The bias that is left if it falls more slowly than the fit allows, as it does until the tori
/// outgrow a slab or long bonds. Also whether it has yet to be seen to fall at all.
fn slow_bias(tori: &[(u64, Estimate)]) -> (f64, bool) {
    let step = |pair: &[(u64, Estimate)]| {
        ((pair[1].1.value - pair[0].1.value).abs(), pair[1].1.error.hypot(pair[0].1.error))
    };
    let steps: Vec<(f64, f64)> = tori.windows(2).map(step).collect();
    let &[.., before, last] = &steps[..] else { return (0.0, false) };
    let is_seen = |(size, error): (f64, f64)| size > 3.5 * error;
    let ratio = match steps[..] {
        _ if is_seen(last) => before.0 / last.0,
        // The last step is lost in its error, but the one before may show how fast they fall.
        [.., earlier, _, _] if is_seen(before) => (earlier.0 / before.0).max(before.0 / (last.0 + last.1)),
        _ => return (0.0, false),
    };
    let left = (last.0 + last.1).min(before.0 / ratio) / (ratio.max(1.25) - 1.0);
    (if ratio < 4.0 { left } else { 0.0 }, is_seen(last) && ratio < 2.0)
}

/// The share of the ceiling at which the two chances average a half, on one torus. In a continuum, `shapes`
/// is their mean number at the ceiling.
fn balance(sums: &Wrapping, runs: u64, shapes: Option<f64>) -> Option<Estimate> {
    let (runs, elements) = (runs as f64, shapes.unwrap_or(sums.elements as f64));
    // The mean and variance over runs of a function of `once`, and of `twice`.
    let moments = |of: &dyn Fn(u64) -> f64| {
        [&sums.once, &sums.twice].map(|histogram| {
            let mean = histogram.entries().map(|(n, count)| of(n) * count as f64).sum::<f64>() / runs;
            let squares = histogram.entries().map(|(n, count)| (of(n) - mean).powi(2) * count as f64);
            (mean, squares.sum::<f64>() / (runs - 1.0))
        })
    };
    let [once, twice] = moments(&|n| n as f64);
    let gap_variance = (sums.gap_squares[0] as f64 - runs * (twice.0 - once.0).powi(2)) / (runs - 1.0);
    let correlation =
        ((once.1 + twice.1 - gap_variance) / 2.0 / (once.1 * twice.1).sqrt().max(1e-300)).clamp(-1.0, 1.0);

    // How far the two chances are from balance at p, its slope, and the error of the p at which they are.
    let imbalance = |p: f64| {
        let binomial =
            shapes.map_or_else(|| Binomial::new(sums.elements, p), |shapes| Binomial::poisson(p * shapes));
        let [once, twice] = moments(&|n| binomial.at_least(n));
        let slope = moments(&|n| binomial.exactly(n) * n as f64 / p).iter().map(|part| part.0).sum::<f64>();
        let variance = once.1 + twice.1 + 2.0 * correlation * (once.1 * twice.1).sqrt();
        (once.0 + twice.0 - 1.0, slope, ((variance / runs).sqrt() / slope).max(ROUNDING))
    };
    let (excess, slope, error) = imbalance(1.0);
    if excess < 0.0 {
        // A thinned torus that falls short even when full. The fit needs a number, to see by how much.
        return Some(Estimate::new(1.0 - excess / slope, error)).filter(|_| slope > 0.0);
    }
    // Newton's method, kept within the p that are known to be too low and too high.
    let (mut p, mut low, mut high) = ((once.0 + twice.0) / 2.0 / (elements + 1.0), 0.0, 1.0);
    for _ in 0..MOST_STEPS {
        let (excess, slope, error) = imbalance(p);
        if (excess / slope).abs() < ROUNDING {
            return Some(Estimate::new(p, error));
        }
        *(if excess < 0.0 { &mut low } else { &mut high }) = p;
        p = Some(p - excess / slope).filter(|p| (low..=high).contains(p)).unwrap_or((low + high) / 2.0);
    }
    None
}
