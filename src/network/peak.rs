//! Where the mean size peaks in a sweep, whatever values of p the user reads it at.
//!
//! Each sweep's mean size is noted at some numbers occupied, the *nodes*, and summed in blocks of sweeps. The error
//! is the scatter of the peak when the blocks are resampled. A jackknife would not do, as a peak can jump.

use std::f64::consts::FRAC_PI_2;

use statrs::function::factorial::ln_binomial;

use super::order::Turns;
use super::sweeper::Snapshot;
use crate::Field;
use crate::fit::{Estimate, NoFit};

const BLOCKS: usize = 64;
const FEWEST_SWEEPS: u64 = 10;
/// They fix the error to 5%.
const RESAMPLINGS: u128 = 200;
/// In a given order there is a node at every number, up to this many.
const MOST_ORDERED_NODES: usize = 1 << 14;
/// In a random order the curve is smooth, and is found at this many p or more.
const FEWEST_PLACES: usize = 256;
/// Nodes further from the mean number than this many of its standard deviations have no weight.
const REACH: f64 = 7.0;
/// A resampled peak is looked for where the curve is above this share of its height.
const FOOT: f64 = 0.25;

/// The numbers occupied at which the mean size is noted.
pub(super) struct Nodes {
    /// From 0 to the number of elements.
    numbers: Vec<usize>,
    is_random: bool,
    is_fixed: bool,
}

/// For each block of sweeps, their sum at each node.
pub(super) struct SizeSums {
    blocks: Vec<Vec<f64>>,
    sweeps: u64,
}

impl Nodes {
    pub fn new(elements: usize, order: &Turns) -> Self {
        let mut numbers = vec![0];
        while let Some(&last) = numbers.last().filter(|&&last| last < elements) {
            // Half a standard deviation of the binomial law apart, a few nodes stand for all the numbers between them.
            let step = match order.is_random() {
                true => (last as f64 * (1.0 - last as f64 / elements as f64)).sqrt() as usize / 2,
                false => elements.div_ceil(MOST_ORDERED_NODES),
            };
            numbers.push((last + step.max(1)).min(elements));
        }
        Self { numbers, is_random: order.is_random(), is_fixed: order.is_fixed() }
    }

    /// The mean size at each node in one sweep. In a given order a spike may lie between two, so it is the greatest
    /// since the last.
    pub fn note(&self, history: &[Snapshot]) -> Vec<f64> {
        let (mut sizes, mut next) = (Vec::with_capacity(self.numbers.len()), 0);
        for &number in &self.numbers {
            let first = if self.is_random { number } else { next };
            sizes.push(history[first..=number].iter().map(|reading| reading[1]).fold(0.0, f64::max));
            next = number + 1;
        }
        sizes
    }

    fn elements(&self) -> usize {
        self.numbers[self.numbers.len() - 1]
    }

    /// The p at which the curve is found. In a random order they crowd toward the ends, as the nodes do.
    fn places(&self) -> Vec<f64> {
        if self.is_random {
            let last = self.numbers.len().max(FEWEST_PLACES);
            return (0..=last).map(|place| (FRAC_PI_2 * place as f64 / last as f64).sin().powi(2)).collect();
        }
        let mut places = vec![0.0];
        places.extend(
            self.numbers.windows(2).map(|pair| (pair[0] + 1 + pair[1]) as f64 / 2.0 / self.elements() as f64),
        );
        places
    }

    /// For each p, the first node that counts there, and the binomial weights of it and those after it.
    fn weights(&self, places: &[f64]) -> Vec<(usize, Vec<f64>)> {
        let (numbers, all) = (&self.numbers, self.elements());
        let last = numbers.len() - 1;
        let ln_ways = |node: usize| {
            let span = numbers[(node + 1).min(last)] - numbers[node.saturating_sub(1)];
            ln_binomial(all as u64, numbers[node] as u64) + (span as f64 / 2.0).max(1.0).ln()
        };
        let ln_ways = Vec::from_iter((0..=last).map(ln_ways));
        let mut weights = Vec::new();
        for (place, &p) in places.iter().enumerate() {
            if !self.is_random || p <= 0.0 || p >= 1.0 {
                weights.push((if p >= 1.0 { last } else { place }, vec![1.0]));
                continue;
            }
            // The 1 is for the long tail of a law with a small mean.
            let (mean, reach) = (all as f64 * p, REACH * ((all as f64 * p * (1.0 - p)).sqrt() + 1.0));
            let [first, end] =
                [mean - reach, mean + reach].map(|edge| numbers.partition_point(|&n| (n as f64) < edge));
            let chance = |node: usize| {
                (ln_ways[node] + numbers[node] as f64 * p.ln() + (all - numbers[node]) as f64 * (-p).ln_1p())
                    .exp()
            };
            let total: f64 = (first..end).map(chance).sum();
            weights.push((first, (first..end).map(|node| chance(node) / total).collect()));
        }
        weights
    }
}

