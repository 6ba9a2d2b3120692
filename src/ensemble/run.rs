//! Running an ensemble into a tally.

use std::ops::ControlFlow;

use super::driver::{self, Worker};
use super::general::{General, Grower};
use super::run_set::RunSet;
use super::sums::{Engine, Sums};
use super::tally::Runs;
use super::{Ensemble, Job, Notes, Outcome, Path, Prepared, Progress, Purpose, Settings, Tally};
use crate::batched::{LatticeFeeder, check_purity};
use crate::growth::rule::BuiltIn;
use crate::limits::MAX_RUNS;
use crate::mix::{Lanes, absorb};
use crate::store::{Frontier, Set};
use crate::weighting::Source;
use crate::{Error, Field, Growth, Lattice, Model, Periodic, Quantity, Result, Token, Weighting};

/// Sees each step of a job's progress, and may stop it.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(Progress, &Tally) -> ControlFlow<()>;

impl<L, W, G, S, F> Ensemble<L, W, G, S, F>
where
    L: Lattice + Sync,
    W: Weighting<L::Site> + Clone + Sync,
    G: Growth + Sync,
    S: Set + Default,
    F: Frontier + Default,
{
    /// Does every run.
    ///
    /// # Errors
    /// At once for what [`plan`](Self::plan) refuses. Later if a weight or priority is NaN, or if a
    /// cluster whose ratio N/B is wanted stops short.
    pub fn run(&self) -> Result<Tally> {
        let prepared = self.prepare(Purpose::Tally)?;
        let mut tally = self.tally_of(&prepared)?;
        self.fill(&prepared, &mut tally, &mut |_, _| ControlFlow::Continue(()))?;
        Ok(tally)
    }

    /// A tally of this job with no run done, for [`resume`](Self::resume).
    ///
    /// # Errors
    /// For what [`plan`](Self::plan) refuses, or if one of the first weights is NaN.
    pub fn empty_tally(&self) -> Result<Tally> {
        self.tally_of(&self.prepare(Purpose::Tally)?)
    }

    pub(super) fn tally_of(&self, prepared: &Prepared<'_>) -> Result<Tally> {
        let job = self.job(prepared)?;
        let runs = Runs { planned: self.settings.runs, ..Runs::default() };
        Ok(Tally { sums: job.measure.zero(&job.sizes), job, seeds: [(self.settings.seed, runs)].into() })
    }

    /// Adds to `tally` the runs of this job or shard that it lacks.
    ///
    /// `progress` is called on this thread at the start, whenever runs come in, and at least ten
    /// times a second. It stops the job by returning `Break`. The tally is consistent at every
    /// call and after every return, so it can be saved or resumed.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    /// use percolation::{Ensemble, Invasion, Periodic, Site};
    ///
    /// let ensemble = Ensemble::new(Periodic::hypercubic(4)?, Site, Invasion).max_size(1600).runs(200);
    /// let mut tally = ensemble.empty_tally()?;
    /// ensemble.resume(&mut tally, |progress, _| if progress.done < 50 { Continue(()) } else { Break(()) })?;
    /// ensemble.resume(&mut tally, |_, _| Continue(()))?;
    /// assert_eq!(tally, ensemble.run()?);
    /// # Ok::<(), percolation::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`run`](Self::run), and if `tally` is of another job, seed or shard.
    pub fn resume(
        &self,
        tally: &mut Tally,
        mut progress: impl FnMut(Progress, &Tally) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        let prepared = self.prepare(Purpose::Tally)?;
        let job = self.job(&prepared)?;
        job.check_same(&tally.job)?;
        tally.job.notes.learn(&job.notes);
        self.fill(&prepared, tally, &mut progress)
    }

    /// For a tally that is known to be of this job.
    fn fill(&self, prepared: &Prepared<'_>, tally: &mut Tally, progress: Watch<'_>) -> Result<Outcome> {
        let Prepared { task, plan, sizes } = prepared;
        let substrate = &task.substrate;
        let mut two_way = substrate.periodic.is_some_and(|lattice| lattice.direction().is_none());
        if plan.path == Path::Batched && matches!(substrate.source, Source::Own) {
            // Leath growth meets each edge from the side that `Process` does, but a flood may not.
            let may_differ = substrate.model == Model::Bond && task.p().is_some();
            let mut feeder = LatticeFeeder::new(&self.lattice, &self.weighting);
            two_way &= check_purity(&mut feeder, substrate.model, may_differ)?;
        }
        let new_worker = || self.settings.measure.worker(task, sizes, self.engine(plan.path, two_way)?);
        self.settings.fill(plan.threads, &new_worker, tally, progress)
    }

    fn engine(&self, path: Path, two_way: bool) -> Result<Engine<'_>> {
        Ok(match path {
            Path::Tuned => Engine::Tuned,
            Path::Batched => Engine::Batched {
                feeder: Box::new(LatticeFeeder::new(&self.lattice, &self.weighting)),
                two_way,
            },
            Path::General => Engine::General(Box::new(General::new(self)?)),
        })
    }

    fn job(&self, Prepared { task, sizes, .. }: &Prepared<'_>) -> Result<Job> {
        let leath = self.growth.built_in(Token).and_then(BuiltIn::leath);
        Ok(Job {
            lattice: self.lattice.name(),
            model: self.weighting.model(),
            weights: self.weighting.name(),
            growth: self.growth.name(),
            p: leath.map(|leath| leath.p()),
            measure: self.settings.measure,
            field_version: Field::VERSION,
            fingerprint: self.fingerprint(sizes[sizes.len() - 1])?,
            sizes: sizes.clone(),
            experiment: None,
            cell: self.lattice.as_periodic().and_then(Periodic::own_digest),
            notes: Notes {
                medium: task.substrate.medium.clone(),
                p_error: leath.map_or(0.0, |leath| leath.error),
            },
        })
    }

    /// Records hold this number, so the recipe never changes.
    fn fingerprint(&self, largest: u64) -> Result<u64> {
        let (mut general, mut digest, mut weighed) = (General::new(self)?, 0, 0);
        for run in 0..16 {
            general.restart(Field::new(0, run))?;
            for step in general.process.by_ref().take(largest.min(64) as usize - 1) {
                let step = step?;
                let Lanes { high, low } = step.key().into();
                // Rounded, because a user's `ln` or `exp` may differ in the last place between machines.
                digest =
                    [high, low, (step.weight() as f32).to_bits().into()].into_iter().fold(digest, absorb);
                if weighed + step.weighed() > 1 << 16 {
                    return Ok(digest);
                }
            }
            weighed += general.process.cluster().weighed();
            digest = absorb(digest, weighed);
        }
        Ok(digest)
    }
}

