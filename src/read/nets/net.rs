//! One net of a file.

use std::path::{Path, PathBuf};

use super::builder::CellEdges;
use crate::read::Reading;
use crate::read::fault::{Fault, Parsed};
use crate::{Error, FileFault, Lattice, Periodic, Result};

/// A net as a reader of one format leaves it.
pub(super) struct NetDraft {
    pub name: Option<String>,
    /// Where it starts, in a file that can hold several.
    pub line: Option<u64>,
    pub edges: Parsed<CellEdges>,
    pub warnings: Vec<String>,
}

impl NetDraft {
    pub fn new(name: Option<String>, line: Option<u64>, edges: Parsed<CellEdges>) -> Self {
        Self { name, line, edges, warnings: Vec::new() }
    }
}

/// A periodic net from a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Net {
    path: PathBuf,
    line: Option<u64>,
    name: String,
    has_own_name: bool,
    edges: Parsed<CellEdges>,
    reading: Reading,
}

impl Net {
    pub(super) fn new(path: &Path, place: usize, draft: NetDraft, of_file: &Reading) -> Self {
        let NetDraft { name, line, edges, warnings } = draft;
        let mut reading = of_file.clone();
        if let Ok(edges) = &edges {
            let place = line.map_or(String::new(), |line| format!(", from line {line}"));
            reading.note(format!("{edges}{place}"));
        }
        for warning in warnings {
            reading.warn(warning);
        }
        let name = name.filter(|name| !name.is_empty());
        Self {
            path: path.into(),
            line,
            has_own_name: name.is_some(),
            name: name.unwrap_or_else(|| place.to_string()),
            edges,
            reading,
        }
    }

    /// Its name in the file or, if it has none, its place there counted from 1.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How it was read.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// The lattice, [placed](Periodic::placed) in space. A layer that was written in three
    /// coordinates comes in two. A net with no name is named by a digest of its cell.
    ///
    /// # Errors
    /// If its part of the file is faulty, it is past a [limit](crate::limits), or the cell holds
    /// several nets, which [`components`](Self::components) tells apart.
    pub fn lattice(&self) -> Result<Periodic> {
        let mut components = self.components()?;
        if components.len() > 1 {
            let complaint = format!(
                "its cell holds {} nets with no edge between them: choose one, as with --component 1",
                components.len()
            );
            return Err(Fault { line: self.line, cause: FileFault::Several(complaint) }.in_file(&self.path));
        }
        Ok(components.remove(0))
    }

    /// The separate nets in the cell, such as interpenetrating ones, in the order of their first
    /// sites. If there are several, their names end in `/1`, `/2` and so on.
    ///
    /// # Errors
    /// If its part of the file is faulty, or it is past a [limit](crate::limits).
    pub fn components(&self) -> Result<Vec<Periodic>> {
        let edges = self.edges.as_ref().map_err(|fault| fault.clone().in_file(&self.path))?;
        let build = || {
            let parts = Periodic::components_in_order(&edges.list, &edges.places)?;
            let several = parts.len() > 1;
            let finish = |(place, part): (usize, Periodic)| {
                let part = part.on_true_axes()?.placed()?;
                let name = if self.has_own_name {
                    self.name.clone()
                } else {
                    part.name().replace("periodic", "cell")
                };
                Ok(part.named(&if several { format!("{name}/{place}") } else { name }))
            };
            (1..).zip(parts).map(finish).collect::<Result<_>>()
        };
        build().map_err(|error: Error| {
            Fault { line: self.line, cause: FileFault::Refused(error.into()) }.in_file(&self.path)
        })
    }
}
