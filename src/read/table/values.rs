//! The weights and volumes beside the names in a table of edges or sites.

use std::path::Path;

use super::fields::TextField;
use super::number::Numbers;
use super::{Header, TextTable};
use crate::Result;
use crate::read::fault::{Fault, Parsed};
use crate::read::reader::Named;
use crate::read::{Reader, Reading};

/// What `--volume` takes for no column at all.
pub(in crate::read) const NONE: &str = "none";

/// A weight and perhaps a volume for each row.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::read) struct Values {
    /// A fault in these matters only to those who ask for them.
    pub weights: Parsed<Vec<f64>>,
    pub volumes: Option<Vec<f64>>,
    /// Reasons to doubt the weights.
    pub doubts: Vec<String>,
}

impl Values {
    /// The weights, or their fault as an error of the file at `path`.
    pub fn weights_in(&self, path: &Path) -> Result<&[f64]> {
        self.weights.as_deref().map_err(|fault| fault.clone().in_file(path))
    }

    /// Keeps those of these rows, in this order.
    pub fn keep_rows(&mut self, rows: &[usize]) {
        for values in self.weights.iter_mut().chain(&mut self.volumes) {
            *values = rows.iter().map(|&row| values[row]).collect();
        }
    }
}

/// Gathers [`Values`] row by row.
pub(in crate::read) struct Gatherer {
    weights: Parsed<(usize, Numbers)>,
    volumes: Option<(usize, Numbers)>,
    inverse: bool,
    has_semicolons: bool,
    doubts: Vec<String>,
}

impl Gatherer {
    /// Chooses `among` these columns unless they are `named`, and notes its choice in `reading`.
    pub fn new(
        table: &TextTable<'_>,
        among: &[usize],
        named: &Named,
        reader: &Reader,
        reading: &mut Reading,
    ) -> Parsed<Self> {
        if reader.decimal.is_some_and(|mark| mark != '.' && mark != ',') {
            return Err(Fault::absent("the decimal mark must be a point or a comma"));
        }
        let inverse = reader.inverse == Some(true);
        let named_weight = named.weight.as_deref().map(|name| table.find(name, among)).transpose()?;
        let mut others = Vec::from_iter(among.iter().copied().filter(|&column| Some(column) != named_weight));
        let volume = match named.volume.as_deref() {
            Some(NONE) => None,
            Some(name) => Some(table.find(name, among)?),
            None => volume_column(table, &others, reading)?,
        };
        others.retain(|&column| Some(column) != volume && !table.headings[column].is_volume());
        let weight = named_weight.map_or_else(|| weight_column(table, &others), Ok);

        let mut doubts = Vec::new();
        if let Ok(column) = weight {
            reading.take("weight", table.column(column));
            let heading = &table.headings[column];
            if inverse {
                reading.note("each weight is 1 over the number in its column");
            } else if named_weight.is_none() && !heading.text.is_empty() && !heading.is_weight() {
                doubts.push(format!(
                    "the weights are the column {}, and the least goes first: say so with --weight, or for a radius give --inverse",
                    table.column(column)
                ));
            }
        }
        if let Some(column) = volume {
            reading.take("volume", table.column(column));
        }
        Ok(Self {
            weights: weight.map(|column| (column, Numbers::new("weight", reader.decimal))),
            volumes: volume.map(|column| (column, Numbers::new("volume", reader.decimal))),
            inverse,
            has_semicolons: table.separator == b';',
            doubts,
        })
    }

    pub fn push(&mut self, line: u64, fields: &[TextField<'_>]) -> Parsed<()> {
        let field = |column: usize| fields.get(column).map_or("", |field| field);
        if let Ok((column, numbers)) = &mut self.weights {
            let text = field(*column);
            let checked = if self.inverse { check_invertible(line, text) } else { Ok(()) };
            if let Err(fault) = checked.and_then(|()| numbers.push(line, text)) {
                self.weights = Err(fault);
            }
        }
        match &mut self.volumes {
            Some((column, numbers)) => numbers.push(line, field(*column)),
            None => Ok(()),
        }
    }

    pub fn finish(mut self, reading: &mut Reading) -> Parsed<Values> {
        let weights = match self.weights.and_then(|(_, numbers)| numbers.finish(self.has_semicolons)) {
            Ok((mut weights, doubt)) => {
                self.doubts.extend(doubt);
                if self.inverse {
                    invert(&mut weights);
                }
                Ok(weights)
            }
            Err(fault) => Err(fault),
        };
        let mut volumes = None;
        if let Some((_, numbers)) = self.volumes {
            let (values, doubt) = numbers.finish(self.has_semicolons)?;
            if let Some(doubt) = doubt {
                reading.warn(doubt);
            }
            volumes = Some(values);
        }
        Ok(Values { weights, volumes, doubts: self.doubts })
    }
}

/// The inverse of a negative number would go first, where it should go last.
pub(in crate::read) fn check_invertible(line: u64, text: &str) -> Parsed<()> {
    if text.starts_with(['-', '−', '–']) {
        return Err(Fault::malformed(line, format!("{text:.40?} is negative, so --inverse cannot weigh it")));
    }
    Ok(())
}

pub(in crate::read) fn invert(weights: &mut [f64]) {
    for weight in weights {
        *weight = weight.recip();
    }
}

fn volume_column(table: &TextTable<'_>, among: &[usize], reading: &mut Reading) -> Parsed<Option<usize>> {
    let headed = Vec::from_iter(among.iter().copied().filter(|&column| table.headings[column].is_volume()));
    if headed.len() > 1 {
        let complaint = format!("{} could each be the volume: name one with --volume", table.listed(&headed));
        return Err(Fault::ambiguous(table.first_line(), complaint));
    }
    let unsure = among.iter().find(|&&column| table.headings[column].plain.contains("volume"));
    if headed.is_empty()
        && let Some(&column) = unsure
    {
        reading.warn(format!(
            "{} is not taken for the volume: if it is that, name it with --volume",
            table.column(column)
        ));
    }
    Ok(headed.first().copied())
}

/// The one that is headed as a weight, or else the only one.
fn weight_column(table: &TextTable<'_>, among: &[usize]) -> Parsed<usize> {
    let mut fitting =
        Vec::from_iter(among.iter().copied().filter(|&column| table.headings[column].is_weight()));
    if fitting.is_empty() {
        fitting = among.to_vec();
        // A header that is one field short may lack the heading of the weights, but a blank first one is an index.
        let is_index = |column: usize| {
            table.headings[column].is_index() && (column == 0 || !table.headings[column].is_blank())
        };
        fitting.retain(|&column| table.header == Header::None || !is_index(column));
    }
    match fitting[..] {
        [] => Err(Fault::malformed(table.first_line(), "it has no weight")),
        [column] => Ok(column),
        _ => {
            let hint = if table.separator == b',' && table.header == Header::None {
                ", or put decimal commas in quotes"
            } else {
                ""
            };
            let complaint = format!(
                "any of {} could be the weight: name one with --weight{hint}",
                table.listed(&fitting)
            );
            Err(Fault::ambiguous(table.first_line(), complaint))
        }
    }
}
