//! All that a search does with the user's types, so that the rest is compiled once.

use std::ops::ControlFlow;

use super::Settings;
use super::pilot::{self, Heaviest};
use crate::ensemble::{Measure, Outcome, Progress};
use crate::{Ensemble, Growth, Invasion, Lattice, Leath, Periodic, Result, Tally, Token, Weighting};

/// One ensemble on the search's lattice and weights.
pub(super) struct Task {
    pub measure: Measure,
    /// That of Leath growth, or `None` for invasion.
    pub p: Option<f64>,
    pub sizes: Vec<u64>,
    pub seed: u64,
    pub runs: u64,
    pub shard: (u64, u64),
}

pub(super) type Watch<'a> = &'a mut dyn FnMut(Progress, &Tally) -> ControlFlow<()>;

pub(super) trait Simulator {
    fn periodic(&self) -> Option<&Periodic>;

    fn is_tuned(&self) -> bool;

    /// The most neighbours that a site is known to have.
    fn coordination(&self) -> u64;

    fn empty_tally(&self, task: &Task) -> Result<Tally>;

    fn resume(&self, task: &Task, tally: &mut Tally, watch: Watch<'_>) -> Result<Outcome>;

    /// Invades to the task's last size, unless `go_on` says to stop.
    fn heaviest(
        &self,
        task: &Task,
        go_on: &mut dyn FnMut() -> ControlFlow<()>,
    ) -> Result<Option<Vec<Heaviest>>>;
}

pub(super) struct Medium<'a, L, W> {
    pub lattice: &'a L,
    pub weighting: &'a W,
    pub settings: &'a Settings,
}

impl<L: Lattice + Sync, W: Weighting<L::Site> + Clone + Sync> Medium<'_, L, W> {
    fn ensemble(&self, task: &Task) -> Result<Ensemble<&L, W, Box<dyn Growth + Sync>>> {
        let growth: Box<dyn Growth + Sync> = match task.p {
            Some(p) => Box::new(Leath::below(p)?),
            None => Box::new(Invasion),
        };
        let ensemble = Ensemble::new(self.lattice, self.weighting.clone(), growth).measure(task.measure);
        let ensemble = ensemble
            .sizes(task.sizes.clone())
            .seed(task.seed)
            .runs(task.runs)
            .shard(task.shard.0, task.shard.1);
        let ensemble = self.settings.threads.into_iter().fold(ensemble, Ensemble::threads);
        Ok(self.settings.memory_limit.into_iter().fold(ensemble, Ensemble::memory_limit))
    }
}

impl<L: Lattice + Sync, W: Weighting<L::Site> + Clone + Sync> Simulator for Medium<'_, L, W> {
    fn periodic(&self) -> Option<&Periodic> {
        self.lattice.as_periodic()
    }

    fn is_tuned(&self) -> bool {
        self.periodic().is_some() && self.weighting.is_field(Token)
    }

    fn coordination(&self) -> u64 {
        crate::process::coordination(self.lattice).max(1) as u64
    }

    fn empty_tally(&self, task: &Task) -> Result<Tally> {
        self.ensemble(task)?.empty_tally()
    }

    fn resume(&self, task: &Task, tally: &mut Tally, watch: Watch<'_>) -> Result<Outcome> {
        self.ensemble(task)?.resume(tally, watch)
    }

    fn heaviest(
        &self,
        task: &Task,
        go_on: &mut dyn FnMut() -> ControlFlow<()>,
    ) -> Result<Option<Vec<Heaviest>>> {
        let size = task.sizes[task.sizes.len() - 1];
        let (runs, outcome) = self.ensemble(task)?.map_with(
            |process, stop| pilot::heaviest(&mut process.map(|step| Ok(step?.weight())), size, stop),
            |_| go_on(),
        )?;
        Ok((outcome == Outcome::Finished).then_some(runs))
    }
}
