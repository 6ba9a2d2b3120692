//! The binomial law, which turns a function of the number occupied into a function of p.

/// Terms below this share of the largest are dropped.
const NEGLIGIBLE: f64 = 1e-18;

/// The law over the numbers that matter. It is built by ratios of neighbouring terms, so it is
/// accurate for any count, and the same on every machine.
pub(crate) struct Binomial {
    first: u64,
    chances: Vec<f64>,
    /// The sum of `chances` from each place on.
    #[cfg_attr(not(feature = "fit"), allow(dead_code))]
    tails: Vec<f64>,
}

impl Binomial {
    /// For p from 0 to 1.
    pub fn new(count: u64, p: f64) -> Self {
        let mode = (((count + 1) as f64 * p) as u64).min(count);
        let outward = |ratios: &mut dyn Iterator<Item = f64>| -> Vec<f64> {
            let terms = ratios.scan(1.0, |term, ratio| {
                *term *= ratio;
                Some(*term)
            });
            terms.take_while(|&term| term > NEGLIGIBLE).collect()
        };
        let up = |n: u64| (count - n) as f64 * p / ((n + 1) as f64 * (1.0 - p));
        let mut chances = outward(&mut (0..mode).rev().map(|n| up(n).recip()));
        let first = mode - chances.len() as u64;
        chances.reverse();
        chances.push(1.0);
        chances.extend(outward(&mut (mode..count).map(up)));
        let total: f64 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= total);
        let mut tails = chances.clone();
        (1..tails.len()).rev().for_each(|place| tails[place - 1] += tails[place]);
        Self { first, chances, tails }
    }

    /// The mean of several quantities, given their values at each number.
    pub fn mean<const K: usize>(&self, values: &[[f64; K]]) -> [f64; K] {
        let terms = self.chances.iter().zip(&values[self.first as usize..]);
        terms.fold([0.0; K], |sums, (chance, values)| std::array::from_fn(|k| sums[k] + chance * values[k]))
    }

    #[cfg(feature = "fit")]
    pub fn exactly(&self, number: u64) -> f64 {
        number
            .checked_sub(self.first)
            .and_then(|place| self.chances.get(place as usize))
            .copied()
            .unwrap_or(0.0)
    }

    #[cfg(feature = "fit")]
    pub fn at_least(&self, number: u64) -> f64 {
        self.tails.get(number.saturating_sub(self.first) as usize).copied().unwrap_or(0.0)
    }
}
