//! Estimates with errors, from tallies and curves. `docs/method.md` gives the statistics.
//!
//! | to get | call | for options |
//! |---|---|---|
//! | p_c, δ and b from N/B | [`threshold`] | [`ThresholdOptions`] |
//! | τ, with Ω or θ, from Q(s) | [`fisher`] | [`FisherOptions`] |
//! | how fast B/N stops fluctuating | [`fluctuation_exponent`] | |
//! | the exponent of an observable | [`power_law`] | |
//!
//! A fit is a pure function of its input. Where the data cannot carry one, it returns a [`NoFit`]
//! that says why.

mod fisher;
mod model;
mod power_law;
mod report;
mod solve;
mod threshold;
mod whiten;
mod window;

pub use fisher::{Bootstrap, Fisher, FisherOptions, FisherWindow, Form, Parameter, fisher};
pub use power_law::{PowerLaw, fluctuation_exponent, power_law};
pub use report::{Estimate, Method, NoFit, Quality, Warning, Window};
pub use threshold::{Threshold, ThresholdOptions, ThresholdWindow, threshold};
