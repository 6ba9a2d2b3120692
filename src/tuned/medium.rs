//! Weighing all the neighbours of a batch of sites at once.

use fearless_simd::prelude::*;

use super::vectors::{MAX_LANES, Vector};
use crate::mix::Lanes;
use crate::weighting::field::{MULTIPLIERS, WEIGHT_BITS};
use crate::{Field, Model, Periodic};

/// The most sites that are weighed in one call.
pub(super) const BATCH: usize = 64;
/// Sites that are weighed side by side. One alone would wait on its own multiplications.
const ABREAST: usize = 4;
/// Hits that are written out before a branch asks whether there were that many.
const BLIND_HITS: usize = 4;
/// The way back from the origin.
pub(super) const NO_DIRECTION: u32 = u32::MAX >> 1;
/// Marks a lane that has no link.
const PADDING: u32 = !NO_DIRECTION;

/// The top 32 bits of a weight, which is all that the vectors compute.
#[inline(always)]
pub(super) fn coarse(ticks: u64) -> u32 {
    u32::try_from(ticks >> (WEIGHT_BITS - 32)).unwrap_or(u32::MAX)
}

/// A periodic lattice and a field, laid out for vectors.
pub(super) struct Medium {
    pub field: Field,
    /// The number of sublattices is 2 to this power.
    sublattice_bits: u32,
    coordination: usize,
    /// In both lists, the sublattice gives the last bits of an index.
    groups: Vec<Group>,
    links: Vec<Link>,
}

/// What the vectors need of [`MAX_LANES`] directions.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Group {
    /// The halves of what is added to a site's high lane to label the element in each direction.
    label_low: [u32; MAX_LANES],
    label_high: [u32; MAX_LANES],
    direction: [u32; MAX_LANES],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub step: Lanes,
    /// Added to a site's key, it gives the key of the site or edge that carries the weight.
    pub element: Lanes,
    pub reverse: u32,
}

/// Room to weigh a batch in.
pub(super) struct Scales {
    label_low: [u32; BATCH],
    label_high: [u32; BATCH],
    back: [u32; BATCH],
    sublattice: [u32; BATCH],
    /// Laid out by vector of directions, then site, then lane.
    weights: Vec<u32>,
    /// Indices into `weights`.
    hits: Vec<u32>,
}

impl Scales {
    pub fn new(coordination: usize) -> Self {
        let lanes = BATCH * coordination.next_multiple_of(MAX_LANES);
        let [label_low, label_high, back, sublattice] = [[0; BATCH]; 4];
        Self {
            label_low,
            label_high,
            back,
            sublattice,
            weights: vec![0; lanes],
            hits: vec![0; lanes + BLIND_HITS],
        }
    }

    /// The hits that [`Medium::weigh`] has just `found` with vectors of this many `lanes`.
    #[inline(always)]
    pub fn hits(&self, found: usize, lanes: usize) -> impl Iterator<Item = Hit> {
        let weights = &self.weights[..];
        self.hits[..found].iter().map(move |&index| {
            let (row, lane) = (index as usize / lanes, index as usize % lanes);
            Hit { place: row % BATCH, direction: row / BATCH * lanes + lane, coarse: weights[index as usize] }
        })
    }
}

/// An element at or below the level asked for.
pub(super) struct Hit {
    /// The place in the batch of the site it was found from.
    pub place: usize,
    pub direction: usize,
    pub coarse: u32,
}

impl Medium {
    pub fn new(lattice: &Periodic, model: Model) -> Self {
        let (sublattices, coordination) = (lattice.links().len(), lattice.coordination());
        let unused =
            Group { label_low: [0; MAX_LANES], label_high: [0; MAX_LANES], direction: [PADDING; MAX_LANES] };
        let mut groups = vec![unused; sublattices * coordination.div_ceil(MAX_LANES)];
        let mut links = vec![Link::default(); sublattices * coordination];
        for (from, outward) in lattice.links().iter().enumerate() {
            for (direction, link) in outward.iter().enumerate() {
                let element = if model == Model::Bond { link.edge } else { link.step };
                links[direction * sublattices + from] =
                    Link { step: link.step, element, reverse: link.reverse as u32 };
                let (group, lane) =
                    (&mut groups[direction / MAX_LANES * sublattices + from], direction % MAX_LANES);
                group.label_low[lane] = element.high as u32;
                group.label_high[lane] = (element.high >> 32) as u32;
                group.direction[lane] = direction as u32;
            }
        }
        Self { field: Field::new(0, 0), sublattice_bits: sublattices.ilog2(), coordination, groups, links }
    }

