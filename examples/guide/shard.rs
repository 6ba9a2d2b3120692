use percolation::{Periodic, Search, Site};

fn from_slurm(name: &str) -> Option<u64> {
    std::env::var(name).ok()?.parse().ok()
}

fn main() -> percolation::Result<()> {
    let task = from_slurm("SLURM_ARRAY_TASK_ID").unwrap_or(0);
    let tasks = from_slurm("SLURM_ARRAY_TASK_COUNT").unwrap_or(1);
    let search = Search::new(Periodic::hypercubic(7)?, Site).error(1e-5);
    search.shard(task, tasks).record(format!("shard-{task}.json")).gather()?;
    Ok(())
}
