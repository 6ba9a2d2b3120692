//! One thread's share of an ensemble on the general path.

use super::Ensemble;
use crate::process::Cluster;
use crate::store::{Frontier, Set};
use crate::tuned::{Halt, Stop};
use crate::{End, Field, Growth, Lattice, Process, Quantity, Result, Weighting};

/// Steps between two looks at the stop signal.
const STRIDE: u64 = 4096;

pub(super) struct General<'a, L: Lattice, W, G, S, F> {
    weighting: &'a W,
    pub process: Process<&'a L, W, &'a G, S, F>,
}

impl<'a, L, W, G, S, F> General<'a, L, W, G, S, F>
where
    L: Lattice,
    W: Weighting<L::Site> + Clone,
    G: Growth,
    S: Set + Default,
    F: Frontier + Default,
{
    pub fn new(ensemble: &'a Ensemble<L, W, G, S, F>) -> Result<Self> {
        let Ensemble { lattice, weighting, growth, .. } = ensemble;
        let process = Process::with_store(
            lattice,
            weighting.clone(),
            growth,
            Field::new(0, 0),
            S::default(),
            F::default(),
        )?;
        Ok(Self { weighting, process })
    }

    /// With a fresh weighting, so that no run depends on which ran before it on this thread.
    pub fn restart(&mut self, field: Field) -> Result<()> {
        self.process.set_weighting(self.weighting.clone());
        self.process.reset(field)
    }

    /// Whether the cluster reached `size`.
    pub fn grow_to(&mut self, size: u64, stop: &Stop) -> Result<bool, Halt> {
        while self.process.cluster().size() < size {
            stop.check()?;
            if self.process.grow_unchecked(size.min(self.process.cluster().size() + STRIDE))? != End::Reached
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Grows one cluster, and reads it at each of the sizes that it reaches.
    pub fn read_at<T>(
        &mut self,
        field: Field,
        sizes: &[u64],
        stop: &Stop,
        mut read: impl FnMut(&Cluster<L::Site>) -> T,
    ) -> Result<Vec<T>, Halt> {
        self.restart(field)?;
        // With several starting sites, a cluster never has a size below their number.
        Quantity::Size.check(sizes[0], self.process.cluster().size()..=crate::limits::MAX_SIZE)?;
        let mut readings = Vec::new();
        for &size in sizes {
            if !self.grow_to(size, stop)? {
                break;
            }
            readings.push(read(self.process.cluster()));
        }
        Ok(readings)
    }
}