impl Settings {
    pub(super) fn fill<'a>(
        &self,
        threads: usize,
        new_worker: &(dyn Fn() -> Result<Worker<'a, Sums>> + Sync),
        tally: &mut Tally,
        progress: Watch<'_>,
    ) -> Result<Outcome> {
        let Self { seed, runs, .. } = *self;
        let todo = self.left_to_do(tally)?;
        let total = Quantity::Runs.check(tally.runs() + todo.len(), 0..=MAX_RUNS)?;
        let ours = tally.seeds.entry(seed).or_default();
        ours.planned = runs.max(ours.planned);

        let outcome = driver::drive(threads, &todo, new_worker, &mut |chunks| {
            for chunk in chunks {
                tally.sums.add(&chunk.result)?;
                // `left_to_do` has checked that the shards fit together, so this cannot fail.
                tally.seeds.entry(seed).or_default().done.add(chunk.runs)?;
            }
            Ok(progress(Progress { done: tally.runs(), total }, tally))
        });
        tally.seeds.entry(seed).or_default().done.simplify();
        outcome
    }

    fn left_to_do(&self, tally: &Tally) -> Result<RunSet> {
        let Self { seed, runs, shard: (shard, shards), .. } = *self;
        let Some(Runs { done, .. }) = tally.seeds.get(&seed) else {
            let theirs = tally.seeds.keys().map(u64::to_string).collect::<Vec<_>>().join(" and ");
            return Err(Error::Mismatch { field: "seed", ours: seed.to_string(), theirs });
        };
        if let Some(foreign) = done.without(&RunSet::shard(MAX_RUNS, shard, shards))?.stretches().next() {
            let theirs = format!("one with run {}", foreign.first);
            return Err(Error::Mismatch { field: "shard", ours: format!("{shard}/{shards}"), theirs });
        }
        RunSet::shard(runs, shard, shards).without(done)
    }
}
