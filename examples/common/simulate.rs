//! Running a job with progress, signals and a record.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use percolation::ensemble::{Outcome, Progress};
use percolation::{Growth, Tally, record};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::job_flags::Job;
use super::log;

/// Stops jobs on SIGINT or SIGTERM.
pub struct Runner {
    signal: Arc<AtomicUsize>,
}

impl Runner {
    pub fn new() -> Result<Self> {
        let (signal, interrupted) = (Arc::default(), Arc::new(AtomicBool::new(false)));
        // A second Ctrl-C does not wait.
        flag::register_conditional_default(SIGINT, Arc::clone(&interrupted))?;
        flag::register(SIGINT, interrupted)?;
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

    /// The tally, and the exit status to end with: that of the signal, if one stopped the job.
    pub fn run<G: Growth + Sync>(&self, job: &Job<G>, out: Option<&Path>) -> Result<(Tally, ExitCode)> {
        let plan = job.plan()?;
        let (path, megabytes) =
            (if plan.tuned { "tuned" } else { "general" }, plan.bytes_per_thread.div_ceil(1_000_000));
        let mut meter =
            Meter::new(format!("{path} path, {} thread(s), up to {megabytes} MB each", plan.threads));
        let mut watch = |progress| {
            meter.show(progress);
            if self.signalled().is_none() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let (tally, outcome) = match out {
            Some(path) => record::run(job, path, watch)?,
            None => {
                let mut tally = job.empty_tally()?;
                let outcome = job.resume(&mut tally, |progress, _| watch(progress))?;
                (tally, outcome)
            }
        };
        drop(meter);
        if outcome == Outcome::Finished {
            return Ok((tally, ExitCode::SUCCESS));
        }
        let kept =
            out.map_or("use --out to keep such runs".into(), |path| format!("saved in {}", path.display()));
        log(format_args!("stopped by a signal after {} runs; {kept}", tally.runs()));
        Ok((tally, self.signalled().unwrap_or(ExitCode::FAILURE)))
    }
}

/// A bar on a terminal, and plain lines in a log.
struct Meter {
    /// Shown once the job has started, so that a refusal is the only line.
    heading: Option<String>,
    bar: ProgressBar,
    start: Instant,
    next_line: Duration,
    finished: bool,
}

impl Meter {
    fn new(heading: String) -> Self {
        Self {
            heading: Some(heading),
            bar: ProgressBar::hidden(),
            start: Instant::now(),
            next_line: Duration::from_secs(2),
            finished: false,
        }
    }

    fn show(&mut self, Progress { done, total, .. }: Progress) {
        if let Some(heading) = self.heading.take() {
            log(if done == 0 { heading } else { format!("{heading}; resuming with {done} runs done") });
            if std::io::stderr().is_terminal() {
                let style =
                    ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} runs, {eta} left");
                self.bar = ProgressBar::new(total)
                    .with_style(style.expect("the template is valid"))
                    .with_position(done);
                self.bar.reset_eta();
            }
        }
        self.bar.set_position(done);
        let elapsed = self.start.elapsed();
        if self.bar.is_hidden() && !self.finished && (elapsed >= self.next_line || done == total) {
            log(format_args!("{done}/{total} runs after {:.0} s", elapsed.as_secs_f64()));
            // Ever rarer, so that a job of weeks leaves a short log.
            self.next_line = elapsed + (elapsed / 2).clamp(Duration::from_secs(2), Duration::from_secs(600));
            self.finished = done == total;
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
