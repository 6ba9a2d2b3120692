//! The rate at which Leath clusters end, near the threshold.
//!
//! Of the clusters that reach size s, the share that ends before 2s gives the *hazard*
//! h = −d ln Q / d ln s. At p_c it tends to τ − 2. Away from it, it depends on y = k·(p − p_c)·s^σ:
//!
//! ```text
//! ln h = ln(τ − 2) + a·s^−Ω + b/s − y·(1 + c·s^−Ω) − D·y² − E·y³
//! ```
//!
//! To measure the exponents, the terms of next order in s^−Ω are allowed for too.
//!
//! Given how many clusters reach one size, the number that end before the next is binomial and
//! independent of all before, so the bins are fitted as independent points.

use super::class::Class;
use crate::Tally;
use crate::ensemble::sums::Sums;
use crate::fit::regress::{Prior, Regression};
use crate::fit::{Estimate, NoFit};

pub(super) const TAU: usize = 0;
pub(super) const SIGMA: usize = 1;
/// y is (SLOPE·offset − SHIFT)·(s/pivot)^σ, which is linear in both.
pub(super) const SLOPE: usize = 3;
const SHIFT: usize = 4;
const PARAMS: usize = 13;

/// Clusters that must enter a bin.
const FEWEST_AT_RISK: u64 = 20;
/// About how far ln h is from a sketch of it.
const SKETCH_ERROR: f64 = 0.1;

/// The clusters of one tally between two sizes.
#[derive(Clone, Copy)]
pub(super) struct Bin {
    pub p: f64,
    pub from: u64,
    pub to: u64,
    pub at_risk: f64,
    pub ended: f64,
}

impl Bin {
    /// At least a doubling wide. Tallies at one p add up.
    pub fn all(tallies: &[&Tally]) -> Vec<Self> {
        let mut bins: Vec<Self> = Vec::new();
        for Tally { job, sums, .. } in tallies {
            let (Sums::Survival(sums), Some(p)) = (sums, job.p) else { continue };
            let mut from = 0;
            for to in 1..job.sizes.len() {
                if job.sizes[to] >= 2 * job.sizes[from] {
                    let at_risk = sums.reached[from] as f64;
                    let ended = (sums.reached[from] - sums.reached[to]) as f64;
                    let bin = Self { p, from: job.sizes[from], to: job.sizes[to], at_risk, ended };
                    match bins
                        .iter_mut()
                        .find(|other| (other.p, other.from, other.to) == (p, bin.from, bin.to))
                    {
                        Some(same) => {
                            (same.at_risk, same.ended) = (same.at_risk + at_risk, same.ended + ended)
                        }
                        None => bins.push(bin),
                    }
                    from = to;
                }
            }
        }
        bins.retain(|bin| bin.at_risk >= FEWEST_AT_RISK as f64);
        bins
    }

    pub fn middle(&self) -> f64 {
        (self.from as f64 * self.to as f64).sqrt()
    }

    fn width(&self) -> f64 {
        (self.to as f64 / self.from as f64).ln()
    }

    /// The quarters make the arcsine of its root unbiased, even for a few clusters.
    fn share_ended(&self) -> f64 {
        (self.ended + 0.25) / (self.at_risk + 0.5)
    }

    /// The measured hazard and its error.
    pub fn hazard(&self) -> (f64, f64) {
        let share = self.share_ended();
        (-(-share).ln_1p() / self.width(), (share / (1.0 - share) / self.at_risk).sqrt() / self.width())
    }
}

/// The scales in which the parameters are of order 1.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub centre: f64,
    pub spread: f64,
    /// The first size of the window, and the largest.
    pub first: f64,
    pub pivot: f64,
}

/// Where a fit starts: the parameters that may have no prior.
#[derive(Clone, Copy)]
pub(super) struct Start {
    tau: f64,
    slope: f64,
    shift: f64,
}

impl Start {
    /// From ln h = c + a·s^−Ω − y alone. That is linear, so it needs no start itself. The full law
    /// does: from far off it can step to where every cluster ends or none does, and stay there.
    pub fn sketch(bins: &[Bin], frame: Frame, class: &Class) -> Result<Self, NoFit> {
        let priors = [Prior::free(0.0), Prior::near(0.0, 1.0), Prior::free(0.0), Prior::free(0.0)];
        let row = |bin: &Bin| {
            let [offset, past_first, past_pivot] = frame.place(bin);
            let growth = (class.sigma.value * past_pivot).exp();
            let terms = [1.0, (-class.omega.value * past_first).exp(), -offset * growth, growth];
            let (hazard, error) = bin.hazard();
            (terms, hazard.ln(), SKETCH_ERROR.hypot(error / hazard))
        };
        let rows = Vec::from_iter(bins.iter().map(row));
        let line = Regression::fit(rows.len(), &priors, &|params, residuals, jacobian| {
            for (row, (terms, ln_hazard, error)) in rows.iter().enumerate() {
                let fitted: f64 = terms.iter().zip(params).map(|(term, param)| term * param).sum();
                residuals[row] = (fitted - ln_hazard) / error;
                (0..terms.len()).for_each(|column| jacobian[(row, column)] = terms[column] / error);
            }
        })?;
        Ok(Self { tau: 2.0 + line.params[0].exp(), slope: line.params[2], shift: line.params[3] })
    }

    /// The y of a bin.
    pub fn y(&self, bin: &Bin, frame: Frame, class: &Class) -> f64 {
        let [offset, _, past_pivot] = frame.place(bin);
        (self.slope * offset - self.shift) * (class.sigma.value * past_pivot).exp()
    }
}

