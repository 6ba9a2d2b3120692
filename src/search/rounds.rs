//! The course of a search: the pilot, then round after round.

use std::ops::ControlFlow;
use std::time::Instant;

use super::evidence::{Evidence, Part, work};
use super::gauge::Gauge;
use super::goal::{Goal, is_settled};
use super::plan::{self, Order, Planner};
use super::settings::{Observer, Settings, Status};
use super::simulator::{Request, Simulator};
use super::survey::Survey;
use super::{method, pilot};
use crate::ensemble::{Measure, Outcome};
use crate::fit::{Finding, NoFit};
use crate::limits::{MAX_RUNS, MAX_SHARDS};
use crate::{Error, Quantity, Result, Tally};

/// Each round doubles the work up to this much, and after that adds a quarter.
const QUICK_WORK: f64 = 2e7;
/// Every shard does the same rounds until they come to this part of its own share.
const COMMON_PART: f64 = 1.0 / 8.0;

pub(super) fn search(
    simulator: &dyn Simulator,
    settings: &Settings,
    start: Instant,
    progress: &mut dyn FnMut(Status) -> ControlFlow<()>,
) -> Result<(Evidence, Outcome)> {
    let goal = settings.goal.checked(&simulator.substrate().medium)?;
    let mut evidence = blank_evidence(simulator, settings, goal)?;
    let run = |evidence: &mut Evidence, observer: Observer<'_>| {
        let gauge = Gauge::new(start, goal);
        Course { simulator, settings, gauge, observer, stopped: false }.run(evidence)
    };
    #[cfg(feature = "record")]
    if let Some(path) = &settings.record {
        return super::stored::keeping(path, evidence, progress, &run);
    }
    let outcome = run(&mut evidence, &mut |status, _| progress(status))?;
    Ok((evidence, outcome))
}

/// Checks the settings and chooses the method.
fn blank_evidence(simulator: &dyn Simulator, settings: &Settings, goal: Goal) -> Result<Evidence> {
    let &Settings { seed, shard: (index, shards), exponents, .. } = settings;
    Quantity::Shards.check(shards, 1..=MAX_SHARDS)?;
    Quantity::ShardIndex.check(index, 0..=shards - 1)?;
    // Records hold this tally, so its size never changes.
    let subject = simulator.empty_tally(&Request::invasions(64, 1, 0))?;
    let dimension = method::dimension(subject.job.medium(), settings.dimension)?;
    if shards > 1 && !goal.has_an_end_in_counts() {
        return Err(Error::unsuited(
            "shards need a target error, or a number of clusters, from which each can reach the same plan",
        ));
    } else if goal.clusters.is_some() && !exponents {
        return Err(Error::unsuited("only a search for exponents ends at a number of clusters"));
    }
    Ok(Evidence {
        subject,
        method: method::choose(simulator.substrate(), dimension, settings.method)?,
        dimension,
        exponents,
        seeds: [seed].into(),
        target: goal.error,
        pilot: None,
        survey: Survey::default(),
        parts: Default::default(),
        shared_work: 0,
    })
}

struct Course<'a, 'o> {
    simulator: &'a dyn Simulator,
    settings: &'a Settings,
    gauge: Gauge,
    observer: Observer<'o>,
    /// By the observer, and not by the clock.
    stopped: bool,
}

impl Course<'_, '_> {
    fn run(mut self, evidence: &mut Evidence) -> Result<Outcome> {
        let mut going = self.report(evidence, None).is_continue() && self.look_around(evidence)?;
        // A record may have been left in mid-round, which could go on for hours with nothing to show.
        drop(self.review(evidence, &Vec::from_iter(evidence.tallies())));
        while going && evidence.verdict().is_none() {
            going = self.finish_round(evidence)? && self.plan_round(evidence)?;
        }
        evidence.aim_at(self.gauge.goal.error);
        Ok(if self.stopped { Outcome::Stopped } else { Outcome::Finished })
    }

    /// Flies the pilot, and surveys the medium. Returns false if it was cut short.
    fn look_around(&mut self, evidence: &mut Evidence) -> Result<bool> {
        let (simulator, seed) = (self.simulator, self.settings.seed);
        if evidence.pilot.is_none() && evidence.verdict().is_none() {
            evidence.pilot = pilot::fly(simulator, seed, &mut || self.report(evidence, None))?;
            if evidence.pilot.is_none() {
                return Ok(false);
            }
        }
        let medium = &simulator.substrate().medium;
        let mut survey = Survey { one_way: medium.variant.one_way, ..Survey::default() };
        // On every start, since a record of an earlier release has had no survey.
        if !medium.is_known() && evidence.verdict().is_none() {
            match simulator.survey(pilot::size(simulator), &mut || self.report(evidence, None))? {
                Some(found) => survey = survey.or(found),
                None => return Ok(false),
            }
        }
        // One-way edges matter only where something was assumed that they break.
        let measures_lengths = evidence.exponents && medium.has_shells();
        survey.one_way &= evidence.dimension.is_some() || measures_lengths;
        evidence.survey = survey;
        Ok(true)
    }

