//! What carries the weights, sites or bonds, and where the weights come from.
//!
//! | weights from | write |
//! |---|---|
//! | the seeded [`Field`] | [`Site`] or [`Bond`] |
//! | a generator of yours, as in the paper | [`Site.drawn_from(rng)`](Model::drawn_from) |
//! | a generator seeded anew for each run | [`Site.drawn()`](Model::drawn) |
//! | a closure | [`Bond.weighed_by(…)`](Model::weighed_by) |
//! | a list, for a [`Graph`](crate::Graph) | [`Table`] |

pub(crate) mod field;
mod sources;
mod table;

use std::fmt;
use std::str::FromStr;

pub use Model::{Bond, Site};
pub use field::Field;
pub use sources::{Drawn, DrawnFrom, WeighedBy};
pub use table::Table;

use crate::{Error, Result, Token};

/// Gives each site or each edge of a lattice its weight.
///
/// `S` is the lattice's [`Site`](crate::Lattice::Site), which is `u128` for a periodic lattice.
/// A process asks once per element, when it first meets it. An ensemble clones the weighting for
/// every run, so keep it cheap to clone. A process also takes a `&mut` or a `Box` of one.
///
/// ```
/// use percolation::weighting::Element;
/// use percolation::{Model, Weighting};
///
/// /// Bonds along the first axis are twice as easy to invade.
/// #[derive(Clone)]
/// struct Layered;
///
/// impl Weighting<u128> for Layered {
///     fn model(&self) -> Model {
///         Model::Bond
///     }
///     fn weight(&mut self, bond: &Element<u128>) -> f64 {
///         if bond.direction() < 2 { bond.uniform() / 2.0 } else { bond.uniform() }
///     }
/// }
/// ```
pub trait Weighting<S> {
    /// Whether sites or edges carry the weights.
    fn model(&self) -> Model;

    /// The weight of `element`: any number but NaN.
    fn weight(&mut self, element: &Element<'_, S>) -> f64;

    /// Called before each run, with the field of that run.
    fn start(&mut self, field: Field) {
        let _ = field;
    }

    /// The name in a tally or record. By default, the name of the type.
    ///
    /// Put every parameter into it. Two jobs of one name are told apart only if their first 64
    /// steps differ, so a parameter that acts farther out would let them merge.
    fn name(&self) -> String {
        crate::short_type_name::<Self>()
    }

    /// Whether every weight is the field's own, which the tuned path requires.
    #[doc(hidden)]
    fn is_field(&self, _: Token) -> bool {
        false
    }
}

macro_rules! forward_weighting {
    ($($pointer:ty),*) => {$(
        impl<S, W: Weighting<S> + ?Sized> Weighting<S> for $pointer {
            fn model(&self) -> Model {
                W::model(self)
            }

            #[inline]
            fn weight(&mut self, element: &Element<'_, S>) -> f64 {
                W::weight(self, element)
            }

            fn start(&mut self, field: Field) {
                W::start(self, field);
            }

            fn name(&self) -> String {
                W::name(self)
            }

            fn is_field(&self, token: Token) -> bool {
                W::is_field(self, token)
            }
        }
    )*};
}

forward_weighting!(&mut W, Box<W>);

/// A site or edge that is being weighed, met on the way out of the cluster.
#[derive(Debug)]
pub struct Element<'a, S> {
    pub(crate) from: &'a S,
    pub(crate) site: &'a S,
    pub(crate) direction: usize,
    pub(crate) key: u128,
    pub(crate) label: u64,
    pub(crate) field: Field,
    /// The keys of `from` and `site`.
    pub(crate) ends: [u128; 2],
    pub(crate) site_labels: SiteLabels,
}

/// How a site's key becomes the label that the field reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SiteLabels {
    Periodic,
    Mixed,
    /// For the bonds of a finite graph, where a site and an edge may have one number.
    ApartFromEdges,
}

impl<'a, S> Element<'a, S> {
    /// The site of the cluster from which the element was met.
    pub fn from(&self) -> &'a S {
        self.from
    }

    /// The site itself, or the far end of the edge.
    pub fn site(&self) -> &'a S {
        self.site
    }

    /// The place of [`site`](Self::site) among the neighbours of [`from`](Self::from).
    pub fn direction(&self) -> usize {
        self.direction
    }

    /// The key of the site or edge.
    pub fn key(&self) -> u128 {
        self.key
    }

    /// The element's weight in the run's [`Field`], uniform in [0, 1). Build random weights from
    /// this, and they differ from run to run and follow the seed.
    #[inline]
    pub fn uniform(&self) -> f64 {
        self.field.uniform(self.label)
    }

    /// The field's numbers for the sites [`from`](Self::from) and [`site`](Self::site), uniform in
    /// [0, 1) and independent of any edge's. On an infinite lattice they are the weights that the
    /// [`Site`] model gives those sites.
    ///
    /// ```
    /// use percolation::{Bond, Ensemble, Leath, Periodic};
    ///
    /// // Site-bond percolation: a bond can be open only between two of the 80% of sites that are.
    /// let diluted = Bond.weighed_by(|bond| match bond.site_uniforms() {
    ///     [a, b] if a < 0.8 && b < 0.8 => bond.uniform(),
    ///     _ => f64::INFINITY,
    /// });
    /// # #[cfg(feature = "ensemble")]
    /// Ensemble::new(Periodic::hypercubic(3)?, diluted, Leath::new(0.3)?).max_size(1000).run()?;
    /// # Ok::<(), percolation::Error>(())
    /// ```
    pub fn site_uniforms(&self) -> [f64; 2] {
        let flipped = if self.site_labels == SiteLabels::ApartFromEdges { u128::MAX } else { 0 };
        self.ends.map(|key| {
            self.field.uniform(field::label(key ^ flipped, self.site_labels == SiteLabels::Periodic))
        })
    }
}

/// Site or bond percolation. As a [`Weighting`], it takes its weights from the [`Field`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// Sites carry the weights. N counts the cluster's sites, the starting ones included, and B
    /// the sites in or next to it.
    Site,
    /// Edges carry the weights. N counts the cluster's edges, those that close a loop included,
    /// and B the edges with an end in it.
    Bond,
}

impl<S> Weighting<S> for Model {
    #[inline]
    fn model(&self) -> Model {
        *self
    }

    #[inline]
    fn weight(&mut self, element: &Element<'_, S>) -> f64 {
        element.uniform()
    }

    fn name(&self) -> String {
        "field".into()
    }

    fn is_field(&self, _: Token) -> bool {
        true
    }
}

/// Writes `site` or `bond`.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Site => "site",
            Bond => "bond",
        })
    }
}

/// Reads `site` or `bond`, in any letter case.
impl FromStr for Model {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let named = |model: &Model| name.eq_ignore_ascii_case(&model.to_string());
        [Site, Bond].into_iter().find(named).ok_or_else(|| Error::UnknownModel(name.into()))
    }
}
