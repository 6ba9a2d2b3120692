//! Sums over runs, in integers, so that adding them is exact and has no order.

use super::Measure;
use super::curve::{Curve, Point, lower_triangle};
use crate::{Quantity, Result};

/// N/B is rounded to this many binary places. Every term is then at most 2⁸⁸, and
/// [`MAX_RUNS`](crate::limits::MAX_RUNS) of them fit in 128 bits.
pub(crate) const FRACTION_BITS: u32 = 44;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sums {
    Ratio(RatioSums),
    /// For each size, the clusters that reached it.
    Survival(Vec<u64>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RatioSums {
    /// Σ N/B at each size.
    pub ratio: Vec<u128>,
    /// Σ (N/B)ᵢ·(N/B)ⱼ for j ≤ i, row by row. These give the covariance of the points exactly.
    pub products: Vec<u128>,
    /// Σ B and Σ B² at each size.
    pub weighed: Vec<u128>,
    pub weighed_squares: Vec<u128>,
}

impl Sums {
    pub fn zero(measure: Measure, sizes: usize) -> Self {
        match measure {
            Measure::Ratio => Self::Ratio(RatioSums::zero(sizes)),
            Measure::Survival => Self::Survival(vec![0; sizes]),
        }
    }

    /// Adds the sums of other runs of the same job.
    pub fn add(&mut self, other: &Self) {
        fn add<T: Copy + std::ops::AddAssign>(ours: &mut [T], theirs: &[T]) {
            ours.iter_mut().zip(theirs).for_each(|(sum, &term)| *sum += term);
        }
        match (self, other) {
            (Self::Ratio(ours), Self::Ratio(theirs)) => {
                add(&mut ours.ratio, &theirs.ratio);
                add(&mut ours.products, &theirs.products);
                add(&mut ours.weighed, &theirs.weighed);
                add(&mut ours.weighed_squares, &theirs.weighed_squares);
            }
            (Self::Survival(ours), Self::Survival(theirs)) => add(ours, theirs),
            _ => unreachable!("the jobs were compared first"),
        }
    }

    pub fn points(&self, sizes: &[u64], runs: u64) -> Vec<Point> {
        match self {
            _ if runs == 0 => Vec::new(),
            Self::Ratio(sums) => sums.curve(sizes, runs).points,
            Self::Survival(reached) => {
                let point = |(&size, &reached): (&u64, &u64)| {
                    let value = reached as f64 / runs as f64;
                    Point { size, value, error: (value * (1.0 - value) / runs as f64).sqrt() }
                };
                sizes.iter().zip(reached).map(point).collect()
            }
        }
    }
}

impl RatioSums {
    pub fn zero(sizes: usize) -> Self {
        let [ratio, weighed, weighed_squares] = [(); 3].map(|()| vec![0; sizes]);
        Self { ratio, products: vec![0; lower_triangle(sizes).count()], weighed, weighed_squares }
    }

    /// Adds a run that had weighed `weighed[i]` elements, never fewer, at `sizes[i]`.
    pub fn add_run(&mut self, sizes: &[u64], weighed: &[u64]) -> Result<()> {
        let mut ratios = Vec::with_capacity(sizes.len());
        for (i, (&size, &weighed)) in sizes.iter().zip(weighed).enumerate() {
            let weighed = u128::from(Quantity::Weighed.check(weighed, size..=1 << FRACTION_BITS)?);
            let ratio = ((u128::from(size) << FRACTION_BITS) + weighed / 2) / weighed;
            ratios.push(ratio);
            self.ratio[i] += ratio;
            self.weighed[i] += weighed;
            self.weighed_squares[i] += weighed * weighed;
        }
        for (sum, (i, j)) in self.products.iter_mut().zip(lower_triangle(sizes.len())) {
            *sum += ratios[i] * ratios[j];
        }
        Ok(())
    }

    /// The mean of N/B, for at least one run.
    pub fn curve(&self, sizes: &[u64], runs: u64) -> Curve {
        let unit = f64::from(FRACTION_BITS).exp2().recip();
        let means = self.ratio.iter().map(|&sum| sum as f64 / runs as f64 * unit);
        let of_means = |(&products, (i, j)): (&u128, (usize, usize))| {
            covariance(self.ratio[i], self.ratio[j], products, runs) / runs as f64 * unit * unit
        };
        Curve::new(
            sizes,
            means,
            self.products.iter().zip(lower_triangle(sizes.len())).map(of_means).collect(),
            vec![runs; sizes.len()],
            runs,
        )
    }

    /// The standard deviation of B/N, for at least two runs. Its error assumes a normal law.
    pub fn fluctuations(&self, sizes: &[u64], runs: u64) -> Vec<Point> {
        let point = |(i, &size): (usize, &u64)| {
            let variance = covariance(self.weighed[i], self.weighed[i], self.weighed_squares[i], runs);
            let value = variance.sqrt() / size as f64;
            Point { size, value, error: value / (2.0 * (runs - 1) as f64).sqrt() }
        };
        sizes.iter().enumerate().map(point).collect()
    }
}

/// The sample covariance from Σx, Σy and Σxy; NaN for one run.
///
/// The sums are centred in integers, where nothing cancels. Terms may wrap, but the centred sum is
/// at most a quarter of the range and so comes out right.
fn covariance(sum_x: u128, sum_y: u128, sum_xy: u128, runs: u64) -> f64 {
    let n = u128::from(runs);
    let (mean_x, rest_x, mean_y, rest_y) = (sum_x / n, sum_x % n, sum_y / n, sum_y % n);
    let centred = sum_xy.wrapping_sub(mean_x.wrapping_mul(sum_y)).wrapping_sub(mean_y.wrapping_mul(rest_x));
    (centred.cast_signed() as f64 - (rest_x * rest_y) as f64 / runs as f64) / (runs - 1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::MAX_RUNS;

    #[test]
    fn the_largest_sums_fit_and_keep_their_variance() {
        let (one, half_the_runs) = (1u128 << FRACTION_BITS, u128::from(MAX_RUNS / 2));
        const { assert!(MAX_RUNS >= 1_000_000_000_000) };
        assert!((one * one).checked_mul(MAX_RUNS.into()).is_some());
        // Half the runs at each of two values: the widest spread, and the narrowest at the top.
        for low in [0, one - 2] {
            let (sum, squares) = ((one + low) * half_the_runs, (one * one + low * low) * half_the_runs);
            let expected = ((one - low) as f64 / 2.0).powi(2);
            assert!((covariance(sum, sum, squares, MAX_RUNS - 1) / expected - 1.0).abs() < 1e-9);
        }
    }
}
