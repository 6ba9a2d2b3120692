//! A lattice that is chosen at run time.

use std::str::FromStr;

use super::{Bethe, Hyperbolic, HyperbolicSite, Lattice, Periodic, Space};
use crate::{Error, Result, Token};

/// Any of the infinite lattices that are built in, for a program that takes one by name. It gives
/// the same counts as the lattice that it holds.
///
/// ```
/// use percolation::{AnyLattice, Lattice};
///
/// let names = ["Cubic", "3.12^2", "fcc:1+2", "bethe3", "{3,7}"].map(|name| name.parse::<AnyLattice>().unwrap().name());
/// assert_eq!(names, ["z3", "3.12.12", "fcc3:1+2", "bethe3", "h3,7"]);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AnyLattice {
    /// A lattice that repeats a cell.
    Periodic(Periodic),
    /// A tree.
    Bethe(Bethe),
    /// A hyperbolic tiling.
    Hyperbolic(Hyperbolic),
}

/// A site of an [`AnyLattice`].
#[derive(Clone, Copy, Debug)]
pub struct AnySite {
    key: u128,
    vertex: Option<HyperbolicSite>,
}

impl AnySite {
    fn keyed(key: u128) -> Self {
        Self { key, vertex: None }
    }

    #[inline(always)]
    fn on(tiling: &Hyperbolic, vertex: HyperbolicSite) -> Self {
        Self { key: tiling.key(&vertex), vertex: Some(vertex) }
    }
}

impl Lattice for AnyLattice {
    type Site = AnySite;

    fn origin(&self) -> AnySite {
        match self {
            Self::Periodic(lattice) => AnySite::keyed(lattice.origin()),
            Self::Bethe(tree) => AnySite::keyed(tree.origin()),
            Self::Hyperbolic(tiling) => AnySite::on(tiling, tiling.origin()),
        }
    }

    #[inline]
    fn neighbours(&self, site: &AnySite) -> impl Iterator<Item = AnySite> {
        let (mut periodic, mut tree, mut tiling) = (None, None, None);
        match (self, &site.vertex) {
            (Self::Periodic(lattice), _) => {
                periodic = Some(lattice.neighbours(&site.key).map(AnySite::keyed))
            }
            (Self::Bethe(lattice), _) => tree = Some(lattice.neighbours(&site.key).map(AnySite::keyed)),
            (Self::Hyperbolic(lattice), Some(vertex)) => {
                tiling = Some(lattice.neighbours(vertex).map(|next| AnySite::on(lattice, next)))
            }
            (Self::Hyperbolic(_), None) => {}
        }
        periodic.into_iter().flatten().chain(tree.into_iter().flatten()).chain(tiling.into_iter().flatten())
    }

    #[inline]
    fn key(&self, site: &AnySite) -> u128 {
        site.key
    }

    fn edge_key(&self, from: &AnySite, direction: usize, to: &AnySite) -> u128 {
        match self {
            Self::Periodic(lattice) => lattice.edge_key(&from.key, direction, &to.key),
            _ => super::key_between(from.key.into(), to.key.into()).into(),
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Periodic(lattice) => lattice.name(),
            Self::Bethe(tree) => tree.name(),
            Self::Hyperbolic(tiling) => tiling.name(),
        }
    }

    fn as_periodic(&self) -> Option<&Periodic> {
        if let Self::Periodic(lattice) = self { Some(lattice) } else { None }
    }

    #[inline]
    fn site_with(&self, key: u128, _: Token) -> Option<AnySite> {
        self.as_periodic().map(|_| AnySite::keyed(key))
    }

    fn space(&self, token: Token) -> Space {
        match self {
            Self::Periodic(lattice) => lattice.space(token),
            Self::Bethe(tree) => tree.space(token),
            Self::Hyperbolic(tiling) => tiling.space(token),
        }
    }
}

/// Reads any name that [`Periodic`], [`Bethe`] or [`Hyperbolic`] does.
impl FromStr for AnyLattice {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let or_else = |found: Result<Self>, next: &dyn Fn() -> Result<Self>| match found {
            Err(Error::UnknownLattice(_)) => next(),
            found => found,
        };
        let found = or_else(name.parse().map(Self::Periodic), &|| name.parse().map(Self::Bethe));
        or_else(found, &|| name.parse().map(Self::Hyperbolic))
    }
}
