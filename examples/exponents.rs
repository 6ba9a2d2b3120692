//! Measures p_c, τ, σ, β, γ, ν, d_f and d_min together, with no published threshold or exponent to lean on.
//!
//!     cargo run --release --example exponents -- --lattice fcc3 --time 60

mod common;

use std::process::ExitCode;
use std::time::Duration;

use common::job_flags::{JobFlags, SearchFlags};
use common::lattice::LatticeFlags;
use common::model::ModelFlags;
use common::output::OutputFlags;
use common::runner::Runner;
use percolation::report::Report;

/// Measures the threshold and the critical exponents; for 20 seconds unless told otherwise
#[derive(clap::Parser)]
#[command(name = "exponents", version, allow_negative_numbers = true)]
struct Flags {
    #[command(flatten)]
    lattice: LatticeFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
    /// Search until at least this many Leath clusters are grown, over all shards
    #[arg(long, value_parser = common::whole_number)]
    runs: Option<u64>,
    #[command(flatten)]
    job: JobFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn main() -> ExitCode {
    common::main(|mut flags: Flags| {
        if flags.runs.is_none() && flags.search.error.is_none() {
            flags.search.time.get_or_insert(Duration::from_secs(20));
        }
        let runner = Runner::within(flags.search.time)?;
        let (lattice, origin) = flags.lattice.load()?;
        let (lattice, weights) = flags.model.apply(lattice)?;
        let out = flags.job.out.as_deref();
        flags.output.check(&Vec::from_iter(out.into_iter().chain([flags.lattice.path()])))?;
        let mut search = flags.job.search(lattice, weights, &flags.search).with_exponents();
        if let Some(clusters) = flags.runs {
            search = search.clusters(clusters);
        }
        let (evidence, status) = runner.search(search, out)?;
        flags.output.emit(&origin.tell(Report::search(&evidence)))?;
        Ok(status)
    })
}
