//! d_f and d_min from the shells of Leath clusters near the threshold.
//!
//! At chemical distance t, a shell that is there has about t^(d_f/d_min − 1) sites, at a mean square
//! distance of about t^(2/d_min). The logarithm of each is fitted, for all tallies at once, to
//!
//! ```text
//! c + k·ln t + a·t^−ω + b/t + e/t² + y·(g + g′·t^−ω) + h·y²
//! ```
//!
//! with ω = Ω·d_f/d_min and y = (p − p_c)·t^(σ·d_f/d_min). p_c and σ are known from survival, and
//! their errors pass through the fit.

use nalgebra::{DMatrix, DVector};

use super::Trace;
use crate::Tally;
use crate::ensemble::sums::{Shells, Sums};
use crate::fit::estimate::require_points;
use crate::fit::regress::{Prior, Regression};
use crate::fit::{Estimate, NoFit, Warning, window};

/// From 8, a few 10⁸ sites already show a bias in d_min.
const SMALLEST_START: u64 = 16;
/// A window spans at least the first factor in distance, and at most the second.
const SHORTEST_WINDOW: u64 = 8;
const LONGEST_WINDOW: f64 = 64.0;
/// Fewer clusters give a poor covariance.
const FEWEST_CLUSTERS: u64 = 500;
/// The parameters are the offset of p_c, σ and Ω, then c, k, a, b, g, g′, h and e for each curve.
const SHARED: usize = 3;
const EACH: usize = 8;
const SLOPES: [usize; 2] = [SHARED + 1, SHARED + EACH + 1];
/// How large a, b, g, g′ and h may be, at the start of a window.
const AMPLITUDES: [f64; 5] = [1.0, 1.0, 1.0, 0.2, 0.1];
/// How large e/t² may be at the smallest start, for the sites of a shell and for their distance. It stands for all that
/// the form leaves out, which the data are too noisy to show. These values cover the bias on 17 lattices.
const LEFT_OUT: [f64; 2] = [0.01, 0.03];
/// The points that a fit needs.
const FEWEST_POINTS: usize = 12;

/// What survival has found.
pub(super) struct Known {
    pub p_c: Estimate,
    pub sigma: Estimate,
    pub omega: Prior,
}

pub(super) struct Dimensions {
    pub d_f: Estimate,
    pub d_min: Estimate,
    pub warnings: Vec<Warning>,
    /// The sites of a shell and their mean square distance, each over its fitted power.
    pub traces: Vec<Trace>,
}

/// The logarithms of one tally's means, two to each distance.
struct Block {
    p: f64,
    distances: Vec<u64>,
    values: DVector<f64>,
    covariance: DMatrix<f64>,
}

impl Block {
    fn new(p: f64, sums: &Shells, distances: &[u64], first: u64) -> Self {
        let enough = sums.reached().take_while(|&reached| reached >= FEWEST_CLUSTERS).count();
        let from = distances.partition_point(|&distance| distance < first).min(enough);
        let rows = 2 * (enough - from);
        let place = |row: usize| (from + row / 2, row % 2);
        Self {
            p,
            distances: distances[from..enough].to_vec(),
            values: DVector::from_fn(rows, |row, _| sums.mean(distances, place(row).0, place(row).1).ln()),
            covariance: DMatrix::from_fn(rows, rows, |i, j| sums.ln_covariance(place(i), place(j))),
        }
    }

    /// Small for a tally that is precise and goes far.
    fn error_at_end(&self) -> f64 {
        let last = self.values.len() - 1;
        self.covariance[(last, last)] / self.distances[last / 2].pow(2) as f64
    }
}

struct Fit {
    blocks: Vec<Block>,
    law: Law,
    regression: Regression,
}

/// The scales in which the parameters are of order 1.
#[derive(Clone, Copy)]
struct Law {
    p_c: f64,
    spread: f64,
    first: f64,
    last: f64,
}

impl Law {
    fn at(&self, params: &[f64], p: f64, distance: u64) -> [f64; 2] {
        let (mass, t) = (1.0 + params[SLOPES[0]], distance as f64);
        let u = (t / self.first).powf(-params[2] * mass);
        let y = (p - self.p_c - params[0]) / self.spread * (t / self.last).powf(params[1] * mass);
        [0, 1].map(|which| {
            let &[c, k, a, b, g, g_prime, h, e] = &params[SHARED + which * EACH..][..EACH] else {
                unreachable!()
            };
            let inverse = self.first / t;
            c + k * t.ln() + a * u + inverse * (b + e * inverse) + y * (g + g_prime * u + h * y)
        })
    }
}

