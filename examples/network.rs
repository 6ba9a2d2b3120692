//! Drains a network from an edge list: breakthrough, trapping and the curve of saturation.
//!
//!     cargo run --release --example network -- pores.csv --inlets 0,1 --outlets 8,9 --trapping

mod common;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, ensure};
use common::output::OutputFlags;
use percolation::network::Drainage;
use percolation::read::{self, SiteTable};
use percolation::report::Report;
use percolation::weighting::Table;
use percolation::{Model, Site};

/// Invades a network from its inlets, through the lightest edge or site first
#[derive(clap::Parser)]
#[command(name = "network", version, allow_negative_numbers = true)]
struct Flags {
    /// Rows of `from to weight`; with a header, also `volume`
    file: PathBuf,
    /// The sites where the invader enters, as the file names them
    #[arg(long, value_delimiter = ',', required = true)]
    inlets: Vec<String>,
    /// The sites where the defender leaves
    #[arg(long, value_delimiter = ',')]
    outlets: Vec<String>,
    /// Leave sites that are cut off from the outlets uninvaded
    #[arg(long, requires = "outlets")]
    trapping: bool,
    /// bond, or site for the weights in --sites
    #[arg(long, default_value = "bond")]
    model: Model,
    /// Rows of `site weight`; with a header, `volume` too or instead
    #[arg(long, value_name = "FILE")]
    sites: Option<PathBuf>,
    #[command(flatten)]
    output: OutputFlags,
}

fn main() -> ExitCode {
    common::main(|flags: Flags| {
        flags
            .output
            .check(&Vec::from_iter(flags.sites.as_deref().into_iter().chain([flags.file.as_path()])))?;
        let network = read::edges(&flags.file)?;
        let sites =
            |names: &[String]| names.iter().map(|name| network.site(name)).collect::<Result<Vec<_>, _>>();
        let site_table = flags.sites.as_ref().map(|path| network.site_table(path)).transpose()?;
        let site_volumes = site_table.as_ref().and_then(SiteTable::volumes);
        let table = if flags.model == Site {
            let needed = "--model site needs --sites FILE, with a weight for each site";
            Table::sites(network.graph(), site_table.as_ref().context(needed)?.weights()?.iter().copied())?
        } else {
            let unused = "--sites has no volumes: add --model site, or head the column `volume`";
            ensure!(site_table.is_none() || site_volumes.is_some(), unused);
            Table::bonds(network.graph(), network.weights()?.iter().copied())?
        };
        let mut drainage = Drainage::new(network.graph(), &table)
            .inlets(sites(&flags.inlets)?)
            .outlets(sites(&flags.outlets)?)
            .trapping(flags.trapping);
        if let Some(volumes) = site_volumes {
            drainage = drainage.site_volumes(volumes);
        }
        if let Some(volumes) = network.volumes() {
            drainage = drainage.edge_volumes(volumes);
        }
        let drained = drainage.run()?;
        flags.output.emit(&Report::drainage(&drained).of_network(&network))?;
        Ok(ExitCode::SUCCESS)
    })
}
