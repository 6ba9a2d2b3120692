//! What Slurm has allotted, to keep to it even on a cluster that does not enforce it.

pub struct Allotment {
    pub threads: Option<usize>,
    pub bytes: Option<u64>,
}

impl Allotment {
    /// `threads` is the user's own choice.
    pub fn new(threads: Option<usize>) -> Self {
        let slurm = |name| {
            // Some are lists, such as `2(x3),1`, whose first number is this node's.
            let text = std::env::var(name).ok()?;
            text.split(['(', ',']).next()?.parse::<usize>().ok().filter(|&number| number > 0)
        };
        let asked = slurm("SLURM_CPUS_PER_TASK");
        // A task that asks for one CPU gets a whole core, and memory for each of its hyperthreads.
        let given = slurm("SLURM_CPUS_ON_NODE")
            .map(|cpus| (cpus / slurm("SLURM_TASKS_PER_NODE").unwrap_or(1)).max(1));
        let mebibytes = slurm("SLURM_MEM_PER_NODE")
            .or_else(|| slurm("SLURM_MEM_PER_CPU")?.checked_mul(given.max(asked)?));
        Self {
            threads: threads.or(asked).or(given),
            bytes: mebibytes.map(|mebibytes| (mebibytes as u64).saturating_mul(1 << 20)),
        }
    }

    /// Hands each limit that there is to its setter.
    pub fn apply<T>(&self, job: T, threads: fn(T, usize) -> T, memory_limit: fn(T, u64) -> T) -> T {
        self.bytes.into_iter().fold(self.threads.into_iter().fold(job, threads), memory_limit)
    }
}
