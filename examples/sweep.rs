//! Ordinary percolation on a graph from an edge list, at every p.
//!
//!     cargo run --release --example sweep -- graph.csv --model bond --runs 1000

mod common;

use std::path::PathBuf;
use std::process::ExitCode;

use common::allotment::Allotment;
use common::job_flags::thread_count;
use common::output::OutputFlags;
use common::runner::Runner;
use common::whole_number;
use percolation::network::Sweep;
use percolation::report::Report;
use percolation::{Model, read};

/// Gives the largest cluster, the mean cluster size and the chance of spanning, against p
#[derive(clap::Parser)]
#[command(name = "sweep", version, allow_negative_numbers = true)]
struct Flags {
    /// Rows of `from to`; any weights are ignored
    file: PathBuf,
    /// site or bond
    #[arg(long, default_value = "site")]
    model: Model,
    /// Sweeps to do
    #[arg(long, default_value = "1000", value_parser = whole_number)]
    runs: u64,
    /// Fixes the result
    #[arg(long, default_value = "1", value_parser = whole_number)]
    seed: u64,
    /// Where to read the sweeps [default: 0,0.01,…,1]
    #[arg(long, value_delimiter = ',')]
    p: Vec<f64>,
    /// Measure the chance of joining any of these sites to an outlet
    #[arg(long, value_delimiter = ',', requires = "outlets")]
    inlets: Vec<String>,
    /// The outlets
    #[arg(long, value_delimiter = ',', requires = "inlets")]
    outlets: Vec<String>,
    /// At most this many threads [default: the CPUs allotted]
    #[arg(long, value_parser = thread_count)]
    threads: Option<usize>,
    #[command(flatten)]
    output: OutputFlags,
}

fn main() -> ExitCode {
    common::main(|flags: Flags| {
        flags.output.check(&[&flags.file])?;
        let network = read::edges(&flags.file)?;
        let sites =
            |names: &[String]| names.iter().map(|name| network.site(name)).collect::<Result<Vec<_>, _>>();
        let mut sweep = Sweep::new(network.graph(), flags.model).runs(flags.runs).seed(flags.seed);
        sweep = Allotment::new(flags.threads).threads.into_iter().fold(sweep, Sweep::threads);
        sweep = sweep.inlets(sites(&flags.inlets)?).outlets(sites(&flags.outlets)?);
        if !flags.p.is_empty() {
            sweep = sweep.probabilities(flags.p);
        }
        let (swept, status) = Runner::new()?.sweep(&sweep)?;
        flags.output.emit(&Report::sweep(&swept).of_network(&network))?;
        Ok(status)
    })
}
