//! Measures the Fisher exponent τ by Leath growth.
//!
//!     cargo run --release --example fisher -- --lattice z7 --model bond --max-size 65536 --runs 1e6

mod common;

use std::process::ExitCode;

use anyhow::Context;
use common::fit_flags::FitFlags;
use common::job_flags::JobFlags;
use common::lattice::NamedLattice;
use common::report::OutputFlags;
use common::simulate::Runner;
use common::{fisher_report, whole_number};
use percolation::{Lattice, Leath, published, record};

/// Measures the Fisher exponent τ by Leath growth
#[derive(clap::Parser)]
#[command(name = "fisher", version, allow_negative_numbers = true)]
struct Flags {
    /// Named as for the threshold example: z7, bethe3, triangular, fcc3, z3:1+2, …
    #[arg(long, default_value = "z3")]
    lattice: NamedLattice,
    /// The occupation probability [default: that of the record, or the published threshold]
    #[arg(long)]
    p: Option<f64>,
    /// Clusters are capped at the last size of the grid that is not above this
    #[arg(long, default_value = "65_536", value_parser = whole_number)]
    max_size: u64,
    /// Clusters to grow, over all shards
    #[arg(long, default_value = "60_000", value_parser = whole_number)]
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
        let (name, model) = (flags.lattice.name(), flags.job.model);
        // A record must resume even after the published value has been improved.
        let recorded = || record::read(flags.job.out.as_ref()?).ok()?.job().p();
        let p_c = published::threshold(&name, model).map(|p_c| p_c.value);
        let p = flags.p.or_else(recorded).or(p_c).with_context(|| {
            format!(
                "no published threshold for {name} {model}: give --p, which the threshold example can measure"
            )
        })?;
        let (options, out) = (flags.fit.fisher()?, flags.job.out.as_deref());
        flags.output.check(out)?;
        let job = flags.job.job(flags.lattice, Leath::new(p)?).max_size(flags.max_size).runs(flags.runs);
        let (tally, status) = Runner::new()?.run(&job, out)?;
        flags.output.emit(&fisher_report::report(&tally, &options))?;
        Ok(status)
    })
}
