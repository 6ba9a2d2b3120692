//! Averaging an observable over an ensemble.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::curve::{lower_triangle, place};
use super::driver::{self, Worker};
use super::general::{General, Grower};
use super::run_set::RunSet;
use super::{Curve, Ensemble, Observable, Outcome, Progress, Purpose, Settings};
use crate::store::{Frontier, Set};
use crate::{Error, Field, Growth, Lattice, Result, Weighting};

impl<L, W, G, S, F> Ensemble<L, W, G, S, F>
where
    L: Lattice + Sync,
    W: Weighting<L::Site> + Clone + Sync,
    G: Growth + Sync,
    S: Set + Default,
    F: Frontier + Default,
{
    /// The mean of `observable` at each size, over the runs that reach that size.
    ///
    /// The runs are those of [`run`](Self::run), grown on the general path. They are averaged in
    /// order, so the threads do not change even the last digit.
    ///
    /// # Errors
    /// If the job is refused, a weight or priority is NaN, or the observable is not finite.
    pub fn observe(&self, observable: impl Observable<L> + Clone + Sync) -> Result<Curve> {
        self.observe_with(observable, |_| ControlFlow::Continue(())).map(|(curve, _)| curve)
    }

    /// As [`observe`](Self::observe), with a callback like that of [`resume`](Self::resume). If it
    /// stops the job, the curve holds the first [`Curve::runs`] runs.
    ///
    /// # Errors
    /// As [`observe`](Self::observe).
    pub fn observe_with(
        &self,
        observable: impl Observable<L> + Clone + Sync,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<(Curve, Outcome)> {
        let Settings { seed, runs, shard, shards, .. } = self.settings;
        let (plan, sizes) = self.prepare(Purpose::Observe)?;
        let (sizes, observable, todo) = (&sizes[..], &observable, RunSet::shard(runs, shard, shards));
        let new_worker = || -> Result<Worker<'_, Vec<Vec<f64>>>> {
            let mut general = General::new(self)?;
            Ok(Box::new(move |runs, stop| {
                let read = |run| {
                    let mut observable = observable.clone();
                    general.restart(Field::new(seed, run))?;
                    let mut values = Vec::new();
                    while values.len() < sizes.len() && general.grow_to(sizes[values.len()], stop)? {
                        values.push(observable.measure(&self.lattice, general.process.cluster()));
                    }
                    Ok(values)
                };
                runs.runs().map(read).collect()
            }))
        };
        let (mut moments, mut early, mut next) = (Moments::new(sizes), BTreeMap::new(), 0);
        let outcome = driver::drive(plan.threads, &todo, &new_worker, &mut |chunks| {
            early.extend(chunks.into_iter().map(|chunk| (chunk.number, chunk.result)));
            while let Some(runs) = early.remove(&next) {
                runs.iter().try_for_each(|values| moments.add_run(values))?;
                next += 1;
            }
            Ok(progress(Progress { done: moments.runs, total: todo.len() }))
        })?;
        Ok((moments.curve(), outcome))
    }
}

/// Welford's running means and co-moments. Row i covers the runs that reached size i.
struct Moments<'a> {
    sizes: &'a [u64],
    runs: u64,
    reached: Vec<u64>,
    means: Vec<f64>,
    comoments: Vec<f64>,
}

impl<'a> Moments<'a> {
    fn new(sizes: &'a [u64]) -> Self {
        let zeros = vec![0.0; lower_triangle(sizes.len()).count()];
        Self { sizes, runs: 0, reached: vec![0; sizes.len()], means: zeros.clone(), comoments: zeros }
    }

    fn add_run(&mut self, values: &[f64]) -> Result<()> {
        self.runs += 1;
        for (i, value) in values.iter().enumerate() {
            if !value.is_finite() {
                return Err(Error::NotFinite { size: self.sizes[i] });
            }
            self.reached[i] += 1;
            let offset = value - self.means[place(i, i)];
            for (j, other) in values[..=i].iter().enumerate() {
                let mean = &mut self.means[place(i, j)];
                *mean += (other - *mean) / self.reached[i] as f64;
                self.comoments[place(i, j)] += offset * (other - *mean);
            }
        }
        Ok(())
    }

    fn curve(&self) -> Curve {
        let count = self.reached.partition_point(|&runs| runs > 0);
        let of_means =
            |(i, j)| self.comoments[place(i, j)] / (self.reached[i] - 1) as f64 / self.reached[j] as f64;
        let means = (0..count).map(|i| self.means[place(i, i)]);
        Curve::new(
            self.sizes,
            means,
            lower_triangle(count).map(of_means).collect(),
            self.reached.clone(),
            self.runs,
        )
    }
}
