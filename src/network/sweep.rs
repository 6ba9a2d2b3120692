//! Ordinary percolation on a finite graph, at every p at once (Newman & Ziff 2001).

use std::fmt;
use std::ops::ControlFlow;

use super::sweeper::{Room, Sweeper};
use crate::ensemble::driver::{self, Worker};
use crate::ensemble::run_set::RunSet;
use crate::ensemble::{Outcome, Progress, threads_that_fit};
use crate::limits::{MAX_PROBABILITIES, MAX_RUNS};
use crate::{Error, Field, Graph, Model, Quantity, Result};

/// Sweeps that occupy a graph's sites or edges one by one in random order.
///
/// Each sweep is averaged over the binomial law of the number occupied, which gives its value at
/// each p, and the errors come from the scatter of those values between sweeps. A seed fixes the
/// result, whatever the threads.
///
/// ```
/// use percolation::{Bond, Graph, network::Sweep};
///
/// let chain = Graph::from_edges(3, [(0, 1), (1, 2)])?;
/// let swept = Sweep::new(&chain, Bond).inlets([0]).outlets([2]).probabilities([0.3]).run()?;
/// assert!((swept.spanning[0].value - 0.3 * 0.3).abs() < 1e-12);
/// # Ok::<(), percolation::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep<'a> {
    graph: &'a Graph,
    model: Model,
    inlets: Vec<usize>,
    outlets: Vec<usize>,
    probabilities: Vec<f64>,
    runs: u64,
    seed: u64,
    threads: Option<usize>,
}

/// The result of a [`Sweep`]. Each list follows its probabilities, and sizes count sites.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Swept {
    /// The number of sweeps done.
    pub runs: u64,
    /// The largest cluster's share of all the sites.
    pub largest: Vec<Mean>,
    /// Σs²/Σs over all clusters but the largest, or 0 if there is no other: the mean size of the
    /// cluster that a site outside the largest is in. It peaks near the threshold.
    pub mean_size: Vec<Mean>,
    /// The chance that a cluster holds both an inlet and an outlet. Empty if there are none.
    pub spanning: Vec<Mean>,
}

/// A mean over sweeps at one p.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Mean {
    /// The chance that a site or edge is occupied.
    pub p: f64,
    /// The mean.
    pub value: f64,
    /// Its standard error; NaN for a single sweep. It cannot allow for events too rare to have been seen.
    pub error: f64,
}

impl<'a> Sweep<'a> {
    /// 1,000 sweeps with seed 1 on all cores, read at p = 0, 0.01, …, 1.
    pub fn new(graph: &'a Graph, model: Model) -> Self {
        let probabilities = (0..=100).map(|percent| f64::from(percent) / 100.0).collect();
        Self {
            graph,
            model,
            inlets: Vec::new(),
            outlets: Vec::new(),
            probabilities,
            runs: 1000,
            seed: 1,
            threads: None,
        }
    }

    /// With [`outlets`](Self::outlets), also measures the chance that a cluster joins any of these
    /// sites to any of those. In the site model they must be occupied like any other site.
    #[must_use]
    pub fn inlets(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { inlets: sites.into_iter().collect(), ..self }
    }

    /// Sets the sites that the [`inlets`](Self::inlets) are to be joined to.
    #[must_use]
    pub fn outlets(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { outlets: sites.into_iter().collect(), ..self }
    }

    /// Reads the sweeps at these p.
    #[must_use]
    pub fn probabilities(self, probabilities: impl IntoIterator<Item = f64>) -> Self {
        Self { probabilities: probabilities.into_iter().take(MAX_PROBABILITIES + 1).collect(), ..self }
    }

    /// Sets the number of sweeps.
    #[must_use]
    pub fn runs(self, runs: u64) -> Self {
        Self { runs, ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Uses at most this many threads.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Does every sweep.
    ///
    /// # Errors
    /// If a setting is out of range, a site does not exist, there are inlets but no outlets or the
    /// reverse, or one sweep does not fit in memory.
    pub fn run(&self) -> Result<Swept> {
        self.run_with(|_| ControlFlow::Continue(())).map(|(swept, _)| swept)
    }

    /// As [`run`](Self::run), with a callback like that of [`Ensemble::resume`](crate::Ensemble::resume).
    /// If it stops the job, the result covers the first [`Swept::runs`] sweeps.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_with(&self, progress: impl FnMut(Progress) -> ControlFlow<()>) -> Result<(Swept, Outcome)> {
        let runs = Quantity::Runs.check(self.runs, 1..=MAX_RUNS)?;
        Quantity::Probabilities.check(self.probabilities.len(), 1..=MAX_PROBABILITIES)?;
        if let Some(&p) = self.probabilities.iter().find(|p| !(0.0..=1.0).contains(*p)) {
            return Err(Error::Probability(p));
        }
        if self.inlets.is_empty() != self.outlets.is_empty() {
            return Err(Error::unsuited("spanning needs both inlets and outlets"));
        }
        let sweeper = Sweeper::new(self.graph, self.model, &self.inlets, &self.outlets, &self.probabilities)?;
        let bytes = 6 * self.graph.site_count() as u64 + (4 + 24) * (sweeper.elements() as u64 + 1);
        let threads = threads_that_fit(self.threads, bytes, None, runs)?;
        let new_worker = || -> Result<Worker<'_, Vec<Vec<[f64; 3]>>>> {
            let (sweeper, mut room) = (&sweeper, Room::new(&sweeper)?);
            Ok(Box::new(move |runs, stop| {
                runs.runs().map(|run| sweeper.sweep(Field::new(self.seed, run), &mut room, stop)).collect()
            }))
        };
        // Welford's running means and sums of squares.
        let (mut moments, mut done) = (vec![[(0.0, 0.0); 3]; self.probabilities.len()], 0);
        let add = |values: Vec<[f64; 3]>| {
            done += 1;
            for ((mean, squares), &value) in moments.as_flattened_mut().iter_mut().zip(values.as_flattened())
            {
                let offset = value - *mean;
                *mean += offset / done as f64;
                *squares += offset * (value - *mean);
            }
            Ok(())
        };
        let outcome =
            driver::drive_in_order(threads, &RunSet::shard(runs, 0, 1), &new_worker, add, progress)?;
        let means = |which: usize, wanted: bool| {
            let mean = |(&p, moments): (&f64, &[(f64, f64); 3])| Mean {
                p,
                value: moments[which].0,
                error: (moments[which].1 / done as f64 / (done - 1) as f64).sqrt(),
            };
            self.probabilities.iter().zip(&moments).filter(|_| wanted && done > 0).map(mean).collect()
        };
        Ok((
            Swept {
                runs: done,
                largest: means(0, true),
                mean_size: means(1, true),
                spanning: means(2, !self.inlets.is_empty()),
            },
            outcome,
        ))
    }
}

/// A table with a row for each p.
impl fmt::Display for Swept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns =
            [("largest", &self.largest), ("mean size", &self.mean_size), ("spanning", &self.spanning)];
        let columns = || columns.iter().filter(|(_, means)| !means.is_empty());
        write!(f, "{:>8}", "p")?;
        columns().try_for_each(|(name, _)| write!(f, " {name:>14} {:>8}", "error"))?;
        self.largest.iter().enumerate().try_for_each(|(row, Mean { p, .. })| {
            write!(f, "\n{p:>8}")?;
            columns().try_for_each(|(_, means)| {
                write!(f, " {:>14.6} {:>8.1e}", means[row].value, means[row].error)
            })
        })
    }
}
