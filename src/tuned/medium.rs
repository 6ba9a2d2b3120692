//! A periodic lattice and a field, laid out for vectors.

use std::collections::BTreeSet;

use super::vectors::MAX_LANES;
use crate::mix::Lanes;
use crate::{Field, Model, Periodic};

/// The entrance of the origin.
pub(super) const NO_ENTRANCE: u32 = 0;
/// An entrance with no way onward, for the places that a short block leaves empty.
pub(super) const DEAD_END: u32 = 1;
/// Triangles are looked for up to this coordination, as that takes its square in time.
const MOST_FOR_TRIANGLES: usize = 256;
/// Flipped in both terms of a sum, it leaves the sum alone and lets a signed comparison, which is
/// the cheap kind, find the carry.
pub(super) const SIGN: u32 = 1 << 31;

pub(super) struct Medium {
    pub field: Field,
    /// The number of sublattices is 2 to this power.
    sublattice_bits: u32,
    pub coordination: usize,
    /// The directions, [`MAX_LANES`] at a time.
    pub groups: Vec<Group>,
    /// Direction by direction.
    links: Vec<Link>,
}

#[derive(Clone)]
pub(super) struct Group {
    /// One for each sublattice.
    pub labels: Vec<Labels>,
    /// For each entrance to a site, a bit for each direction worth weighing.
    pub onward: Vec<u16>,
}

/// The halves of what is added to a site's high lane to label the element in each direction.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Labels {
    pub low: [u32; MAX_LANES],
    pub high: [u32; MAX_LANES],
    pub carry_above: [u32; MAX_LANES],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub step: Lanes,
    /// Added to a site's key, it gives the key of the site or edge that carries the weight.
    pub element: Lanes,
    /// Numbers this way into the next site.
    pub entrance: u32,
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
    pub fn sublattice(&self, site: Lanes) -> usize {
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
}
