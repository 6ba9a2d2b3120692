//! Leath growth that remembers only the front of the cluster.
//!
//! A *shell* is the sites at one chemical distance from the origin. An open neighbour of a shell
//! lies in it, in the one before or in the one after, so older sites can be forgotten. Three shells
//! of a critical cluster fit in the cache.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::front::Front;
use super::medium::{Medium, NO_ENTRANCE};
use super::scales::{BATCH, Hit, Scales, coarse};
use super::vectors::{self, Vector};
use super::{Halt, Stop};
use crate::mix::Lanes;
use crate::weighting::field::WEIGHT_BITS;
use crate::{Field, Model, Periodic, Result};

/// One thread's buffers for Leath growth.
pub(crate) struct TunedLeath {
    pub(super) level: Level,
    medium: Medium,
    scales: Scales,
    front: Front,
    bonds: bool,
    /// Exactly the weights below this many ticks are below p.
    open_below: u64,
    cap: u64,
}

impl TunedLeath {
    pub fn new(lattice: &Periodic, model: Model, p: f64, cap: u64) -> Result<Self> {
        Ok(Self {
            level: vectors::chosen(),
            medium: Medium::new(lattice, model),
            scales: Scales::new(lattice.coordination()),
            front: Front::new(most_sites(lattice, cap) as usize)?,
            bonds: model == Model::Bond,
            open_below: (p * (1u64 << WEIGHT_BITS) as f64).ceil() as u64,
            cap,
        })
    }

    /// A bound on the bytes in use. Far above p_c, the front is most of the cluster.
    pub fn peak_bytes(lattice: &Periodic, cap: u64) -> u64 {
        most_sites(lattice, cap).saturating_mul(Front::BYTES_EACH).saturating_add(Medium::bytes(lattice))
    }

    /// The size of the origin's cluster, or the cap if that is less.
    pub fn run(&mut self, field: Field, stop: &Stop) -> Result<u64, Halt> {
        self.medium.field = field;
        dispatch!(self.level, simd => self.grow(simd, stop))
    }

    #[inline(always)]
    fn grow<S: Simd>(&mut self, simd: S, stop: &Stop) -> Result<u64, Halt> {
        self.front.clear();
        self.front.extend(1, |front| front.insert(Lanes::default(), NO_ENTRANCE));
        let (mut shell, mut found, mut new) = (0..1, 0, 0);
        // The origin is a site but no edge. An edge that closes a loop is found from both ends.
        let bonds = self.bonds;
        let size = |found: u64, new: u64| if bonds { new + (found - new) / 2 } else { new + 1 };
        while !shell.is_empty() {
            for first in shell.clone().step_by(BATCH) {
                stop.check()?;
                let more = self.spread_from::<S, S::u32s>(simd, first..shell.end.min(first + BATCH));
                (found, new) = (found + more.0, new + more.1);
                if size(found, new) >= self.cap {
                    return Ok(self.cap);
                }
            }
            let moved = self.front.forget_before(shell.start);
            shell = shell.end - moved..self.front.keys().len();
        }
        Ok(size(found, new))
    }

    /// Takes the open elements around the sites at these positions. Returns how many it found, and
    /// how many of them led to new sites.
    #[inline(always)]
    fn spread_from<S: Simd, V: Vector<S>>(&mut self, simd: S, batch: Range<usize>) -> (u64, u64) {
        let Self { ref medium, ref mut scales, ref mut front, open_below, .. } = *self;
        let (first, level, mut closed) = (batch.start, coarse(open_below), 0);
        let (parents, entrances) = (&front.keys()[batch.clone()], &front.entrances()[batch]);
        let hits = scales.weigh::<S, V>(simd, medium, parents, entrances, level, || {});
        let new = front.extend(hits, |front| {
            for Hit { place, direction, coarse } in scales.hits(hits, V::LEN) {
                let from = front.key(first + place);
                let link = medium.link(from, direction);
                if coarse < level || medium.ticks(from, link) < open_below {
                    front.insert(from.plus(link.step), link.entrance);
                } else {
                    closed += 1;
                }
            }
        });
        ((hits - closed) as u64, new as u64)
    }
}

/// The last batch may pass the cap.
fn most_sites(lattice: &Periodic, cap: u64) -> u64 {
    cap.saturating_add((BATCH * lattice.coordination()) as u64)
}
