//! Taking everything below a level, breadth first and in batches.

use std::ops::Range;

use fearless_simd::Simd;

use super::list::List;
use super::medium::{Medium, NO_ENTRANCE};
use super::scales::{BATCH, Hit, Scales, coarse};
use super::sites::Sites;
use super::vectors::Vector;
use super::{Halt, Stop};
use crate::mix::Lanes;
use crate::{Field, Model, Periodic, Result};

/// Entries of `entrances` that are worth a copy to be rid of.
const SPENT_ENTRANCES: usize = 4096;
/// With fewer arrivals, two rounds cost more than one wait.
const FEWEST_TO_HALVE: usize = 16;

/// An element that is too heavy for the present flood.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Waiting {
    pub ticks: u64,
    pub parent: u32,
    pub direction: u32,
}

/// An element that will be taken as soon as its bucket is in the cache.
#[derive(Clone, Copy, Default)]
struct Arriving {
    site: Lanes,
    parent: u32,
    entrance: u32,
}

/// A moment between floods that can be returned to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    sites: usize,
    loops: u64,
}

pub(super) struct Flood {
    medium: Medium,
    sites: Sites,
    bonds: bool,
    /// Edges of the cluster that closed a loop.
    loops: u64,
    /// For each of the latest sites, the way it was entered.
    entrances: List<u32>,
    scales: Scales,
    arriving: List<Arriving>,
    /// What the latest flood found above its floor but not above its cutoff. An element may be
    /// listed twice, or be in the cluster already.
    pub waiting: Vec<Waiting>,
}

impl Flood {
    /// Buffers for clusters of up to `size` elements.
    pub fn new(lattice: &Periodic, model: Model, size: u64) -> Result<Self> {
        Ok(Self {
            medium: Medium::new(lattice, model),
            // A flood stops one element past its limit, and a tree has one more site than edges.
            sites: Sites::new(size as usize + 2)?,
            bonds: model == Model::Bond,
            loops: 0,
            entrances: List::default(),
            scales: Scales::new(lattice.coordination()),
            arriving: List::default(),
            waiting: Vec::new(),
        })
    }

    pub fn peak_bytes(lattice: &Periodic, size: u64) -> u64 {
        let batches = (BATCH * lattice.coordination() * 4 * size_of::<Arriving>()) as u64;
        // A flood may have most of the cluster's entrances in hand.
        size.saturating_mul(Sites::BYTES_EACH + size_of::<u32>() as u64)
            .saturating_add(Medium::bytes(lattice) + batches)
    }

    /// Starts a cluster with the origin, not yet weighed around.
    #[inline(always)]
    pub fn restart<S: Simd>(&mut self, simd: S, field: Field) {
        self.medium.field = field;
        self.sites.clear();
        self.sites.insert_all(simd, &[Lanes::default()], |&origin| origin, |_, _| {});
        self.loops = 0;
        self.entrances.len = 0;
        self.entrances.push(NO_ENTRANCE);
    }

    /// N.
    #[inline(always)]
    pub fn size(&self) -> u64 {
        self.keys().len() as u64 + self.loops - u64::from(self.bonds)
    }

    #[inline(always)]
    pub fn keys(&self) -> &[Lanes] {
        self.sites.keys()
    }

    pub fn key_of(&self, element: Waiting) -> Lanes {
        let from = self.keys()[element.parent as usize];
        from.plus(self.medium.link(from, element.direction as usize).element)
    }

    pub fn mark(&self) -> Mark {
        Mark { sites: self.keys().len(), loops: self.loops }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.sites.truncate(mark.sites);
        self.loops = mark.loops;
    }

    /// Makes `element` a source of the next flood.
    #[inline(always)]
    pub fn open(&mut self, element: Waiting) {
        let from = self.keys()[element.parent as usize];
        let link = self.medium.link(from, element.direction as usize);
        let site = from.plus(link.step);
        self.arriving.push(Arriving { site, parent: element.parent, entrance: link.entrance });
    }

