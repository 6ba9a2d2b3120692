//! Adds up the records of one job and fits them, without simulating.
//!
//!     cargo run --release --example merge -- a.json b.json

mod common;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use common::fit_flags::FitFlags;
use common::report::{OutputFlags, check_writable};
use common::{fisher_report, log, threshold_report};
use percolation::ensemble::{Measure, Point};
use percolation::{Tally, record};

/// Adds up the records of one job and fits them, without simulating
#[derive(clap::Parser)]
#[command(name = "merge", version, allow_negative_numbers = true)]
struct Flags {
    /// Records that differ at most in shard and seed, finished or not
    #[arg(required = true)]
    records: Vec<PathBuf>,
    /// Write the merged record
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the points as size,value,error
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    fit: FitFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn main() -> ExitCode {
    common::main(|flags: Flags| {
        flags.output.check(flags.out.as_deref())?;
        flags.csv.iter().try_for_each(|path| check_writable(path, flags.out.as_deref()))?;
        let tally = merge(&flags.records)?;
        let report = match tally.job().measure() {
            Measure::Survival => fisher_report::report(&tally, &flags.fit.fisher()?),
            _ => threshold_report::report(&tally, &flags.fit.threshold()?),
        };
        flags.out.iter().try_for_each(|path| record::write(path, &tally))?;
        flags.csv.iter().try_for_each(|path| write_csv(path, &tally))?;
        flags.output.emit(&report)?;
        Ok(ExitCode::SUCCESS)
    })
}

fn merge(paths: &[PathBuf]) -> Result<Tally> {
    let tallies = paths.iter().map(record::read).collect::<Result<Vec<_>, _>>()?;
    let merged = Tally::merge(&tallies).map_err(|error| {
        // Name two files that clash by themselves, if there are any.
        let pairs = (0..paths.len()).flat_map(|i| (i + 1..paths.len()).map(move |j| (i, j)));
        let clash = |(i, j): (usize, usize)| Some((i, j, Tally::merge([&tallies[i], &tallies[j]]).err()?));
        match pairs.take(100_000).find_map(clash) {
            Some((i, j, error)) => {
                anyhow::anyhow!("{} and {}: {error}", paths[i].display(), paths[j].display())
            }
            None => error.into(),
        }
    })?;
    let repeated = tallies.iter().map(Tally::runs).sum::<u64>() - merged.runs();
    if repeated > 0 {
        log(format_args!("note: {repeated} runs are in more than one record, and count once"));
    }
    Ok(merged)
}

fn write_csv(path: &Path, tally: &Tally) -> Result<()> {
    let row = |point: &Point| format!("{},{},{}\n", point.size, point.value, point.error);
    let rows: String = tally.points().iter().map(row).collect();
    std::fs::write(path, format!("size,value,error\n{rows}"))
        .with_context(|| format!("{}: cannot write", path.display()))
}
