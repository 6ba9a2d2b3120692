//! The weights and volumes beside the names in a table of edges or sites.

use std::path::Path;

use super::number::Column;
use super::table::Table;
use super::{Fault, Parsed};
use crate::Result;

/// What headers call them.
const WEIGHTS: [&str; 7] =
    ["weight", "weights", "w", "pressure", "entrypressure", "capillarypressure", "threshold"];
const VOLUMES: [&str; 3] = ["volume", "volumes", "vol"];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Columns {
    /// A fault in these matters only to those who ask for them.
    pub weights: Parsed<Vec<f64>>,
    pub volumes: Option<Vec<f64>>,
    /// The heading of the weights, if they were taken for want of any other column.
    pub odd_heading: Option<String>,
}

impl Columns {
    /// Goes through the rows, and hands each name to `named`.
    pub fn read(table: &mut Table<'_>, mut named: impl FnMut(u64, &str) -> Parsed<()>) -> Parsed<Self> {
        let volume = headed(table, &VOLUMES).map(|&(column, _)| column);
        let weight = weight_column(table, volume);
        let heading = weight.as_ref().ok().map(|(_, heading)| heading.clone());
        let odd_heading =
            heading.filter(|heading| !heading.is_empty() && !WEIGHTS.contains(&heading.as_str()));

        let mut weights = weight.map(|(column, _)| (column, Column::default()));
        let mut volumes = volume.map(|column| (column, Column::default()));
        let names = table.names.clone();
        table.rows(volume.as_slice(), |line, fields| {
            names.iter().try_for_each(|&column| named(line, &fields[column]))?;
            if let Ok((column, values)) = &mut weights
                && let Err(fault) = values.push(line, "weight", fields.get(*column).map_or("", |field| field))
            {
                weights = Err(fault);
            }
            volumes.iter_mut().try_for_each(|(column, values)| values.push(line, "volume", &fields[*column]))
        })?;
        Ok(Self {
            weights: weights.and_then(|(_, values)| values.finish()),
            volumes: volumes.map(|(_, values)| values.finish()).transpose()?,
            odd_heading,
        })
    }

    /// The weights, or their fault as an error of the file at `path`.
    pub fn weights_in(&self, path: &Path) -> Result<&[f64]> {
        self.weights.as_deref().map_err(|fault| fault.clone().in_file(path))
    }
}

fn headed<'t>(table: &'t Table<'_>, known: &[&str]) -> Option<&'t (usize, String)> {
    table.others.iter().find(|(_, heading)| known.contains(&heading.as_str()))
}

/// Its place and heading.
fn weight_column(table: &Table<'_>, volume: Option<usize>) -> Parsed<(usize, String)> {
    let candidates = Vec::from_iter(table.others.iter().filter(|&&(column, _)| Some(column) != volume));
    match (headed(table, &WEIGHTS), &candidates[..]) {
        (Some(column), _) | (None, &[column]) => Ok(column.clone()),
        (None, []) => Err(Fault::malformed(table.first_line(), "it has no weight".into())),
        (None, several) => Err(Fault::ambiguous(
            table.first_line(),
            format!(
                "any of {} columns could be the weight: name one `weight` in a header, and put decimal commas in quotes",
                several.len()
            ),
        )),
    }
}
