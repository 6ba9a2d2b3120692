//! What the measuring examples share: flags, progress, reports and figures.

// Each example uses a part.
#![allow(dead_code)]

mod cli;
pub mod fisher_report;
pub mod fit_flags;
pub mod job_flags;
pub mod lattice;
pub mod plot;
pub mod report;
pub mod simulate;
pub mod threshold_report;

// Each example uses a part.
#[allow(unused_imports)]
pub use cli::{log, main, whole_number};
