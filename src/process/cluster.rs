//! What a process has grown, and where it lies.

use crate::lattice::Embedded;

/// The cluster of a [`Process`](super::Process): its sites, and the tree along which they joined.
#[derive(Clone, Debug)]
pub struct Cluster<S> {
    pub(super) members: Vec<Member<S>>,
    pub(super) size: u64,
    pub(super) weighed: u64,
}

impl<S> Cluster<S> {
    /// N: the sites of the cluster, or its edges in the bond model.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// B: the sites in or next to the cluster, or the edges that touch it in the bond model.
    pub fn weighed(&self) -> u64 {
        self.weighed
    }

    /// The sites in the order they joined, starting sites first.
    pub fn members(&self) -> &[Member<S>] {
        &self.members
    }

    /// Appends to `positions` the coordinates of the members that it does not hold yet.
    pub(crate) fn extend_positions(&self, lattice: &impl Embedded<Site = S>, positions: &mut Vec<f64>) {
        self.extend_positions_by(lattice.dimension(), positions, |site, via, position| {
            lattice.place(site, via, position)
        });
    }

    /// `place` does as [`Embedded::place`].
    pub(crate) fn extend_positions_by(
        &self,
        dimension: usize,
        positions: &mut Vec<f64>,
        place: impl Fn(&S, Option<(&S, usize)>, &mut [f64]),
    ) {
        for member in self.members.iter().skip(positions.len().checked_div(dimension).unwrap_or(usize::MAX)) {
            let start = positions.len();
            let via = member.via();
            match via {
                Some((parent, _)) => {
                    positions.extend_from_within(parent * dimension..(parent + 1) * dimension)
                }
                None => positions.resize(start + dimension, 0.0),
            }
            let via = via.map(|(parent, direction)| (&self.members[parent].site, direction));
            place(&member.site, via, &mut positions[start..]);
        }
    }
}

/// A site of a [`Cluster`].
#[derive(Clone, Debug, PartialEq)]
pub struct Member<S> {
    pub(super) site: S,
    /// Meaningless at depth 0.
    pub(super) parent: u32,
    pub(super) direction: u32,
    pub(super) depth: u32,
}

impl<S> Member<S> {
    /// The site.
    pub fn site(&self) -> &S {
        &self.site
    }

    /// The index of the member it was first met from, and the direction that leads here from
    /// there. `None` for a starting site.
    pub fn via(&self) -> Option<(usize, usize)> {
        (self.depth > 0).then_some((self.parent as usize, self.direction as usize))
    }

    /// The number of steps back to a starting site. In [`Leath`](crate::Leath) growth, which is
    /// breadth first, this is the chemical distance.
    pub fn depth(&self) -> u64 {
        self.depth.into()
    }
}
