//! What the measuring examples share: flags, signals and progress. The reports are the library's.

// Each example uses a part.
#![allow(dead_code)]

pub mod allotment;
mod cli;
pub mod fit_flags;
pub mod job_flags;
pub mod lattice;
mod meter;
pub mod model;
pub mod network_flags;
pub mod output;
pub mod read_flags;
pub mod runner;

// Each example uses a part.
#[allow(unused_imports)]
pub use cli::{log, main, whole_number};
