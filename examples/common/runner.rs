//! Running a job with progress, signals and a record.

use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Instant;

use anyhow::Result;
use percolation::ensemble::{Outcome, Progress};
use percolation::experiment::Experiment;
use percolation::network::{Sweep, Swept};
use percolation::search::Evidence;
use percolation::{Lattice, Search, Tally, Weighting, record};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use super::job_flags::Job;
use super::log;
use super::meter::{RunMeter, SearchMeter};

/// Interrupts this close together are one: `timeout` sends its signal to the program and to its group.
const ECHO_MILLISECONDS: u64 = 500;

/// Stops jobs on SIGINT or SIGTERM.
pub struct Runner {
    signal: Arc<AtomicUsize>,
}

impl Runner {
    pub fn new() -> Result<Self> {
        let signal = Arc::default();
        let start = Instant::now();
        let first = AtomicU64::new(u64::MAX);
        let end_on_second = move || {
            let now = start.elapsed().as_millis() as u64;
            if now.saturating_sub(first.fetch_min(now, Ordering::Relaxed)) > ECHO_MILLISECONDS {
                drop(low_level::emulate_default_handler(SIGINT));
            }
        };
        // SAFETY: the handler reads the clock, updates an atomic and may raise the signal again. All
        // three are allowed in a signal handler, and none allocates or locks.
        unsafe { low_level::register(SIGINT, end_on_second) }?;
        for number in [SIGINT, SIGTERM] {
            flag::register_usize(number, Arc::clone(&signal), number as usize)?;
        }
        // A limit on file size should be a write error like any other.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(Self { signal })
    }

    /// The exit status for the signal that has come, if one has.
    pub fn signalled(&self) -> Option<ExitCode> {
        let number = self.signal.load(Ordering::Relaxed);
        (number != 0).then(|| ExitCode::from(128 + number as u8))
    }

    pub fn flow(&self) -> ControlFlow<()> {
        if self.signalled().is_none() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    /// The tally, and the exit status to end with: that of the signal, if one stopped the job.
    pub fn run(&self, job: &Job<'_>, out: Option<&Path>) -> Result<(Tally, ExitCode)> {
        let plan = job.plan()?;
        let path = plan.path;
        let megabytes = plan.bytes_per_thread.div_ceil(1_000_000);
        let mut watch =
            self.watching(format!("{path} path, {} thread(s), up to {megabytes} MB each", plan.threads));
        let (tally, outcome) = match out {
            Some(path) => record::run(job, path, watch)?,
            None => {
                let mut tally = job.empty_tally()?;
                let outcome = job.resume(&mut tally, move |progress, _| watch(progress))?;
                (tally, outcome)
            }
        };
        let status = self.status(outcome, tally.runs(), &kept(out));
        Ok((tally, status))
    }

    /// As [`run`](Self::run). `out` is the search's record, if it has one.
    pub fn search<L: Lattice + Sync, W: Weighting<L::Site> + Clone + Sync>(
        &self,
        search: &Search<L, W>,
        out: Option<&Path>,
    ) -> Result<(Evidence, ExitCode)> {
        let mut meter = SearchMeter::default();
        let (evidence, outcome) = search.gather_with(move |status| {
            meter.show(status);
            self.flow()
        })?;
        let status = self.status(outcome, evidence.tallies().map(Tally::runs).sum(), &kept(out));
        Ok((evidence, status))
    }

    /// As [`run`](Self::run).
    pub fn experiment(
        &self,
        mut experiment: Experiment<'_>,
        out: Option<&Path>,
    ) -> Result<(Tally, ExitCode)> {
        if let Some(path) = out {
            experiment = experiment.record(path);
        }
        let (tally, outcome) = experiment.run_with(self.watching("experimenting".into()))?;
        let status = self.status(outcome, tally.runs(), &kept(out));
        Ok((tally, status))
    }

    pub fn sweep(&self, sweep: &Sweep<'_>) -> Result<(Swept, ExitCode)> {
        let (swept, outcome) = sweep.run_with(self.watching("sweeping".into()))?;
        let status = self.status(outcome, swept.runs, "the result covers those");
        Ok((swept, status))
    }

    fn watching(&self, heading: String) -> impl FnMut(Progress) -> ControlFlow<()> {
        let mut meter = RunMeter::new(heading);
        move |progress| {
            meter.show(progress);
            self.flow()
        }
    }

    fn status(&self, outcome: Outcome, runs: u64, fate: &str) -> ExitCode {
        if outcome == Outcome::Finished {
            return ExitCode::SUCCESS;
        }
        log(format_args!("stopped by a signal after {runs} runs; {fate}"));
        self.signalled().unwrap_or(ExitCode::FAILURE)
    }
}

fn kept(out: Option<&Path>) -> String {
    out.map_or("use --out to keep such runs".into(), |path| format!("saved in {}", path.display()))
}