pub(super) struct Hazard {
    pub frame: Frame,
    pub regression: Regression,
}

impl Hazard {
    /// `measured` is a threshold found by other means.
    pub fn fit(
        bins: &[Bin],
        frame: Frame,
        class: &Class,
        measured: Option<Estimate>,
        start: Start,
    ) -> Result<Self, NoFit> {
        let tau = if class.tau.error.is_finite() { class.tau } else { Prior::free(start.tau) };
        let [slope, shift] = [start.slope, start.shift].map(Prior::free);
        let [a, b, c, d, e] = [1.0, 0.1, 0.5, 0.5, 0.1].map(|error| Prior::near(0.0, error));
        let fine = Prior::near(0.0, class.fine_terms);
        let priors = [tau, class.sigma, class.omega, slope, shift, a, b, c, d, e, fine, fine, fine];
        let fixed =
            |bin: &Bin| (frame.place(bin), bin.width(), bin.share_ended().sqrt().asin(), bin.at_risk.sqrt());
        let rows: Vec<_> = bins.iter().map(fixed).collect();
        let points = bins.len() + usize::from(measured.is_some());
        let regression = Regression::fit(points, &priors, &|params, residuals, jacobian| {
            for (row, &(place, width, angle, root)) in rows.iter().enumerate() {
                let (ln_hazard, gradient, _) = law(params, place);
                let drop = ln_hazard.exp() * width;
                let share = -(-drop).exp_m1();
                residuals[row] = 2.0 * root * (share.sqrt().asin() - angle);
                let slope = root * drop * ((1.0 - share) / share).sqrt();
                (0..PARAMS).for_each(|column| jacobian[(row, column)] = slope * gradient[column]);
            }
            if let Some(Estimate { value, error, .. }) = measured {
                let (offset, scale) = (params[SHIFT] / params[SLOPE], frame.spread / error);
                residuals[rows.len()] = (frame.centre - value) / error + offset * scale;
                jacobian[(rows.len(), SHIFT)] = scale / params[SLOPE];
                jacobian[(rows.len(), SLOPE)] = -offset * scale / params[SLOPE];
            }
        })?;
        Ok(Self { frame, regression })
    }

    /// For a fit of much the same bins.
    pub fn start(&self) -> Start {
        let params = &self.regression.params;
        Start { tau: params[TAU], slope: params[SLOPE], shift: params[SHIFT] }
    }

    pub fn p_c(&self) -> Estimate {
        let (params, Frame { centre, spread, .. }) = (&self.regression.params, self.frame);
        let (offset, unit) = (params[SHIFT] / params[SLOPE], spread / params[SLOPE]);
        self.regression.estimate(centre + spread * offset, &[(SHIFT, unit), (SLOPE, -offset * unit)])
    }

    pub fn tau(&self) -> Estimate {
        self.regression.parameter(TAU)
    }

    pub fn sigma(&self) -> Estimate {
        self.regression.parameter(SIGMA)
    }

    pub fn beta(&self) -> Estimate {
        self.over_sigma(self.regression.params[TAU] - 2.0, 1.0)
    }

    pub fn gamma(&self) -> Estimate {
        self.over_sigma(3.0 - self.regression.params[TAU], -1.0)
    }

    /// A function of τ, given with its slope, over σ.
    fn over_sigma(&self, numerator: f64, by_tau: f64) -> Estimate {
        let sigma = self.regression.params[SIGMA];
        let value = numerator / sigma;
        self.regression.estimate(value, &[(TAU, by_tau / sigma), (SIGMA, -value / sigma)])
    }

    /// The fitted hazard of a bin, and its y.
    pub fn at(&self, bin: &Bin) -> (f64, f64) {
        let (ln_hazard, _, y) = law(&self.regression.params, self.frame.place(bin));
        (ln_hazard.exp(), y)
    }
}

impl Frame {
    /// A bin's offset in p, and the logarithms of its size over the first and over the pivot.
    fn place(&self, bin: &Bin) -> [f64; 3] {
        [
            (bin.p - self.centre) / self.spread,
            (bin.middle() / self.first).ln(),
            (bin.middle() / self.pivot).ln(),
        ]
    }
}

/// ln h, its gradient, and y.
fn law(params: &[f64], [offset, past_first, past_pivot]: [f64; 3]) -> (f64, [f64; PARAMS], f64) {
    let &[tau, sigma, omega, slope, shift, a, b, c, d, e, fine_a, fine_c, fine_d] = params else {
        unreachable!("there are 13")
    };
    let u = (-omega * past_first).exp();
    let inverse = (-past_first).exp();
    let growth = (sigma * past_pivot).exp();
    let y = (slope * offset - shift) * growth;
    let linear = 1.0 + u * (c + fine_c * u);
    let square = d + fine_d * u;
    let value = (tau - 2.0).ln() + u * (a + fine_a * u) + b * inverse - y * (linear + y * (square + e * y));
    let by_y = -(linear + y * (2.0 * square + 3.0 * e * y));
    let by_u = a + 2.0 * fine_a * u - y * (c + 2.0 * fine_c * u + y * fine_d);
    let by_exponents = [(tau - 2.0).recip(), by_y * y * past_pivot, -by_u * u * past_first];
    let by_amplitudes = [
        by_y * offset * growth,
        -by_y * growth,
        u,
        inverse,
        -y * u,
        -y * y,
        -y * y * y,
        u * u,
        -y * u * u,
        -y * y * u,
    ];
    (value, std::array::from_fn(|i| if i < SLOPE { by_exponents[i] } else { by_amplitudes[i - SLOPE] }), y)
}
