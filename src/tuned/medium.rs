//! Weighing all the neighbours of a batch of sites at once.

use std::collections::BTreeSet;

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
/// The entrance of the origin.
pub(super) const NO_ENTRANCE: u32 = 0;
/// An entrance with no way onward, for the places that a short block leaves empty.
const DEAD_END: u32 = 1;
/// Triangles are looked for up to this coordination, as that takes its square in time.
const MOST_FOR_TRIANGLES: usize = 256;
/// Flipped in both terms of a sum, it leaves the sum alone and lets a signed comparison, which is
/// the cheap kind, find the carry.
const SIGN: u32 = 1 << 31;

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
    /// The directions, [`MAX_LANES`] at a time.
    groups: Vec<Group>,
    /// Direction by direction.
    links: Vec<Link>,
}

#[derive(Clone)]
struct Group {
    /// One for each sublattice.
    labels: Vec<Labels>,
    /// For each entrance to a site, a bit for each direction worth weighing.
    onward: Vec<u16>,
}

/// The halves of what is added to a site's high lane to label the element in each direction.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Labels {
    low: [u32; MAX_LANES],
    high: [u32; MAX_LANES],
    carry_above: [u32; MAX_LANES],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub step: Lanes,
    /// Added to a site's key, it gives the key of the site or edge that carries the weight.
    pub element: Lanes,
    /// Numbers this way into the next site.
    pub entrance: u32,
}

/// Room to weigh a batch in.
pub(super) struct Scales {
    centres: [Centre; BATCH],
    /// Laid out by vector of directions, then site, then lane.
    weights: Vec<u32>,
    /// Indices into `weights`.
    hits: Vec<u32>,
}

/// What the vectors need of a site to weigh around it.
#[derive(Clone, Copy, Default)]
struct Centre {
    low: u32,
    high: u32,
    sublattice: u32,
    entrance: u32,
}

impl Scales {
    pub fn new(coordination: usize) -> Self {
        let lanes = BATCH * coordination.next_multiple_of(MAX_LANES);
        Self {
            centres: [Centre::default(); BATCH],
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
        let blank = Group {
            labels: vec![Labels::default(); sublattices],
            onward: vec![0; DEAD_END as usize + 1 + sublattices * coordination],
        };
        let mut groups = vec![blank; coordination.div_ceil(MAX_LANES)];
        let mut links = vec![Link::default(); sublattices * coordination];
        let add_entrance =
            |groups: &mut [Group], entrance: u32, site: Lanes, known: &dyn Fn(Lanes) -> bool| {
                for (direction, link) in lattice.links_from(site.into()).iter().enumerate() {
                    groups[direction / MAX_LANES].onward[entrance as usize] |=
                        u16::from(!known(site.plus(link.step))) << (direction % MAX_LANES);
                }
            };
        add_entrance(&mut groups, NO_ENTRANCE, Lanes::default(), &|_| false);
        let mut entrance = DEAD_END;
        for (from, outward) in lattice.links().iter().enumerate() {
            // A site next to the parent has been found from there already.
            let parent = Lanes { high: 0, low: from as u64 };
            let shared =
                outward.iter().filter(|_| model == Model::Site && coordination <= MOST_FOR_TRIANGLES);
            let found: BTreeSet<Lanes> = shared.map(|link| parent.plus(link.step)).collect();
            for (direction, link) in outward.iter().enumerate() {
                entrance += 1;
                let known = |site| site == parent || found.contains(&site);
                add_entrance(&mut groups, entrance, parent.plus(link.step), &known);
                let element = if model == Model::Bond { link.edge } else { link.step };
                links[direction * sublattices + from] = Link { step: link.step, element, entrance };
                let (labels, lane) = (&mut groups[direction / MAX_LANES].labels[from], direction % MAX_LANES);
                labels.low[lane] = element.high as u32 ^ SIGN;
                labels.carry_above[lane] = !labels.low[lane];
                labels.high[lane] = (element.high >> 32) as u32;
            }
        }
        Self { field: Field::new(0, 0), sublattice_bits: sublattices.ilog2(), coordination, groups, links }
    }

    pub fn bytes(lattice: &Periodic) -> u64 {
        let groups = lattice.links().len() * lattice.coordination().div_ceil(MAX_LANES);
        let each =
            size_of::<Labels>() + MAX_LANES * size_of::<Link>() + lattice.coordination() * size_of::<u16>();
        groups as u64 * each as u64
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

    /// Counts the elements around `sites` whose coarse weight is at most `level`, but for those
    /// that their `entrances` make needless. These are the rounds of [`Field::ticks`], on vectors.
    /// `meanwhile` is called between blocks of arithmetic.
    #[inline(always)]
    pub fn weigh<S: Simd, V: Vector<S>>(
        &self,
        simd: S,
        sites: &[Lanes],
        entrances: &[u32],
        level: u32,
        scales: &mut Scales,
        mut meanwhile: impl FnMut(),
    ) -> usize {
        let (field, zero) = (self.field, V::splat(simd, 0));
        let Scales { centres, weights, hits } = scales;
        for ((centre, &site), &entrance) in centres.iter_mut().zip(sites).zip(entrances) {
            let label = site.high.wrapping_add(field.offset);
            let sublattice = self.sublattice(site) as u32;
            *centre = Centre { low: label as u32 ^ SIGN, high: (label >> 32) as u32, sublattice, entrance };
        }
        let centres = &mut centres[..sites.len().next_multiple_of(ABREAST)];
        centres[sites.len()..].iter_mut().for_each(|centre| centre.entrance = DEAD_END);
        let (hits, mut found) = (&mut hits[..], 0);
        for vector in 0..self.coordination.div_ceil(V::LEN) {
            let (group, lane) = (&self.groups[vector * V::LEN / MAX_LANES], vector * V::LEN % MAX_LANES);
            let (labels, onward, mut start) = (&group.labels[..], &group.onward[..], vector * BATCH * V::LEN);
            let rows = weights[start..].chunks_exact_mut(ABREAST * V::LEN);
            for (block, weights) in centres.as_chunks::<ABREAST>().0.iter().zip(rows) {
                meanwhile();
                let (mut older, mut newer) = ([zero; ABREAST], [zero; ABREAST]);
                for i in 0..ABREAST {
                    let (low, labels) = (V::splat(simd, block[i].low), &labels[block[i].sublattice as usize]);
                    let carry = low
                        .cast_signed()
                        .simd_gt(load::<S, V>(simd, &labels.carry_above, lane).cast_signed());
                    older[i] = low + load::<S, V>(simd, &labels.low, lane);
                    newer[i] =
                        load::<S, V>(simd, &labels.high, lane) + block[i].high - carry.select(!zero, zero);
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
                    newer[i].store_slice(&mut weights[i * V::LEN..][..V::LEN]);
                    let onward = u64::from(onward[block[i].entrance as usize]) >> lane;
                    bits |= (newer[i].simd_le(level).to_bitmask() & onward) << (i * V::LEN);
                }
                found = write_set_bits(bits, start as u32, hits, found);
                start += ABREAST * V::LEN;
            }
        }
        found
    }
}

#[inline(always)]
fn load<S: Simd, V: Vector<S>>(simd: S, lanes: &[u32; MAX_LANES], first: usize) -> V {
    V::from_slice(simd, &lanes[first..][..V::LEN])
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
