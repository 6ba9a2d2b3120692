//! An experiment to copy: which weights invasion accepts, and how large its avalanches are. On the
//! Bethe lattice both are known exactly. Put any other lattice in its place.
//!
//!     cargo run --release --example avalanches -- avalanches.svg

mod common;

use std::path::PathBuf;
use std::process::ExitCode;

use common::job_flags::JobFlags;
use common::output::OutputFlags;
use common::runner::Runner;
use percolation::experiment::Experiment;
use percolation::published::Published;
use percolation::report::{Axis, Panel, Report};
use percolation::{Bethe, Bond, Ensemble, Invasion, Model, Tally};

const SIZE: u64 = 20_000;
/// An avalanche starts with a bond heavier than this, and goes on through all the lighter ones.
const LEVEL: f64 = 0.4;
/// The avalanches of each run that are counted, and the largest size that is listed.
const COUNTED: usize = 500;
const LARGEST: usize = 8;

fn experiment(ensemble: Ensemble<Bethe, Model, Invasion>) -> Experiment<'static> {
    ensemble.max_size(SIZE).experiment(&format!("avalanches below {LEVEL}"), |process, sample| {
        let steps = process.take(SIZE as usize).collect::<Result<Vec<_>, _>>()?;
        for step in &steps {
            // Weights are uniform, so each tenth has been offered a tenth of the B bonds weighed.
            let middle = ((10.0 * step.weight()).floor() + 0.5) / 10.0;
            sample.add_at("accepted", middle, 10.0 / process.cluster().weighed() as f64);
        }
        // Bonds before the first heavy one belong to no avalanche.
        for avalanche in steps.chunk_by(|_, next| next.weight() < LEVEL).skip(1).take(COUNTED) {
            sample.add("avalanches", 1.0);
            sample.add("bonds", avalanche.len() as f64);
            if avalanche.len() <= LARGEST {
                sample.add_at("share of each size", avalanche.len() as f64, 1.0 / COUNTED as f64);
            }
        }
        Ok(())
    })
}

/// Measures which weights invasion accepts on the Bethe lattice, and the sizes of its avalanches
#[derive(clap::Parser)]
#[command(name = "avalanches", version)]
struct Flags {
    /// Draw them beside the exact values
    #[arg(value_name = "FILE.svg")]
    figure: Option<PathBuf>,
    /// Clusters to grow, over all shards
    #[arg(long, default_value = "200", value_parser = common::whole_number)]
    runs: u64,
    #[command(flatten)]
    job: JobFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn main() -> ExitCode {
    common::main(|flags: Flags| {
        let out = flags.job.out.as_deref();
        flags.output.check(out.as_slice())?;
        let ensemble = flags.job.apply(Ensemble::new(Bethe::new(3)?, Bond, Invasion).runs(flags.runs));
        let (tally, status) = Runner::new()?.experiment(experiment(ensemble), out)?;
        flags.output.emit(&Report::tally(&tally))?;
        if !flags.output.json {
            // A small shard has too few runs for errors, which is no failure.
            println!("\n{}", compared(&tally).unwrap_or_else(|reason| format!("no comparison: {reason}")));
        }
        if let Some(path) = flags.figure {
            figure(&tally)?.save(path)?;
        }
        Ok(status)
    })
}

fn compared(tally: &Tally) -> percolation::Result<String> {
    let mut rows = vec![(
        "mean".into(),
        tally.jackknife(|mean| mean["bonds"] / mean["avalanches"])?,
        1.0 / (1.0 - 2.0 * LEVEL),
    )];
    for (size, share) in tally.histogram("share of each size")? {
        rows.push((size.to_string(), share, exact_share(size)));
    }
    let mut table = String::from("size    measured     exact");
    for (size, measured, exact) in rows {
        let distance =
            measured.distance_from(&Published::new(exact, 0.0, "the progeny of a branching process"));
        table += &format!("\n{size:<7} {measured:<12} {exact:.5}  {distance:+.1}σ");
    }
    Ok(table)
}

fn figure(tally: &Tally) -> percolation::Result<Report> {
    let sizes = tally.histogram("share of each size")?;
    Ok(Report::figure([
        Panel::new("Acceptance profile", Axis::linear("weight"), Axis::linear("share accepted"))
            .points("measured", tally.histogram("accepted")?)
            .line("as N grows without end", [(0.0, 1.0), (0.5, 1.0), (0.5, 0.0), (1.0, 0.0)]),
        Panel::new("Avalanches", Axis::log("size"), Axis::log("share"))
            .points("measured", &sizes)
            .line("exact", sizes.iter().map(|&(size, _)| (size, exact_share(size)))),
    ]))
}

/// Each bond opens two more, so an avalanche of s bonds is one of Catalan's number of binary trees.
fn exact_share(size: f64) -> f64 {
    let trees: f64 = (2..=size as u32).map(|k| (size + f64::from(k)) / f64::from(k)).product();
    trees * LEVEL.powf(size - 1.0) * (1.0 - LEVEL).powf(size + 1.0)
}
