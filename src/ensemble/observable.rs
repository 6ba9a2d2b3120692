//! Quantities that can be read off a cluster.

use crate::process::Cluster;
use crate::{Embedded, Lattice, Periodic};

/// A number read off a growing cluster, for [`Ensemble::observe`](super::Ensemble::observe).
///
/// Each run starts with a fresh clone and calls it at increasing sizes, so it may keep sums and
/// look only at the members that are new. Any closure that takes a `&Cluster` is an observable, but
/// [`Ensemble::average`](super::Ensemble::average) takes one without its argument's type spelt out.
///
/// ```
/// use percolation::process::Cluster;
/// use percolation::{Bond, Ensemble, Invasion, Periodic};
///
/// // A cluster with N edges and V sites has N − V + 1 independent loops.
/// let loops = |cluster: &Cluster<u128>| (cluster.size() + 1 - cluster.members().len() as u64) as f64;
/// let curve = Ensemble::new(Periodic::hypercubic(2)?, Bond, Invasion).sizes([1000]).observe(loops)?;
/// assert!(curve.points()[0].value > 50.0);
/// # Ok::<(), percolation::Error>(())
/// ```
pub trait Observable<L: Lattice> {
    /// The value for the cluster as it stands. It must be finite.
    fn measure(&mut self, lattice: &L, cluster: &Cluster<L::Site>) -> f64;
}

impl<L: Lattice, F: FnMut(&Cluster<L::Site>) -> f64> Observable<L> for F {
    fn measure(&mut self, _: &L, cluster: &Cluster<L::Site>) -> f64 {
        self(cluster)
    }
}

/// The root mean square Euclidean distance of the cluster's sites from their centre of mass. It
/// grows as N^(1/d_f).
///
/// A periodic lattice that was never [`embedded`](Periodic::embedded) is measured as
/// [`placed`](Periodic::placed) puts it, unless its vectors are plainly coordinates: one site to a
/// cell, and alike in all directions.
///
/// It keeps 8·d bytes per site, and follows one growing cluster: use a new one for the next.
#[derive(Clone, Debug, Default)]
pub struct RadiusOfGyration {
    positions: Vec<f64>,
    centre: Vec<f64>,
    /// The sum of squared distances from the centre.
    spread: f64,
}

impl<L: Embedded> Observable<L> for RadiusOfGyration {
    fn measure(&mut self, lattice: &L, cluster: &Cluster<L::Site>) -> f64 {
        let dimension = lattice.dimension().max(1);
        let known = self.positions.len() / dimension;
        match lattice.as_periodic().and_then(Periodic::placed_if_it_must_be) {
            Some(placed) => {
                cluster.extend_positions_by(dimension, &mut self.positions, |site, via, position| {
                    let from = via.map(|(from, direction)| (lattice.key(from), direction));
                    placed.place(
                        &lattice.key(site),
                        from.as_ref().map(|(key, direction)| (key, *direction)),
                        position,
                    );
                })
            }
            None => cluster.extend_positions(lattice, &mut self.positions),
        }
        self.centre.resize(dimension, 0.0);
        for (index, position) in self.positions.chunks(dimension).enumerate().skip(known) {
            for (centre, &x) in self.centre.iter_mut().zip(position) {
                let offset = x - *centre;
                *centre += offset / (index + 1) as f64;
                self.spread += offset * (x - *centre);
            }
        }
        (self.spread / cluster.members().len() as f64).sqrt()
    }
}

/// In Leath growth, the chemical distance ℓ that the cluster has reached: the length of the
/// shortest open path from a starting site to the latest site. At p_c it grows as N^(d_min/d_f).
///
/// Under another rule it is the length of the path by which the latest site was reached, which
/// need not be the shortest.
#[derive(Clone, Copy, Debug, Default)]
pub struct ChemicalDistance;

impl<L: Lattice> Observable<L> for ChemicalDistance {
    fn measure(&mut self, _: &L, cluster: &Cluster<L::Site>) -> f64 {
        cluster.members().last().map_or(0.0, |member| member.depth() as f64)
    }
}
