//! The lattices that `--lattice` can name.

use std::str::FromStr;

use either::Either;
use percolation::{Bethe, Error, Lattice, Periodic};

#[derive(Clone, Debug)]
pub struct NamedLattice(Either<Periodic, Bethe>);

impl NamedLattice {
    /// A tree that branches has the exponents of any high dimension.
    pub fn dimension(&self) -> usize {
        self.0.as_ref().either(Periodic::dimension, |tree| if tree.degree() == 2 { 1 } else { usize::MAX })
    }
}

impl FromStr for NamedLattice {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.parse() {
            Err(Error::UnknownLattice(_)) => Ok(Self(Either::Right(name.parse()?))),
            periodic => Ok(Self(Either::Left(periodic?))),
        }
    }
}

impl Lattice for NamedLattice {
    type Site = u128;

    fn origin(&self) -> u128 {
        either::for_both!(&self.0, lattice => lattice.origin())
    }

    fn neighbours(&self, site: &u128) -> impl Iterator<Item = u128> {
        self.0.as_ref().map_either(|periodic| periodic.neighbours(site), |tree| tree.neighbours(site))
    }

    fn key(&self, site: &u128) -> u128 {
        either::for_both!(&self.0, lattice => lattice.key(site))
    }

    fn edge_key(&self, from: &u128, direction: usize, to: &u128) -> u128 {
        either::for_both!(&self.0, lattice => lattice.edge_key(from, direction, to))
    }

    fn name(&self) -> String {
        either::for_both!(&self.0, lattice => lattice.name())
    }

    fn as_periodic(&self) -> Option<&Periodic> {
        self.0.as_ref().left()
    }
}