    /// Takes the opened elements, and all they lead to through weights below `floor`. Returns
    /// false, having stopped short, as soon as the size passes `limit`.
    #[inline(always)]
    pub fn spread<S: Simd, V: Vector<S>>(
        &mut self,
        simd: S,
        floor: u64,
        cutoff: u64,
        limit: u64,
        stop: &Stop,
    ) -> Result<bool, Halt> {
        self.waiting.clear();
        let mut first = self.keys().len() - self.entrances.len;
        let mut next = first;
        let outcome = loop {
            let earlier = self.arriving.len;
            let end = self.keys().len().min(next + BATCH);
            self.weigh_around::<S, V>(simd, next, next - first..end - first, floor, cutoff);
            next = end;
            // Forgetting what is spent keeps the list in the cache.
            if next - first > SPENT_ENTRANCES.max(self.entrances.len / 2) {
                self.entrances.drop_first(next - first);
                first = next;
            }
            // The latest finds wait a round, so that their buckets load while others are weighed.
            // If there are no others, half of them go ahead and become the others.
            let ready = match self.arriving.len {
                _ if earlier > 0 || next < self.keys().len() => earlier,
                few @ ..FEWEST_TO_HALVE => few,
                many => many / 2,
            };
            self.admit(simd, ready, limit);
            if self.size() > limit {
                break Ok(false);
            } else if let Err(halt) = stop.check() {
                break Err(halt);
            } else if next == self.keys().len() && self.arriving.len == 0 {
                break Ok(true);
            }
        };
        self.entrances.len = 0;
        self.arriving.len = 0;
        outcome
    }

    /// Weighs around the sites from position `first` on, whose entrances are `self.entrances[batch]`.
    #[inline(always)]
    fn weigh_around<S: Simd, V: Vector<S>>(
        &mut self,
        simd: S,
        first: usize,
        batch: Range<usize>,
        floor: u64,
        cutoff: u64,
    ) {
        let Self { medium, sites, entrances, scales, arriving, waiting, .. } = self;
        let parents = &sites.keys()[first..][..batch.len()];
        let (prefetch, surely_below) = (sites.prefetcher(), coarse(floor));
        // A burst of prefetches stalls. Those of a wide flood are spread over the next weighing.
        let wide = arriving.len >= FEWEST_TO_HALVE || first + batch.len() < sites.keys().len();
        let mut due = arriving.items().iter();
        let prefetch_some = || due.by_ref().take(3).for_each(|arrival| prefetch(arrival.site));
        let found = scales.weigh::<S, V>(
            simd,
            medium,
            parents,
            &entrances.items()[batch],
            coarse(cutoff),
            prefetch_some,
        );
        due.for_each(|arrival| prefetch(arrival.site));

        let mut slots = arriving.room(found).iter_mut();
        for Hit { place, direction, coarse } in scales.hits(found, V::LEN) {
            let (from, parent) = (parents[place], (first + place) as u32);
            let link = medium.link(from, direction);
            if coarse >= surely_below {
                let ticks = medium.ticks(from, link);
                if ticks >= floor {
                    waiting.push(Waiting { ticks, parent, direction: direction as u32 });
                    continue;
                }
            }
            let site = from.plus(link.step);
            if !wide {
                prefetch(site);
            }
            if let Some(slot) = slots.next() {
                *slot = Arriving { site, parent, entrance: link.entrance };
            }
        }
        let unused = slots.len();
        arriving.len += found - unused;
    }

    /// Takes the first `count` arrivals, or as many as bring the size one past `limit`.
    #[inline(always)]
    fn admit<S: Simd>(&mut self, simd: S, count: usize, limit: u64) {
        let mut rest = &self.arriving.items()[..count];
        while !rest.is_empty() && self.size() <= limit {
            let arrivals;
            (arrivals, rest) = rest.split_at(rest.len().min((limit + 1 - self.size()) as usize));
            let (entrances, mut new, mut from_older_end) = (self.entrances.room(arrivals.len()), 0, 0);
            let note = |arrival: &Arriving, found| match found {
                None => {
                    entrances[new] = arrival.entrance;
                    new += 1;
                }
                Some(position) => from_older_end += u64::from(position > arrival.parent as usize),
            };
            self.sites.insert_all(simd, arrivals, |arrival| arrival.site, note);
            self.entrances.len += new;
            // An edge that closes a loop arrives from both ends, and counts once.
            self.loops += if self.bonds { from_older_end } else { 0 };
        }
        self.arriving.drop_first(count);
    }
}
