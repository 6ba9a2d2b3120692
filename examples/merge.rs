//! Adds up the records of one job or search and fits them, without simulating.
//!
//!     cargo run --release --example merge -- a.json b.json

mod common;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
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
        let mut paths = Vec::new();
        for path in &flags.records {
            paths.extend(records_in(path)?);
        }
        let is_a_search = matches!(record::read(&paths[0]), Err(RecordError { cause: Cause::ASearch, .. }));
        let report = if is_a_search { searches(&flags, &paths)? } else { jobs(&flags, &paths)? };
        flags.output.emit(&report)?;
        Ok(ExitCode::SUCCESS)
    })
}

fn records_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let cannot_read = || format!("{}: cannot read", path.display());
    let mut shards = Vec::new();
    for entry in path.read_dir().with_context(cannot_read)? {
        let entry = entry.with_context(cannot_read)?;
        let name = entry.file_name().into_string().unwrap_or_default();
        if name.starts_with("shard-") && name.ends_with(".json") {
            shards.push(entry.path());
        }
    }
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
    if let Some(path) = &flags.out {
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
    if let Some(path) = &flags.out {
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
    let mut parts = Vec::new();
    for batch in &batches {
        parts.push(if let [path] = batch { read(path)? } else { merge(batch, read, add)? });
    }
    let error = match add(&Vec::from_iter(&parts)) {
        Ok(sum) => return Ok(sum),
        Err(error) => error,
    };
    // Name two files that clash by themselves, if there are any.
    for i in 0..parts.len() {
        for j in i + 1..parts.len() {
            if let Err(error) = add(&[&parts[i], &parts[j]]) {
                bail!("{} and {}: {error}", batches[i][0].display(), batches[j][0].display());
            }
        }
    }
    Err(error.into())
}
