//! Version 1 of the record format. Integers that may pass 2⁵³ are decimal strings.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Cause, VERSION, text};
use crate::ensemble::run_set::{RunSet, Stretch};
use crate::ensemble::sums::Sums;
use crate::ensemble::tally::Runs;
use crate::ensemble::{Job, check_sizes};
use crate::limits::{MAX_RUNS, MAX_SHARDS};
use crate::{Leath, Quantity, Tally};

const FORMAT: &str = "percolation-record";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Record {
    format: String,
    version: u64,
    job: StoredJob,
    runs: Vec<StoredRuns>,
    sums: Sums,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    checksum: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredJob {
    lattice: String,
    model: String,
    weights: String,
    growth: String,
    p: Option<f64>,
    field_version: u32,
    fingerprint: String,
    sizes: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredRuns {
    seed: String,
    planned: u64,
    done: Vec<StoredStretch>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStretch {
    first: u64,
    step: u64,
    count: u64,
}

pub(super) fn encode(tally: &Tally) -> String {
    let Job { lattice, model, weights, growth, p, sizes, field_version, fingerprint, .. } = tally.job.clone();
    let (model, fingerprint) = (model.to_string(), format!("{fingerprint:016x}"));
    let stretch = |Stretch { first, step, count }| StoredStretch { first, step, count };
    let runs = |(seed, runs): (&u64, &Runs)| StoredRuns {
        seed: seed.to_string(),
        planned: runs.planned,
        done: runs.done.stretches().map(stretch).collect(),
    };
    let mut record = Record {
        format: FORMAT.into(),
        version: tally.sums.format(),
        job: StoredJob { lattice, model, weights, growth, p, field_version, fingerprint, sizes },
        runs: tally.seeds.iter().map(runs).collect(),
        sums: tally.sums.clone(),
        checksum: None,
    };
    record.checksum = Some(text::checksum(&serde_json::to_value(&record).expect("a record is plain data")));
    serde_json::to_string_pretty(&record).expect("a record is plain data") + "\n"
}

pub(super) fn decode(bytes: &[u8]) -> Result<Tally, Cause> {
    let mut value = text::parse(bytes)?;
    if value["format"] != FORMAT {
        return Err(Cause::Foreign(format!("it lacks \"format\": \"{FORMAT}\"")));
    }
    // Before the checksum, which a later version may define differently.
    if let Some(version) = value["version"].as_u64().filter(|&version| version > VERSION) {
        return Err(Cause::Newer { version });
    }
    let stated = value.as_object_mut().and_then(|record| record.remove("checksum"));
    if stated != Some(Value::String(text::checksum(&value))) {
        return Err(Cause::Edited);
    }
    restore(value).map_err(|error| Cause::Invalid(error.to_string()))
}

type Checked<T> = Result<T, Box<dyn std::error::Error>>;

fn require(holds: bool, complaint: &str) -> Checked<()> {
    if holds { Ok(()) } else { Err(complaint.into()) }
}

/// Checks all that the rest of the crate relies on, since anyone can recompute a checksum.
fn restore(value: Value) -> Checked<Tally> {
    let Record { version, job, runs, sums, .. } = serde_json::from_value(value)?;
    require(version == VERSION, "there is no such version")?;
    let StoredJob { lattice, model, weights, growth, p, field_version, fingerprint, sizes } = job;
    check_sizes(&sizes)?;
    let p = p.map(Leath::new).transpose()?.map(|leath| leath.p());

    let (mut seeds, mut total) = (BTreeMap::new(), 0);
    for stored in runs {
        let runs = restore_runs(&stored)?;
        total = Quantity::Runs.check(total + runs.done.len(), 0..=MAX_RUNS)?;
        require(seeds.insert(whole(&stored.seed)?, runs).is_none(), "a seed is listed twice")?;
    }
    require(!seeds.is_empty(), "no seed is listed")?;

    sums.check(&sizes, total)?;
    let measure = sums.measure();
    let (model, fingerprint) = (model.parse()?, u64::from_str_radix(&fingerprint, 16)?);
    Ok(Tally {
        job: Job { lattice, model, weights, growth, p, measure, sizes, field_version, fingerprint },
        seeds,
        sums,
    })
}

fn restore_runs(stored: &StoredRuns) -> Checked<Runs> {
    let planned = Quantity::Runs.check(stored.planned, 1..=MAX_RUNS)?;
    let (mut done, mut listed) = (RunSet::default(), 0u64);
    for &StoredStretch { first, step, count } in &stored.done {
        require(step == stored.done[0].step, "the runs of one seed differ in step")?;
        Quantity::Shards.check(step, 1..=MAX_SHARDS)?;
        Quantity::Runs.check(count, 1..=planned)?;
        let stretch = Stretch { first, step, count };
        require(first < planned && stretch.last() < planned, "a run is done that was not planned")?;
        done.add(stretch)?;
        listed = listed.saturating_add(count);
    }
    require(done.len() == listed, "a run is listed twice")?;
    Ok(Runs { planned, done })
}

fn whole<T: FromStr>(decimal: &str) -> Checked<T> {
    decimal.parse().map_err(|_| format!("{decimal:.50?} is not a whole number in range").into())
}
