//! What identifies a job.

use super::{Curve, Measure};
use crate::lattice::Space;
use crate::medium::{Medium, Weights};
use crate::{Error, Model, Result};

/// Everything but the seed that decides what a run gives. Tallies of equal jobs can be merged.
#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub(crate) lattice: String,
    pub(crate) model: Model,
    pub(crate) weights: String,
    pub(crate) growth: String,
    pub(crate) p: Option<f64>,
    pub(crate) measure: Measure,
    pub(crate) sizes: Vec<u64>,
    pub(crate) field_version: u32,
    /// A digest of the first steps in a few fixed fields. It tells apart a user's own lattices,
    /// weightings and rules that share a name but not their parameters.
    pub(crate) fingerprint: u64,
    /// A digest of the cell, for a periodic lattice whose name is the user's choice.
    pub(crate) cell: Option<u64>,
    /// The name of an experiment.
    pub(crate) experiment: Option<String>,
    pub(crate) notes: Notes,
}

/// What a fit should know of a job. It changes no count, and not every record holds it, so it
/// plays no part in equality.
#[derive(Clone, Debug)]
pub(crate) struct Notes {
    pub medium: Medium,
    /// How far p may be from the threshold that it stands for.
    pub p_error: f64,
}

impl PartialEq for Notes {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Notes {
    /// Takes over what only `other` knows.
    pub fn learn(&mut self, other: &Self) {
        self.p_error = self.p_error.max(other.p_error);
        if self.medium.space == Space::Unknown {
            self.medium.space = other.medium.space;
        }
    }
}

impl Job {
    /// The [name](crate::Lattice::name) of the lattice.
    pub fn lattice(&self) -> &str {
        &self.lattice
    }

    /// Site or bond.
    pub fn model(&self) -> Model {
        self.model
    }

    /// The [name](crate::Weighting::name) of the weighting; `field` for the built-in one.
    pub fn weights(&self) -> &str {
        &self.weights
    }

    /// The [name](crate::Growth::name) of the growth rule; `invasion` or `leath` if built in.
    pub fn growth(&self) -> &str {
        &self.growth
    }

    /// The occupation probability of Leath growth, or its [weight](crate::Leath::below).
    pub fn p(&self) -> Option<f64> {
        self.p
    }

    /// What is tallied.
    pub fn measure(&self) -> Measure {
        self.measure
    }

    /// The sizes at which clusters are read; never empty.
    pub fn sizes(&self) -> &[u64] {
        &self.sizes
    }

    /// The growth rule's name, or `wrapping` where nothing grows.
    pub(crate) fn procedure(&self) -> &str {
        if self.measure == Measure::Wrapping { "wrapping" } else { &self.growth }
    }

    pub(crate) fn medium(&self) -> &Medium {
        &self.notes.medium
    }

    /// N/B is a share of the elements that are there. This turns it into the weight that opens that share.
    pub(crate) fn in_units_of_p(&self, ratios: Curve) -> Curve {
        ratios.scaled(self.medium().ceiling().unwrap_or(1.0))
    }

    /// Whether the clusters of both grow in the same lattice, with the same weights.
    #[cfg(feature = "fit")]
    pub(crate) fn shares_medium_with(&self, other: &Self) -> bool {
        (&self.lattice, self.cell, self.model, &self.weights)
            == (&other.lattice, other.cell, other.model, &other.weights)
    }

    /// The lattice and the model, and the weights unless they are the field's own.
    pub(crate) fn subject(&self) -> String {
        let Self { lattice, model, weights, .. } = self;
        match self.medium().weights {
            Weights::Field if self.medium().variant.continuum.is_some() && weights == "field" => {
                lattice.clone()
            }
            _ if self.medium().variant.is_thinned() => format!("{lattice} {model} with {weights}"),
            Weights::Field => format!("{lattice} {model}"),
            Weights::Drawn => format!("{lattice} {model} with drawn weights"),
            Weights::Own => format!("{lattice} {model} with weights of your own ({weights})"),
        }
    }

    /// Names the first field in which `other` differs.
    pub(crate) fn check_same(&self, other: &Self) -> Result<()> {
        let fingerprinted = match self.experiment {
            Some(_) => "fingerprint (what their first runs add: has the closure changed?)",
            None => "fingerprint (how their first clusters grow)",
        };
        let describe = |job: &Self| {
            [
                ("experiment", job.experiment.clone().unwrap_or("none".into())),
                ("growth", job.growth.clone()),
                ("lattice", job.lattice.clone()),
                ("unit cell", job.cell.map_or("built in".into(), |cell| format!("{cell:016x}"))),
                ("model", job.model.to_string()),
                ("weights", job.weights.clone()),
                ("p", job.p.map_or("none".into(), |p| p.to_string())),
                ("measure", job.measure.to_string()),
                (
                    "sizes",
                    format!("{} up to a max size of {}", job.sizes.len(), job.sizes[job.sizes.len() - 1]),
                ),
                ("sizes", format!("{:?}", job.sizes)),
                ("field version", job.field_version.to_string()),
                (fingerprinted, format!("{:016x}", job.fingerprint)),
            ]
        };
        match describe(self).into_iter().zip(describe(other)).find(|(ours, theirs)| ours != theirs) {
            Some(((field, ours), (_, theirs))) => Err(Error::Mismatch { field, ours, theirs }),
            None => Ok(()),
        }
    }
}