    /// `running` is newer than the part of its seed.
    fn report(&mut self, evidence: &Evidence, running: Option<(u64, &Tally)>) -> ControlFlow<()> {
        let newest = |(&seed, part): (&u64, &'_ Part)| {
            let tally = running.filter(|&(its, _)| its == seed).map_or(&part.tally, |(_, tally)| tally);
            (tally.runs(), tally.work())
        };
        let (runs, work) =
            evidence.parts.iter().map(newest).fold((0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
        let status =
            Status { method: evidence.method, p_c: self.gauge.p_c, left: self.gauge.left(work), runs };
        let current = || {
            let mut current = evidence.clone();
            running.iter().for_each(|&(seed, tally)| {
                _ = current.parts.entry(seed).and_modify(|part| part.tally = tally.clone())
            });
            current
        };
        self.stopped |= (self.observer)(status, &current).is_break();
        if self.stopped || self.gauge.is_up() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Does the runs that are planned and not done. Returns false if it was cut short.
    fn finish_round(&mut self, evidence: &mut Evidence) -> Result<bool> {
        for seed in Vec::from_iter(evidence.parts.keys().copied()) {
            let Part { tally, shared } = &evidence.parts[&seed];
            let (job, runs) = (&tally.job, tally.seeds[&seed].planned);
            if tally.runs() < runs {
                let shard = if *shared { self.settings.shard } else { (0, 1) };
                let request =
                    Request { measure: job.measure, p: job.p, sizes: job.sizes.clone(), seed, runs, shard };
                let (mut part, simulator) = (evidence.parts[&seed].clone(), self.simulator);
                let outcome = simulator.resume(&request, &mut part.tally, &mut |_, tally| {
                    self.report(evidence, Some((seed, tally)))
                });
                evidence.parts.insert(seed, part);
                if outcome? == Outcome::Stopped {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn review(&mut self, evidence: &Evidence, tallies: &[&Tally]) -> Result<Finding, NoFit> {
        let found = evidence.fit(tallies);
        self.gauge.p_c = found.as_ref().ok().map(|finding| finding.p_c);
        if let Some(p_c) = self.gauge.p_c {
            self.gauge.goal.settle(p_c.value);
        }
        let all = self.gauge.goal.forecast(&found, tallies);
        let own = work(tallies);
        self.gauge.forecast = all.map(|all| own + (all - own) / self.settings.shard.1 as f64);
        found
    }

    /// Plans more runs. Returns false if none are needed.
    fn plan_round(&mut self, evidence: &mut Evidence) -> Result<bool> {
        let shards = self.settings.shard.1 as f64;
        // A shard decides from what all shards have.
        let basis = Vec::from_iter(
            evidence.parts.values().filter(|part| shards == 1.0 || !part.shared).map(|part| &part.tally),
        );
        let (found, done) = (self.review(evidence, &basis), work(&basis));
        let goal = self.gauge.goal;
        if goal.is_met(&found, &basis, self.simulator.path(Measure::Survival)) {
            return Ok(false);
        }
        let planner = Planner::new(self.simulator, evidence, &basis, found.as_ref().ok());
        found.iter().try_for_each(|finding| goal.check_reach(finding, &basis, planner.largest_cap()))?;
        let ripe =
            |&needed: &f64| done >= (COMMON_PART * needed / shards).max(QUICK_WORK.min(COMMON_PART * needed));
        let last_round = goal
            .forecast(&found, &basis)
            .filter(ripe)
            .filter(|_| shards > 1.0 && found.as_ref().is_ok_and(is_settled));
        let extra = last_round.map_or(if done < QUICK_WORK { done } else { done / 4.0 }, |needed| {
            needed - done - evidence.shared_work as f64
        });
        if last_round.is_some_and(|needed| extra < 0.01 * needed) {
            return Ok(false);
        }
        let extra = plan::round_up(extra);
        let orders = planner.orders(extra as f64)?;
        let shared = last_round.is_some();
        evidence.shared_work += if shared { extra } else { 0 };
        orders.into_iter().try_for_each(|order| self.place(evidence, order, shared))?;
        Ok(true)
    }

    /// Adds an order to the tally of the same job, or starts one. A shared one is always new.
    fn place(
        &self,
        evidence: &mut Evidence,
        Order { measure, p, sizes, runs }: Order,
        shared: bool,
    ) -> Result<()> {
        let name = measure.to_string().into_bytes().into_iter().map(u64::from);
        let numbers = [
            self.settings.seed,
            p.map_or(0, f64::to_bits),
            sizes[sizes.len() - 1],
            u64::from(shared) * evidence.shared_work,
        ];
        let seed = crate::mix::digest(name.chain(numbers));
        if let Some(ours) = evidence.parts.get_mut(&seed).and_then(|part| part.tally.seeds.get_mut(&seed)) {
            ours.planned = Quantity::Runs.check(ours.planned.saturating_add(runs), 1..=MAX_RUNS)?;
        } else {
            let tally =
                self.simulator.empty_tally(&Request { measure, p, sizes, seed, runs, shard: (0, 1) })?;
            evidence.parts.insert(seed, Part { tally, shared });
        }
        Ok(())
    }
}