    pub fn bytes(lattice: &Periodic) -> u64 {
        let groups = lattice.links().len() * lattice.coordination().div_ceil(MAX_LANES);
        (groups * (size_of::<Group>() + MAX_LANES * size_of::<Link>())) as u64
    }

    #[inline(always)]
    fn sublattice(&self, site: Lanes) -> usize {
        site.low as usize & !(usize::MAX << self.sublattice_bits)
    }

    #[inline(always)]
    pub fn link(&self, site: Lanes, direction: usize) -> &Link {
        &self.links[direction << self.sublattice_bits | self.sublattice(site)]
    }

    /// The exact weight of the element along `link` from `site`.
    #[inline(always)]
    pub fn ticks(&self, site: Lanes, link: &Link) -> u64 {
        self.field.ticks(site.high.wrapping_add(link.element.high))
    }

    /// Counts the elements around `sites` whose coarse weight is at most `level`, but for each
    /// site's direction in `backs`. These are the rounds of [`Field::ticks`], on vectors.
    /// `meanwhile` is called between blocks of arithmetic.
    #[inline(always)]
    pub fn weigh<S: Simd, V: Vector<S>>(
        &self,
        simd: S,
        sites: &[Lanes],
        backs: &[u32],
        level: u32,
        scales: &mut Scales,
        mut meanwhile: impl FnMut(),
    ) -> usize {
        let (field, zero, count) = (self.field, V::splat(simd, 0), sites.len().min(BATCH));
        for (place, (&site, &back)) in sites[..count].iter().zip(backs).enumerate() {
            let label = site.high.wrapping_add(field.offset);
            (scales.label_low[place], scales.label_high[place]) = (label as u32, (label >> 32) as u32);
            (scales.back[place], scales.sublattice[place]) = (back, self.sublattice(site) as u32);
        }
        let (hits, mut found) = (&mut scales.hits[..], 0);
        let vectors =
            scales.weights.chunks_exact_mut(BATCH * V::LEN).take(self.coordination.div_ceil(V::LEN));
        for (vector, weights) in vectors.enumerate() {
            let groups = &self.groups[(vector * V::LEN / MAX_LANES) << self.sublattice_bits..];
            let lanes = vector * V::LEN % MAX_LANES..vector * V::LEN % MAX_LANES + V::LEN;
            // The last block may run on into the sites of an earlier batch. Their hits are dropped.
            for block in 0..count.div_ceil(ABREAST) {
                let first = block * ABREAST % BATCH;
                meanwhile();
                let (mut older, mut newer, mut onward) = ([zero; ABREAST], [zero; ABREAST], [zero; ABREAST]);
                for i in 0..ABREAST {
                    let group = &groups[scales.sublattice[first + i] as usize];
                    let low = V::from_slice(simd, &group.label_low[lanes.clone()]);
                    let high = V::from_slice(simd, &group.label_high[lanes.clone()]);
                    older[i] = low + scales.label_low[first + i];
                    newer[i] =
                        high + scales.label_high[first + i] - older[i].simd_lt(low).select(!zero, zero);
                    onward[i] = V::from_slice(simd, &group.direction[lanes.clone()]) ^ scales.back[first + i];
                }
                for (round, multiplier) in MULTIPLIERS.into_iter().enumerate() {
                    for i in 0..ABREAST {
                        let product = (older[i] ^ field.round_key(round) ^ newer[i]) * multiplier;
                        let last = round + 1 == MULTIPLIERS.len();
                        (older[i], newer[i]) =
                            (newer[i], if last { product } else { product ^ (product >> 16) });
                    }
                }
                let mut bits = 0;
                for i in 0..ABREAST {
                    newer[i].store_slice(&mut weights[(first + i) * V::LEN..][..V::LEN]);
                    // `onward` is zero for the way back, and has its top bit set in the padding.
                    let hit = newer[i].simd_le(level) & onward[i].cast_signed().simd_gt(zero.cast_signed());
                    bits |= hit.to_bitmask() << (i * V::LEN);
                }
                bits &= u64::MAX >> (64 - (count - first).min(ABREAST) * V::LEN);
                found = write_set_bits(bits, ((vector * BATCH + first) * V::LEN) as u32, hits, found);
            }
        }
        found
    }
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
