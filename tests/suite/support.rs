//! Helpers for all the tests.

use percolation::{Bond, Error, Model, Periodic, Quantity, Site};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub const MODELS: [Model; 2] = [Site, Bond];

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2018),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn models() -> impl Strategy<Value = Model> {
    prop::sample::select(&MODELS[..])
}

pub fn named(name: &str) -> Periodic {
    name.parse().unwrap()
}

/// What an error says is out of range.
#[track_caller]
pub fn out_of_range<T>(result: Result<T, Error>) -> Quantity {
    match result.err() {
        Some(Error::OutOfRange { quantity, .. }) => quantity,
        other => panic!("expected a range error, got {other:?}"),
    }
}

/// Four standard errors: a right result fails one such check in 16,000.
#[track_caller]
pub fn assert_agrees(value: f64, error: f64, truth: f64, what: impl std::fmt::Display) {
    assert!((value - truth).abs() <= 4.0 * error, "{what}: {value} ± {error} against {truth}");
}
