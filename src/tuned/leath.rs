//! Leath growth that remembers only the front of the cluster.
//!
//! A *shell* is the sites at one chemical distance from the origin. An open neighbour of a shell
//! lies in it, in the one before or in the one after, so older sites can be forgotten. Three shells
//! of a critical cluster fit in the cache.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::front::Front;
use super::medium::{BATCH, Hit, Medium, NO_ENTRANCE, Scales, coarse};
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
        self.front.extend(1, |front| _ = front.insert(Lanes::default(), NO_ENTRANCE));
        let (mut shell, mut size) = (0..1, u64::from(!self.bonds));
        while !shell.is_empty() {
            for first in shell.clone().step_by(BATCH) {
                stop.check()?;
                size += self.spread_from::<S, S::u32s>(simd, first..shell.end.min(first + BATCH));
                if size >= self.cap {
                    return Ok(self.cap);
                }
            }
            let moved = self.front.forget_before(shell.start);
            shell = shell.end - moved..self.front.keys().len();
        }
        Ok(size)
    }

    /// Takes the open elements around the sites at these positions, and counts the new ones.
    #[inline(always)]
    fn spread_from<S: Simd, V: Vector<S>>(&mut self, simd: S, batch: Range<usize>) -> u64 {
        let Self { ref medium, ref mut scales, ref mut front, bonds, open_below, .. } = *self;
        let (first, level, mut loops) = (batch.start, coarse(open_below), 0);
        let (parents, entrances) = (&front.keys()[batch.clone()], &front.entrances()[batch]);
        let found = medium.weigh::<S, V>(simd, parents, entrances, level, scales, || {});
        let sites = front.extend(found, |front| {
            for Hit { place, direction, coarse } in scales.hits(found, V::LEN) {
                let from = front.key(first + place);
                let link = medium.link(from, direction);
                if coarse < level || medium.ticks(from, link) < open_below {
                    // An edge that closes a loop is met from both ends, and counts once.
                    let known = front.insert(from.plus(link.step), link.entrance);
                    loops += u64::from(known.is_some_and(|position| position > first + place));
                }
            }
        });
        sites as u64 + if bonds { loops } else { 0 }
    }
}

/// The last batch may pass the cap.
fn most_sites(lattice: &Periodic, cap: u64) -> u64 {
    cap.saturating_add((BATCH * lattice.coordination()) as u64)
}
