//! The flags that say what to simulate, and where.

use std::path::PathBuf;

use percolation::{Ensemble, Growth, Model};

use super::lattice::NamedLattice;
use super::whole_number;

pub type Job<G> = Ensemble<NamedLattice, Model, G>;

#[derive(clap::Args)]
pub struct JobFlags {
    /// site or bond
    #[arg(long, default_value = "site")]
    pub model: Model,
    /// Fixes every count
    #[arg(long, default_value = "1", value_parser = whole_number)]
    seed: u64,
    /// At most this many threads [default: the CPUs allotted]
    #[arg(long, value_parser = thread_count)]
    threads: Option<usize>,
    /// Keep a record there while running, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Do only share I (from 0) of N of the runs
    #[arg(long, value_name = "I/N", default_value = "0/1", value_parser = shard)]
    shard: (u64, u64),
}

impl JobFlags {
    pub fn job<G: Growth>(&self, lattice: NamedLattice, growth: G) -> Job<G> {
        let job =
            Ensemble::new(lattice, self.model, growth).seed(self.seed).shard(self.shard.0, self.shard.1);
        within_allotment(job, self.threads)
    }
}

/// Keeps to what Slurm has allotted, even on a cluster that does not enforce it.
pub fn within_allotment<G: Growth>(mut job: Job<G>, threads: Option<usize>) -> Job<G> {
    let slurm = |name| std::env::var(name).ok()?.parse::<usize>().ok().filter(|&number| number > 0);
    let cpus = slurm("SLURM_CPUS_PER_TASK").or_else(|| slurm("SLURM_CPUS_ON_NODE"));
    if let Some(threads) = threads.or(cpus) {
        job = job.threads(threads);
    }
    match slurm("SLURM_MEM_PER_NODE").or_else(|| slurm("SLURM_MEM_PER_CPU")?.checked_mul(cpus?)) {
        Some(mebibytes) => job.memory_limit((mebibytes as u64).saturating_mul(1 << 20)),
        None => job,
    }
}

pub fn thread_count(text: &str) -> Result<usize, String> {
    usize::try_from(whole_number(text)?).map_err(|error| error.to_string())
}

fn shard(text: &str) -> Result<(u64, u64), String> {
    let (index, count) = text.split_once('/').ok_or("expected I/N, such as 0/4")?;
    Ok((whole_number(index)?, whole_number(count)?))
}