impl SizeSums {
    pub fn new() -> Self {
        Self { blocks: Vec::new(), sweeps: 0 }
    }

    /// Takes what [`Nodes::note`] gave.
    pub fn add(&mut self, sizes: Vec<f64>) {
        if let Some(sums) = self.blocks.get_mut(self.sweeps as usize % BLOCKS) {
            for (sum, size) in sums.iter_mut().zip(sizes) {
                *sum += size;
            }
        } else {
            self.blocks.push(sizes);
        }
        self.sweeps += 1;
    }

    pub fn peak(&self, nodes: &Nodes) -> Result<Estimate, NoFit> {
        let needed = if nodes.is_fixed { 1 } else { FEWEST_SWEEPS };
        if self.sweeps < needed {
            return Err(NoFit::TooFewRuns { found: self.sweeps, needed });
        }
        let places = nodes.places();
        let weights = nodes.weights(&places);
        let curves = Vec::from_iter(self.blocks.iter().map(|sums| curve(sums, &weights)));
        let whole = sum_of(curves.iter().map(Vec::as_slice));
        let height = whole.iter().copied().fold(0.0, f64::max);
        // Rounding alone must not lift a flat curve above its ends.
        if height <= (1.0 + 1e-9) * whole[0].max(whole[whole.len() - 1]) {
            return Err(NoFit::NoPeak);
        }
        let is_high = |value: &f64| *value > FOOT * height;
        let first = whole.iter().position(is_high).unwrap_or(0).saturating_sub(1);
        let end = whole.iter().rposition(is_high).map_or(whole.len(), |last| whole.len().min(last + 2));
        let top_of = |curve: &[f64]| top(&places[first..end], curve, nodes.is_random);

        let value = top_of(&whole[first..end]);
        let mut squares = 0.0;
        for resampling in 0..RESAMPLINGS {
            let mut draws = Field::new(0, 0).draws(resampling);
            let drawn = (0..curves.len())
                .map(|_| &curves[(draws.uniform() * curves.len() as f64) as usize][first..end]);
            squares += (top_of(&sum_of(drawn)) - value).powi(2);
        }
        let next = places.partition_point(|&p| p < value).clamp(1, places.len() - 1);
        let spacing = places[next] - places[next - 1];
        let resolution = match nodes.is_random {
            // A parabola through three places misses by about this.
            true => spacing * spacing / value.min(1.0 - value),
            false => (nodes.numbers[1] - 1) as f64 / nodes.elements() as f64 / 12f64.sqrt(),
        };
        Ok(Estimate::new(value, (squares / RESAMPLINGS as f64).sqrt()).with_systematic(resolution))
    }
}

/// Against p, given the sums at the nodes.
fn curve(sums: &[f64], weights: &[(usize, Vec<f64>)]) -> Vec<f64> {
    let at =
        |(first, weights): &(usize, Vec<f64>)| weights.iter().zip(&sums[*first..]).map(|(a, b)| a * b).sum();
    weights.iter().map(at).collect()
}

fn sum_of<'a>(curves: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
    let mut sum = Vec::new();
    for curve in curves {
        sum.resize(curve.len(), 0.0);
        for (sum, value) in sum.iter_mut().zip(curve) {
            *sum += value;
        }
    }
    sum
}

/// The first place at which the curve is highest. If it is smooth, the top of a parabola through that and its neighbours.
fn top(places: &[f64], curve: &[f64], is_smooth: bool) -> f64 {
    let best = (0..curve.len()).rev().max_by(|&a, &b| curve[a].total_cmp(&curve[b])).unwrap_or(0);
    if !is_smooth || best == 0 || best + 1 == curve.len() {
        return places[best];
    }
    // The slope of a parabola is linear, and equals that of a chord at its middle.
    let chord = |from: usize| {
        let (width, middle) = (places[from + 1] - places[from], (places[from] + places[from + 1]) / 2.0);
        (middle, (curve[from + 1] - curve[from]) / width)
    };
    let ((left, rise), (right, fall)) = (chord(best - 1), chord(best));
    left + (right - left) * rise / (rise - fall)
}
