//! The weights and volumes of a network's sites.

use std::path::{Path, PathBuf};

use super::columns::Columns;
use super::labels::Names;
use super::table::Table;
use super::{Fault, Parsed, text};
use crate::{FileFault, Result};

/// What [`EdgeList::site_table`](super::EdgeList::site_table) reads, in the order of the network's sites.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteTable {
    path: PathBuf,
    columns: Columns,
}

impl SiteTable {
    pub(super) fn read(path: &Path, names: &Names) -> Parsed<Self> {
        let text = text::load(path)?;
        let mut table = Table::new(&text, 1, 2, "a site, and its weight or volume")?;
        let mut row_of_site = vec![None; names.len()];
        let mut rows = 0;
        let columns = Columns::read(&mut table, |line, name| {
            rows += 1;
            match names.site(name).and_then(|site| row_of_site[site].replace(rows - 1)) {
                Some(_) => Err(Fault::ambiguous(line, format!("site {name:.40} is listed twice"))),
                None => Ok(()),
            }
        })?;
        if let Some(site) = row_of_site.iter().position(Option::is_none).and_then(|site| names.name(site)) {
            return Err(FileFault::Malformed(format!("it has no row for site {site:.40}")).into());
        }
        let by_site = |values: Vec<f64>| row_of_site.iter().flatten().map(|&row| values[row]).collect();
        let columns = Columns {
            weights: columns.weights.map(by_site),
            volumes: columns.volumes.map(by_site),
            ..columns
        };
        Ok(Self { path: path.into(), columns })
    }

    /// The weight of each site.
    ///
    /// # Errors
    /// As [`EdgeList::weights`](super::EdgeList::weights).
    pub fn weights(&self) -> Result<&[f64]> {
        self.columns.weights_in(&self.path)
    }

    /// The volume of each site, if the file has that column.
    pub fn volumes(&self) -> Option<&[f64]> {
        self.columns.volumes.as_deref()
    }
}
