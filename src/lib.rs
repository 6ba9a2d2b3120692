//! Percolation.

#[cfg(feature = "ensemble")]
pub mod ensemble;
mod error;
#[cfg(feature = "fit")]
pub mod fit;
pub mod growth;
pub mod lattice;
pub mod limits;
mod memory;
mod mix;
pub mod process;
pub mod published;
#[cfg(feature = "record")]
pub mod record;
pub mod store;
#[cfg(feature = "ensemble")]
mod tuned;
pub mod weighting;

#[cfg(feature = "ensemble")]
pub use ensemble::{Ensemble, Tally};
pub use error::{Error, NeighbourFault, Quantity, Result};
pub use growth::{Growth, Invasion, Leath};
pub use lattice::{Bethe, Embedded, Graph, Lattice, Periodic};
pub use process::{End, Process};
pub use weighting::{Bond, Field, Model, Site, Weighting};

use token::Token;

mod token {
    /// Cannot be named outside the crate, so a trait method that takes it is neither called nor
    /// overridden there.
    #[derive(Clone, Copy, Debug)]
    pub struct Token;
}

/// A type's name without its path or parameters.
fn short_type_name<T: ?Sized>() -> String {
    let path = std::any::type_name::<T>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or_default().into()
}
