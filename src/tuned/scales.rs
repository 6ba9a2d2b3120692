//! Weighing all the neighbours of a batch of sites at once.

use fearless_simd::prelude::*;

use super::medium::{DEAD_END, Labels, Medium, SIGN};
use super::vectors::{MAX_LANES, Vector};
use crate::Field;
use crate::mix::Lanes;
use crate::weighting::field::{MULTIPLIERS, WEIGHT_BITS};

/// The most sites that are weighed in one call.
pub(super) const BATCH: usize = 64;
/// Sites that are weighed side by side, as a block. One alone would wait on its own multiplications.
const ABREAST: usize = 4;
const BLOCKS: usize = BATCH / ABREAST;
/// Hits that are written out before a branch asks whether there were that many.
const BLIND_HITS: usize = 4;

/// The top 32 bits of a weight, which is all that the vectors compute.
#[inline(always)]
pub(super) fn coarse(ticks: u64) -> u32 {
    u32::try_from(ticks >> (WEIGHT_BITS - 32)).unwrap_or(u32::MAX)
}

/// Room to weigh a batch in.
pub(super) struct Scales {
    centres: Centres,
    /// For each block, a bit for each lane at or below the level.
    light: [u64; BLOCKS],
    /// Laid out by vector of directions, then site, then lane.
    weights: Vec<u32>,
    /// Indices into `weights`.
    hits: Vec<u32>,
}

/// What the vectors need of the sites that they weigh around.
struct Centres {
    /// The halves of each site's label.
    low: [u32; BATCH],
    high: [u32; BATCH],
    sublattices: [u32; BATCH],
    entrances: [u32; BATCH],
}

/// An element at or below the level asked for.
pub(super) struct Hit {
    /// The place in the batch of the site it was found from.
    pub place: usize,
    pub direction: usize,
    pub coarse: u32,
}

impl Scales {
    pub fn new(coordination: usize) -> Self {
        let lanes = BATCH * coordination.next_multiple_of(MAX_LANES);
        let [low, high, sublattices, entrances] = [[0; BATCH]; 4];
        Self {
            centres: Centres { low, high, sublattices, entrances },
            light: [0; BLOCKS],
            weights: vec![0; lanes],
            hits: vec![0; lanes + BLIND_HITS],
        }
    }

    /// Finds the elements around `sites` whose coarse weight is at most `level`, but for those that
    /// their `entrances` make needless. `meanwhile` is called between blocks of arithmetic.
    #[inline(always)]
    pub fn weigh<S: Simd, V: Vector<S>>(
        &mut self,
        simd: S,
        medium: &Medium,
        sites: &[Lanes],
        entrances: &[u32],
        level: u32,
        mut meanwhile: impl FnMut(),
    ) -> usize {
        let Self { centres, light, weights, hits } = self;
        let (blocks, field, mut found) = (centres.fill(medium, sites, entrances), medium.field, 0);
        for vector in 0..medium.coordination.div_ceil(V::LEN) {
            let (group, lane) = (&medium.groups[vector * V::LEN / MAX_LANES], vector * V::LEN % MAX_LANES);
            let (last, start) = (group.labels.len() - 1, vector * BATCH * V::LEN);
            let (labels, onward) = (&group.labels[..=last], &group.onward[..]);
            // `%` and `&` stand in for bounds checks. Given a branch amid the arithmetic, the
            // compiler finishes one site before it starts the next.
            for (block, weights) in (0..blocks).zip(weights[start..].chunks_exact_mut(ABREAST * V::LEN)) {
                meanwhile();
                let mut halves = [[V::splat(simd, 0); 2]; ABREAST];
                for (place, halves) in (block % BLOCKS * ABREAST..).zip(&mut halves) {
                    let labels = &labels[centres.sublattices[place] as usize & last];
                    *halves = add_labels(simd, centres.low[place], centres.high[place], labels, lane);
                }
                let mut bits = 0;
                for (i, coarse) in mix::<S, V>(field, halves).into_iter().enumerate() {
                    coarse.store_slice(&mut weights[i * V::LEN..][..V::LEN]);
                    bits |= coarse.simd_le(level).to_bitmask() << (i * V::LEN);
                }
                light[block % BLOCKS] = bits;
            }
            let entrances = centres.entrances.as_chunks::<ABREAST>().0;
            for (block, (entrances, light)) in entrances.iter().zip(&light[..blocks]).enumerate() {
                let mut wanted = 0;
                for (i, &entrance) in entrances.iter().enumerate() {
                    let directions = u64::from(onward[entrance as usize]) >> lane & !(u64::MAX << V::LEN);
                    wanted |= directions << (i * V::LEN);
                }
                found =
                    write_set_bits(light & wanted, (start + block * ABREAST * V::LEN) as u32, hits, found);
            }
        }
        found
    }

