//! What is taken as known of the exponents, in a fit of survival.

use super::Held;
use crate::fit::regress::Prior;
use crate::published;

/// The size of a correction's exponent Ω drifts with the window, so it is given more room than
/// its published error.
const OMEGA_ROOM: f64 = 0.08;

#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub tau: Prior,
    pub sigma: Prior,
    pub omega: Prior,
    /// How large the corrections of second order may be. They hardly touch p_c.
    pub fine_terms: f64,
    pub held: Vec<Held>,
}

impl Class {
    /// With no dimension, τ is free. σ lies from 0.39 to 0.5 in every known class.
    const UNKNOWN: Self = Self {
        tau: Prior::free(2.2),
        sigma: Prior::near(0.45, 0.05),
        omega: Prior::near(0.6, 0.25),
        fine_terms: 0.0,
        held: Vec::new(),
    };

    /// In six dimensions, logarithms keep τ from its limit at any size in reach, so it is left free.
    pub fn of(dimension: Option<usize>) -> Self {
        let known = |dimension| {
            let omega = published::correction_exponent(dimension).filter(|_| dimension != 6)?;
            let tau = Held::new("tau", published::fisher_exponent(dimension)?, 0.0);
            let sigma = Held::new("sigma", published::cutoff_exponent(dimension)?, 0.0);
            let omega = Held::new("omega", omega, OMEGA_ROOM);
            let held = vec![tau, sigma, omega];
            Some(Self { tau: tau.prior(), sigma: sigma.prior(), omega: omega.prior(), fine_terms: 0.0, held })
        };
        dimension.and_then(known).unwrap_or(Self::UNKNOWN)
    }

    /// For measuring τ and σ, so that only Ω is held. σ is merely kept from running wild.
    pub fn to_measure(dimension: Option<usize>) -> Self {
        let Self { omega, mut held, .. } = Self::of(dimension);
        held.retain(|held| held.name == "omega");
        Self { sigma: Prior::near(0.45, 0.25), omega, fine_terms: 0.1, held, ..Self::UNKNOWN }
    }

    pub fn with_free_tau(&self) -> Self {
        Self { tau: Prior::free(self.tau.value), held: Vec::new(), ..*self }
    }
}
