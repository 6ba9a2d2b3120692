//! Adds up the records of one job or search and fits them, without simulating.
//!
//!     cargo run --release --example merge -- a.json b.json

mod common;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, ensure};
use common::fit_flags::FitFlags;
use common::log;
use common::output::OutputFlags;
use percolation::Tally;
use percolation::ensemble::Measure;
use percolation::record::{self, Cause, RecordError};
use percolation::report::Report;
use percolation::search::Evidence;

/// More records than this are merged in batches, so that they need not all be in memory.
const BATCH: usize = 300;

/// Adds up the records of one job or search and fits them, without simulating
#[derive(clap::Parser)]
#[command(name = "merge", version, allow_negative_numbers = true)]
struct Flags {
    /// Records that differ at most in shard and seed, finished or not; a folder stands for its shard-*.json
    #[arg(required = true)]
    records: Vec<PathBuf>,
    /// Write the merged record
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    fit: FitFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn main() -> ExitCode {
    common::main(|flags: Flags| {
        flags.output.check(flags.out.as_deref().as_slice())?;
        let paths = flags.records.iter().map(|path| records_in(path)).collect::<Result<Vec<_>>>()?.concat();
        let is_a_search = matches!(record::read(&paths[0]), Err(RecordError { cause: Cause::ASearch, .. }));
        flags.output.emit(&if is_a_search { searches(&flags, &paths) } else { jobs(&flags, &paths) }?)?;
        Ok(ExitCode::SUCCESS)
    })
}

fn records_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut shards: Vec<PathBuf> = entries.with_context(|| format!("{}: cannot read", path.display()))?;
    shards.retain(|shard| {
        shard
            .file_name()
            .and_then(|name| name.to_str())
            .is_some_and(|name| name.starts_with("shard-") && name.ends_with(".json"))
    });
    shards.sort();
    ensure!(!shards.is_empty(), "{}: a folder, with no shard-*.json in it", path.display());
    Ok(shards)
}

fn jobs(flags: &Flags, paths: &[PathBuf]) -> Result<Report> {
    let mut listed = 0;
    let mut read = |path: &Path| record::read(path).inspect(|tally| listed += tally.runs());
    let tally = merge(paths, &mut read, |tallies| Tally::merge(tallies.iter().copied()))?;
    let report = match tally.job().measure() {
        Measure::Ratio => Report::threshold(&tally, &flags.fit.threshold()?),
        Measure::Survival => Report::fisher(&tally, &flags.fit.fisher()?),
        _ => Report::tally(&tally),
    };
    for path in flags.out.iter() {
        record::write(path, &tally)?;
    }
    if listed > tally.runs() {
        log(format_args!("note: {} runs are in more than one record, and count once", listed - tally.runs()));
    }
    Ok(report)
}

fn searches(flags: &Flags, paths: &[PathBuf]) -> Result<Report> {
    ensure!(
        !flags.fit.are_given(),
        "a search chooses its own fit, so the flags for a fit do not apply to its record"
    );
    let evidence =
        merge(paths, &mut |path| Evidence::read(path), |all| Evidence::merge(all.iter().copied()))?;
    for path in flags.out.iter() {
        evidence.write(path)?;
    }
    Ok(Report::search(&evidence))
}

fn merge<T>(
    paths: &[PathBuf],
    read: &mut dyn FnMut(&Path) -> Result<T, RecordError>,
    add: fn(&[&T]) -> percolation::Result<T>,
) -> Result<T> {
    let batches = Vec::from_iter(paths.chunks(paths.len().div_ceil(BATCH)));
    let each =
        |batch: &&[PathBuf]| if let [path] = batch { Ok(read(path)?) } else { merge(batch, read, add) };
    let parts = batches.iter().map(each).collect::<Result<Vec<T>>>()?;
    add(&Vec::from_iter(&parts)).map_err(|error| {
        // Name two files that clash by themselves, if there are any.
        let mut pairs = (0..parts.len()).flat_map(|i| (i + 1..parts.len()).map(move |j| (i, j)));
        match pairs.find_map(|(i, j)| Some((i, j, add(&[&parts[i], &parts[j]]).err()?))) {
            Some((i, j, error)) => {
                anyhow!("{} and {}: {error}", batches[i][0].display(), batches[j][0].display())
            }
            None => error.into(),
        }
    })
}