impl Fit {
    fn new(tallies: &[&Tally], known: &Known, first: u64) -> Result<Self, NoFit> {
        let block = |tally: &&Tally| match (&tally.sums, tally.job.p) {
            (Sums::Shells(sums), Some(p)) => Some(Block::new(p, sums, &tally.job.sizes, first)),
            _ => None,
        };
        let blocks: Vec<Block> =
            tallies.iter().filter_map(block).filter(|block| block.distances.len() > 1).collect();
        let last = blocks.iter().flat_map(|block| &block.distances).copied().max().unwrap_or(0);
        let rows = blocks.iter().map(|block| block.values.len()).sum();
        if last < first * SHORTEST_WINDOW {
            let reached = |tally: &&Tally| match &tally.sums {
                Sums::Shells(sums) => {
                    sums.reached().nth(tally.job.sizes.partition_point(|&t| t < first * SHORTEST_WINDOW))
                }
                _ => None,
            };
            return Err(NoFit::TooFewRuns {
                found: tallies.iter().filter_map(reached).max().unwrap_or(0),
                needed: FEWEST_CLUSTERS,
            });
        }
        require_points(rows, FEWEST_POINTS)?;
        let p_c = known.p_c.value;
        let felt = |block: &Block| {
            (block.p - p_c).abs()
                * (block.distances[block.distances.len() - 1] as f64 / last as f64).powf(0.8)
        };
        let law = Law {
            p_c,
            spread: blocks.iter().map(felt).fold(known.p_c.error, f64::max),
            first: first as f64,
            last: last as f64,
        };

        let factors = blocks.iter().map(|block| block.covariance.clone().cholesky().map(|factor| factor.l()));
        let factors: Vec<DMatrix<f64>> = factors.collect::<Option<_>>().ok_or(NoFit::Diverged)?;
        let mut priors = vec![
            Prior::near(0.0, known.p_c.error),
            Prior::near(known.sigma.value, known.sigma.error),
            known.omega,
        ];
        // From a start far off, the search would bend a correction into the leading power.
        let longest = blocks
            .iter()
            .min_by(|a, b| a.error_at_end().total_cmp(&b.error_at_end()))
            .ok_or(NoFit::Diverged)?;
        for which in 0..2 {
            let [(x0, y0), (x1, y1)] = [0, longest.distances.len() - 1]
                .map(|i| ((longest.distances[i] as f64).ln(), longest.values[2 * i + which]));
            let slope = (y1 - y0) / (x1 - x0);
            priors.extend([Prior::free(y1 - slope * x1), Prior::free(slope)]);
            priors.extend(AMPLITUDES.map(|error| Prior::near(0.0, error)));
            priors.push(Prior::near(0.0, LEFT_OUT[which] * (SMALLEST_START as f64 / law.first).powi(2)));
        }
        let regression = Regression::by_differences(rows, &priors, &|params| {
            let whitened = blocks.iter().zip(&factors).flat_map(|(block, factor)| {
                let fitted = block.distances.iter().flat_map(|&distance| law.at(params, block.p, distance));
                let mut residuals = DVector::from_iterator(block.values.len(), fitted) - &block.values;
                factor.solve_lower_triangular_mut(&mut residuals);
                Vec::from(residuals.data)
            });
            whitened.collect()
        })?;
        Ok(Self { blocks, law, regression })
    }

    fn d_min(&self) -> Estimate {
        let slope = self.regression.params[SLOPES[1]];
        self.regression.estimate(2.0 / slope, &[(SLOPES[1], -2.0 / (slope * slope))])
    }

    fn d_f(&self) -> Estimate {
        let [mass, radius] = SLOPES.map(|index| self.regression.params[index]);
        let d_f = 2.0 * (1.0 + mass) / radius;
        self.regression.estimate(d_f, &[(SLOPES[0], 2.0 / radius), (SLOPES[1], -d_f / radius)])
    }

    /// Of the tally that measures the most.
    fn traces(&self) -> Vec<Trace> {
        let params = &self.regression.params;
        let best = self.blocks.iter().min_by(|a, b| a.error_at_end().total_cmp(&b.error_at_end()));
        let trace = |block: &Block, which: usize, label: &str| {
            let flat = |t: u64, ln: f64| {
                (ln - params[SLOPES[which] - 1] - params[SLOPES[which]] * (t as f64).ln()).exp()
            };
            let point = |(&t, row): (&u64, usize)| {
                let value = flat(t, block.values[row]);
                (t as f64, value, value * block.covariance[(row, row)].sqrt())
            };
            let fitted =
                block.distances.iter().map(|&t| (t as f64, flat(t, self.law.at(params, block.p, t)[which])));
            Trace {
                label: label.into(),
                points: block.distances.iter().zip((which..).step_by(2)).map(point).collect(),
                fitted: fitted.collect(),
            }
        };
        best.iter()
            .flat_map(|block| [trace(block, 0, "sites of a shell"), trace(block, 1, "mean square distance")])
            .collect()
    }
}

pub(super) fn fit(tallies: &[&Tally], known: &Known) -> Result<Dimensions, NoFit> {
    let mut scan = vec![Fit::new(tallies, known, SMALLEST_START)?];
    scan.extend((1..).map_while(|doublings| Fit::new(tallies, known, SMALLEST_START << doublings).ok()));
    // As the errors shrink, the window must leave more of the corrections behind.
    while scan.len() > 1 && scan[0].law.last > LONGEST_WINDOW * scan[0].law.first {
        scan.remove(0);
    }
    let choose = |watched: fn(&Fit) -> Estimate| {
        window::choose_steadily(&Vec::from_iter(
            scan.iter().map(|fit| (watched(fit), fit.regression.quality)),
        ))
    };
    let choices = [choose(Fit::d_f), choose(Fit::d_min)];
    let index = choices[0].index.max(choices[1].index);
    let warnings =
        choices[0].warning.or(choices[1].warning).into_iter().chain(scan[index].regression.quality.warning());
    let (d_f, d_min) = (scan[index].d_f(), scan[index].d_min());
    Ok(Dimensions { d_f, d_min, warnings: warnings.collect(), traces: scan[index].traces() })
}
