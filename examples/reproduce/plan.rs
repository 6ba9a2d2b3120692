//! The jobs, with their seeds and budgets.

use std::path::{Path, PathBuf};

use percolation::{Bond, Model, Site};

/// Clusters on Z^3 to Z^10, site and bond, that come to a little over 5·10⁹ elements each.
const CLUSTERS: [[u64; 2]; 8] = [
    [50_000, 75_000],
    [220_000, 370_000],
    [640_000, 1_100_000],
    [1_300_000, 2_100_000],
    [1_850_000, 2_600_000],
    [2_150_000, 2_850_000],
    [2_400_000, 2_900_000],
    [2_600_000, 3_000_000],
];
/// Clusters on Z^3 at the low cap, site and bond, that come to about 2·10¹⁰ elements each.
const SMALL_CLUSTERS: [u64; 2] = [5_000_000, 7_500_000];
const FIRST_SEED: u64 = 2018;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Part {
    /// Tables I and II: thresholds on Z^4 to Z^13.
    Thresholds,
    /// Table III: Fisher exponents on Z^3 to Z^10.
    Exponents,
    /// Thresholds past the paper.
    Beyond,
    /// Ω on Z^3, which takes many small clusters.
    Omega,
}

impl Part {
    pub fn is_leath(self) -> bool {
        matches!(self, Self::Exponents | Self::Omega)
    }
}

pub struct Entry {
    pub part: Part,
    pub family: &'static str,
    pub dimension: usize,
    pub model: Model,
    pub max_size: u64,
    /// At budget 1.
    pub runs: u64,
    /// Each job has its own, since Z^d with one seed is a slice of Z^(d+1) with that seed.
    pub seed: u64,
}

impl Entry {
    pub fn lattice(&self) -> String {
        format!("{}{}", self.family, self.dimension)
    }

    pub fn label(&self) -> String {
        format!("{} {}", self.lattice(), self.model)
    }

    /// The series, site or bond, and an abscissa that keeps the two apart.
    pub fn place_in_figure(&self) -> (usize, f64) {
        let column = usize::from(self.model == Bond);
        (column, self.dimension as f64 + [-0.12, 0.12][column])
    }

    pub fn record(&self, folder: &Path) -> PathBuf {
        let kind = match self.part {
            Part::Thresholds | Part::Beyond => "invasion",
            Part::Exponents => "leath",
            Part::Omega => "omega",
        };
        folder.join(format!("{kind}-{}-{}.json", self.lattice(), self.model))
    }
}

pub fn entries() -> Vec<Entry> {
    let groups = [
        (Part::Thresholds, "z", 4..=13, 3_276_800),
        (Part::Exponents, "z", 3..=10, 1 << 20),
        (Part::Beyond, "z", 14..=16, 1_638_400),
        (Part::Beyond, "diamond", 4..=6, 1_638_400),
        (Part::Beyond, "bcc", 4..=6, 1_638_400),
        (Part::Omega, "z", 3..=3, 1 << 14),
    ];
    let mut entries = Vec::new();
    for (part, family, dimensions, max_size) in groups {
        for dimension in dimensions {
            for (column, model) in [Site, Bond].into_iter().enumerate() {
                let runs = match part {
                    Part::Thresholds | Part::Beyond => 612,
                    Part::Exponents => CLUSTERS[dimension - 3][column],
                    Part::Omega => SMALL_CLUSTERS[column],
                };
                let seed = FIRST_SEED + entries.len() as u64;
                entries.push(Entry { part, family, dimension, model, max_size, runs, seed });
            }
        }
    }
    entries
}
