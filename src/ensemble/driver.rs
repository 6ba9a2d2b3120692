//! Handing runs to threads, and their results back to the caller's thread.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::run_set::{RunSet, Stretch};
use crate::stop::{Halt, Stop};
use crate::{Error, Result};

/// The longest wait between two reports of progress.
const HEARTBEAT: Duration = Duration::from_millis(100);
/// Threads take runs in chunks that last about this long.
const CHUNK_TIME: Duration = Duration::from_millis(10);

/// How far a job has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Runs done, those of an earlier sitting included.
    pub done: u64,
    /// Runs that will be done when the job or shard is finished.
    pub total: u64,
}

/// Writes, say, `120/400 runs`.
impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{} runs", self.done, self.total)
    }
}

/// Why an ensemble returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Every run of the job or shard is done.
    Finished,
    /// The progress callback asked to stop. Runs that were under way are dropped whole.
    Stopped,
}

/// What one thread does with a stretch of runs.
pub(crate) type Worker<'a, T> = Box<dyn FnMut(Stretch, &Stop) -> Result<T, Halt> + 'a>;

/// The result of a stretch of runs. Chunks are numbered in the order of their runs.
pub(super) struct Chunk<T> {
    pub number: u64,
    pub runs: Stretch,
    pub result: T,
}

struct Queue {
    stretches: VecDeque<Stretch>,
    left: u64,
    taken: u64,
    threads: u64,
}

impl Queue {
    fn take(&mut self, wanted: u64) -> Option<(u64, Stretch)> {
        let front = self.stretches.front_mut()?;
        // Chunks shrink toward the end, so that the threads finish together.
        let count = wanted.min(self.left / (2 * self.threads)).clamp(1, front.count);
        let chunk = Stretch { count, ..*front };
        (front.first, front.count) = (front.first + count * front.step, front.count - count);
        if front.count == 0 {
            self.stretches.pop_front();
        }
        self.left -= count;
        self.taken += 1;
        Some((self.taken - 1, chunk))
    }
}

/// Stops the other threads if this one unwinds, so that a panic in a user's code surfaces at once.
struct StopOnPanic<'a>(&'a Stop);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.raise();
        }
    }
}

/// Does the runs of `todo` with one worker per thread. `receive` gets the finished chunks on the
/// calling thread: first none, then whatever has come in, at least every [`HEARTBEAT`].
pub(super) fn drive<'a, T: Send>(
    threads: usize,
    todo: &RunSet,
    new_worker: &(dyn Fn() -> Result<Worker<'a, T>> + Sync),
    receive: &mut dyn FnMut(Vec<Chunk<T>>) -> Result<ControlFlow<()>>,
) -> Result<Outcome> {
    let mut left = todo.len();
    if receive(Vec::new())?.is_continue() && left > 0 {
        let threads = threads.min(left.try_into().unwrap_or(usize::MAX));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
        let queue = Mutex::new(Queue {
            stretches: todo.stretches().collect(),
            left,
            taken: 0,
            threads: threads as u64,
        });
        let queue = &queue;
        let stop = &Stop::default();
        let (sender, inbox) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn_broadcast(move |_, _| {
                let _guard = StopOnPanic(stop);
                if let Err(Halt::Failed(error)) =
                    work(queue, new_worker, stop, |chunk| drop(sender.send(Ok(chunk))))
                {
                    drop(sender.send(Err(error)));
                }
            });
            let _guard = StopOnPanic(stop);
            let mut listen = || loop {
                let first = match inbox.recv_timeout(HEARTBEAT) {
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                    message => message.ok(),
                };
                let chunks: Vec<Chunk<T>> =
                    first.into_iter().chain(inbox.try_iter()).collect::<Result<_>>()?;
                left -= chunks.iter().map(|chunk| chunk.runs.count).sum::<u64>();
                if receive(chunks)?.is_break() {
                    stop.raise();
                }
            };
            listen().inspect_err(|_: &Error| stop.raise())
        })?;
    }
    Ok(if left == 0 { Outcome::Finished } else { Outcome::Stopped })
}

/// As [`drive`], for workers that give a result for each run. `keep` gets those in the order of the runs.
pub(crate) fn drive_in_order<'a, T: Send>(
    threads: usize,
    todo: &RunSet,
    new_worker: &(dyn Fn() -> Result<Worker<'a, Vec<T>>> + Sync),
    mut keep: impl FnMut(T) -> Result<()>,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Outcome> {
    let (mut early, mut next, mut done) = (BTreeMap::new(), 0, 0);
    drive(threads, todo, new_worker, &mut |chunks| {
        early.extend(chunks.into_iter().map(|chunk| (chunk.number, chunk.result)));
        while let Some(results) = early.remove(&next) {
            (next, done) = (next + 1, done + results.len() as u64);
            results.into_iter().try_for_each(&mut keep)?;
        }
        Ok(progress(Progress { done, total: todo.len() }))
    })
}

fn work<'a, T>(
    queue: &Mutex<Queue>,
    new_worker: &(dyn Fn() -> Result<Worker<'a, T>> + Sync),
    stop: &Stop,
    send: impl Fn(Chunk<T>),
) -> Result<(), Halt> {
    let (mut worker, mut wanted) = (new_worker()?, 1);
    loop {
        stop.check()?;
        let next = queue.lock().unwrap_or_else(PoisonError::into_inner).take(wanted);
        let Some((number, runs)) = next else { return Ok(()) };
        let start = Instant::now();
        send(Chunk { number, runs, result: worker(runs, stop)? });
        wanted = if start.elapsed() < CHUNK_TIME { 2 * runs.count } else { runs.count.div_ceil(2) };
    }
}
