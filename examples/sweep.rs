//! Ordinary percolation at every p, on a graph from an edge list or on a block of a lattice.
//!
//!     cargo run --release --example sweep -- graph.csv --model bond --runs 1000
//!     cargo run --release --example sweep -- --lattice z3 --side 32

mod common;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use common::allotment::Allotment;
use common::job_flags::count;
use common::lattice::LatticeFlags;
use common::network_flags::{NetworkFlags, weights};
use common::output::OutputFlags;
use common::runner::Runner;
use common::whole_number;
use percolation::network::{Block, Sweep};
use percolation::report::Report;
use percolation::{Graph, Lattice, Model, Site};

/// Gives the largest cluster, the mean cluster size and the chance of spanning, against p
#[derive(clap::Parser)]
#[command(name = "sweep", version, allow_negative_numbers = true)]
struct Flags {
    /// Rows of `from to`, or a file that `network` reads; any weights count only for --order
    #[arg(required_unless_present = "side", conflicts_with_all = ["lattice", "net", "component", "shifts", "side", "wrap"])]
    file: Option<PathBuf>,
    #[command(flatten)]
    lattice: LatticeFlags,
    /// In place of a file, a block of --lattice with this many cells along each axis; it is spanned along the first
    #[arg(long, value_name = "L", value_parser = count, conflicts_with_all = ["NetworkFlags"])]
    side: Option<usize>,
    /// Join the block to itself along these axes, counted from 1
    #[arg(long, value_name = "AXES", value_delimiter = ',')]
    wrap: Vec<usize>,
    /// site or bond
    #[arg(long, default_value = "site")]
    model: Model,
    /// Occupy in this order, and at random where it ties; p is then the share occupied
    #[arg(long)]
    order: Option<Order>,
    /// Sweeps to do
    #[arg(long, default_value = "1000", value_parser = whole_number)]
    runs: u64,
    /// Fixes the result
    #[arg(long, default_value = "1", value_parser = whole_number)]
    seed: u64,
    /// Where to read the sweeps [default: 0,0.01,…,1]
    #[arg(long, value_delimiter = ',')]
    p: Vec<f64>,
    /// At most this many threads [default: the CPUs allotted]
    #[arg(long, value_parser = count)]
    threads: Option<usize>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    /// The fewest neighbours first, which is to remove the hubs first; for an edge, the product over its ends
    Degree,
    /// The most neighbours first
    Hubs,
    /// The lightest first
    Weight,
    /// The heaviest first
    Heaviest,
}

fn main() -> ExitCode {
    common::main(|flags: Flags| {
        let mut inputs = flags.network.inputs();
        inputs.extend(flags.file.as_deref().or(Some(flags.lattice.path())));
        flags.output.check(&inputs)?;
        let (report, status) = match (&flags.file, flags.side) {
            (Some(path), _) => of_file(&flags, path)?,
            (None, side) => of_block(&flags, side.context("give a file, or --side")?)?,
        };
        flags.output.emit(&report)?;
        Ok(status)
    })
}

fn of_file(flags: &Flags, path: &Path) -> Result<(Report, ExitCode)> {
    let network = flags.network.read(path, flags.lattice.table.reader(), flags.model)?;
    let weights = || Ok(weights(&network, flags.model)?.to_vec());
    let (report, status) = sweep(flags, network.graph(), flags.network.faces(&network)?, weights)?;
    Ok((report.of_network(&network), status))
}

fn of_block(flags: &Flags, side: usize) -> Result<(Report, ExitCode)> {
    let (any, origin) = flags.lattice.load()?;
    let lattice = any.as_periodic().context("only a periodic lattice has blocks")?;
    let axes = lattice.true_dimension()?;
    ensure!(flags.wrap.iter().all(|axis| (1..=axes).contains(axis)), "--wrap takes axes from 1 to {axes}");
    let block = Block::wrapped(lattice, side, flags.wrap.iter().map(|axis| axis - 1))?;
    let faces = if flags.wrap.contains(&1) { Default::default() } else { block.faces(0)? };
    let (report, status) =
        sweep(flags, block.graph(), faces, || bail!("a block has no weights to order by"))?;
    Ok((origin.tell(report.of_block(&block)), status))
}

fn sweep(
    flags: &Flags,
    graph: &Graph,
    [inlets, outlets]: [Vec<usize>; 2],
    weights: impl FnOnce() -> Result<Vec<f64>>,
) -> Result<(Report, ExitCode)> {
    let mut sweep =
        Sweep::new(graph, flags.model).runs(flags.runs).seed(flags.seed).inlets(inlets).outlets(outlets);
    if let Some(threads) = Allotment::new(flags.threads).threads {
        sweep = sweep.threads(threads);
    }
    if !flags.p.is_empty() {
        sweep = sweep.probabilities(flags.p.iter().copied());
    }
    sweep = match flags.order {
        None => sweep,
        Some(Order::Degree) => sweep.in_order_of(degrees(graph, flags.model)),
        Some(Order::Hubs) => sweep.in_order_of(degrees(graph, flags.model).into_iter().map(|degree| -degree)),
        Some(Order::Weight) => sweep.in_order_of(weights()?),
        Some(Order::Heaviest) => sweep.in_order_of(weights()?.into_iter().map(|weight| -weight)),
    };
    let (swept, status) = Runner::new()?.sweep(&sweep)?;
    Ok((Report::sweep(&swept), status))
}

fn degrees(graph: &Graph, model: Model) -> Vec<f64> {
    let of_sites = Vec::from_iter((0..graph.site_count()).map(|site| graph.neighbours(&site).count() as f64));
    match model {
        Site => of_sites,
        _ => graph.edges().into_iter().map(|(a, b)| of_sites[a] * of_sites[b]).collect(),
    }
}