    /// The hits that [`weigh`](Self::weigh) has just `found` with vectors of this many `lanes`.
    #[inline(always)]
    pub fn hits(&self, found: usize, lanes: usize) -> impl Iterator<Item = Hit> {
        let weights = &self.weights[..];
        self.hits[..found].iter().map(move |&index| {
            let (row, lane) = (index as usize / lanes, index as usize % lanes);
            Hit { place: row % BATCH, direction: row / BATCH * lanes + lane, coarse: weights[index as usize] }
        })
    }
}

impl Centres {
    /// Returns the number of blocks.
    #[inline(always)]
    fn fill(&mut self, medium: &Medium, sites: &[Lanes], entrances: &[u32]) -> usize {
        assert!(sites.len() <= BATCH && entrances.len() == sites.len());
        self.entrances[sites.len() / ABREAST % BLOCKS * ABREAST..][..ABREAST].fill(DEAD_END);
        let offset = medium.field.offset;
        for place in 0..sites.len() {
            let label = sites[place].high.wrapping_add(offset);
            (self.low[place], self.high[place]) = (label as u32 ^ SIGN, (label >> 32) as u32);
            self.sublattices[place] = medium.sublattice(sites[place]) as u32;
            self.entrances[place] = entrances[place];
        }
        sites.len().div_ceil(ABREAST)
    }
}

/// The low and high halves of the labels around one site, in the directions from `lane` on.
#[inline(always)]
fn add_labels<S: Simd, V: Vector<S>>(simd: S, low: u32, high: u32, labels: &Labels, lane: usize) -> [V; 2] {
    let (low, zero) = (V::splat(simd, low), V::splat(simd, 0));
    let carry = low.cast_signed().simd_gt(load::<S, V>(simd, &labels.carry_above, lane).cast_signed());
    [
        low + load::<S, V>(simd, &labels.low, lane),
        load::<S, V>(simd, &labels.high, lane) + high - carry.select(!zero, zero),
    ]
}

#[inline(always)]
fn load<S: Simd, V: Vector<S>>(simd: S, lanes: &[u32; MAX_LANES], first: usize) -> V {
    V::from_slice(simd, &lanes[first..][..V::LEN])
}

/// The rounds of [`Field::ticks`], on vectors.
#[inline(always)]
fn mix<S: Simd, V: Vector<S>>(field: Field, mut halves: [[V; 2]; ABREAST]) -> [V; ABREAST] {
    for (round, multiplier) in MULTIPLIERS.into_iter().enumerate() {
        for [older, newer] in &mut halves {
            let product = (*older ^ field.round_key(round) ^ *newer) * multiplier;
            let last = round + 1 == MULTIPLIERS.len();
            (*older, *newer) = (*newer, if last { product } else { product ^ (product >> 16) });
        }
    }
    halves.map(|[_, newer]| newer)
}

/// Writes `base` plus the place of each set bit from `list[len]` on, and returns the new length.
/// A loop over the bits would be mispredicted about once per site.
#[inline(always)]
fn write_set_bits(mut bits: u64, base: u32, list: &mut [u32], mut len: usize) -> usize {
    let end = len + bits.count_ones() as usize;
    loop {
        for slot in &mut list[len..][..BLIND_HITS] {
            *slot = base + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
        }
        len += BLIND_HITS;
        if len >= end {
            return end;
        }
    }
}
