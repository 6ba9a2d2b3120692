//! Measures a percolation threshold by invasion.
//!
//!     cargo run --release --example threshold -- --lattice z7 --model site --max-size 1e6 --runs 200

mod common;

use std::process::ExitCode;

use common::fit_flags::FitFlags;
use common::job_flags::JobFlags;
use common::lattice::NamedLattice;
use common::report::OutputFlags;
use common::simulate::Runner;
use common::{threshold_report, whole_number};
use percolation::Invasion;

/// Measures a percolation threshold by invasion
#[derive(clap::Parser)]
#[command(name = "threshold", version, allow_negative_numbers = true)]
#[command(mut_arg("fit", |fit| fit.help("default, or paper for its plain fit").hide_possible_values(true)))]
#[command(mut_arg("hold", |hold| hold.hide(true)), mut_arg("paper_method", |method| method.hide(true)))]
struct Flags {
    /// z7, bethe3, triangular, honeycomb, bcc4, fcc3, diamond5, kagome2, z3:1+2, …
    #[arg(long, default_value = "z7")]
    lattice: NamedLattice,
    /// Growth ends at the last size of the grid that is not above this
    #[arg(long, default_value = "409_600", value_parser = whole_number)]
    max_size: u64,
    /// Clusters to grow, over all shards
    #[arg(long, default_value = "400", value_parser = whole_number)]
    runs: u64,
    #[command(flatten)]
    job: JobFlags,
    #[command(flatten)]
    fit: FitFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn main() -> ExitCode {
    common::main(|flags: Flags| {
        let (options, out) = (flags.fit.threshold()?, flags.job.out.as_deref());
        flags.output.check(out)?;
        let job = flags.job.job(flags.lattice, Invasion).max_size(flags.max_size).runs(flags.runs);
        let (tally, status) = Runner::new()?.run(&job, out)?;
        flags.output.emit(&threshold_report::report(&tally, &options))?;
        Ok(status)
    })
}
