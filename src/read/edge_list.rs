//! A finite network as a list of edges.

use std::path::{Path, PathBuf};

use super::labels::{Labeller, Names};
use super::number::Column;
use super::table::Table;
use super::{Fault, Parsed, text};
use crate::{FileFault, Graph, Result};

/// What headers call the two columns of numbers.
const WEIGHTS: [&str; 7] =
    ["weight", "weights", "w", "pressure", "entrypressure", "capillarypressure", "threshold"];
const VOLUMES: [&str; 3] = ["volume", "volumes", "vol"];

/// A finite network from a file. Its sites are those that the edges name, numbered in the natural
/// order of their names, and its edges are numbered by row. Parallel edges are kept.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeList {
    path: PathBuf,
    graph: Graph,
    names: Names,
    numbers: Numbers,
    doubled: bool,
}

/// A fault in the weights matters only to those who ask for them.
#[derive(Clone, Debug, PartialEq)]
struct Numbers {
    weights: Parsed<Vec<f64>>,
    volumes: Option<Vec<f64>>,
}

/// Reads rows of `from to`, or `from to weight`. With a header the columns may come in any order,
/// and one may be a `volume`.
///
/// # Errors
/// If the file cannot be read, is faulty or ambiguous, or is past a [limit](crate::limits).
pub fn edges(path: impl AsRef<Path>) -> Result<EdgeList> {
    let path = path.as_ref();
    let read = || {
        let text = text::load(path)?;
        let mut table = Table::new(&text, 2, 2, "two sites, and perhaps a weight")?;
        let (mut labeller, mut labels) = (Labeller::default(), Vec::new());
        let numbers = Numbers::read(&mut table, |line, name| {
            labels.push(labeller.label(line, name));
            Ok(())
        })?;
        let unheaded = (!table.has_header()).then_some(table.first_line());
        drop(text);
        let names = labeller.number(&mut labels)?;
        let ends = labels.as_chunks().0.iter().map(|&[from, to]| (from as usize, to as usize));
        let graph = Graph::from_edges(names.len(), ends).map_err(|error| FileFault::Refused(error.into()))?;
        let on_its_own = names.all_numbers().is_none()
            && graph.edge_count() > 1
            && labels[..2].iter().all(|&site| graph.links(site as usize).len() == 1);
        if let Some(line) = unheaded.filter(|_| on_its_own) {
            let complaint = "it could be a header, or an edge that touches no other: put a header `from, to` on top, or a # before it";
            return Err(Fault::ambiguous(line, complaint.into()));
        }
        Ok(EdgeList { path: path.into(), doubled: is_doubled(&graph), graph, names, numbers })
    };
    read().map_err(|fault: Fault| fault.in_file(path))
}

impl EdgeList {
    /// The network.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The weight of each edge.
    ///
    /// # Errors
    /// If the file has no column of weights, or more than one that could be.
    pub fn weights(&self) -> Result<&[f64]> {
        self.numbers.weights.as_deref().map_err(|fault| fault.clone().in_file(&self.path))
    }

    /// The volume of each edge, if the file has that column.
    pub fn volumes(&self) -> Option<&[f64]> {
        self.numbers.volumes.as_deref()
    }

    /// The number of the site that the file calls `name`.
    ///
    /// # Errors
    /// If no edge names it.
    pub fn site(&self, name: &str) -> Result<usize> {
        let (first, last) =
            (self.name(0).unwrap_or_default(), self.name(self.names.len() - 1).unwrap_or_default());
        let complaint =
            || format!("no edge has a site named {name:.40?}: the names go from {first:.40} to {last:.40}");
        self.names
            .site(name.trim())
            .ok_or_else(|| Fault::from(FileFault::Choice(complaint())).in_file(&self.path))
    }

    /// What the file calls a site, if there is such a site.
    pub fn name(&self, site: usize) -> Option<String> {
        self.names.name(site)
    }

    /// Whether every edge comes twice, as when a list gives each both ways. They are kept as
    /// parallel edges all the same, which changes any result for bonds.
    pub fn is_doubled(&self) -> bool {
        self.doubled
    }

    /// Reads a table of `site weight` or, with a header, of `site` with `weight`, `volume` or both.
    /// Returns the weights and the volumes by site, as far as it has them.
    ///
    /// # Errors
    /// As [`edges`], and unless it lists every site of the network once. Sites on no edge are ignored.
    pub fn site_table(&self, path: impl AsRef<Path>) -> Result<[Option<Vec<f64>>; 2]> {
        let read = || {
            let text = text::load(path.as_ref())?;
            let (mut rows, mut count) = (vec![None; self.names.len()], 0);
            let numbers = Numbers::read(
                &mut Table::new(&text, 1, 2, "a site, and its weight or volume")?,
                |line, name| {
                    count += 1;
                    match self.names.site(name).and_then(|site| rows[site].replace(count - 1)) {
                        Some(_) => Err(Fault::ambiguous(line, format!("site {name:.40} is listed twice"))),
                        None => Ok(()),
                    }
                },
            )?;
            if let Some(site) = rows.iter().position(Option::is_none).and_then(|site| self.name(site)) {
                return Err(FileFault::Malformed(format!("it has no row for site {site:.40}")).into());
            }
            let by_site = |values: Vec<f64>| rows.iter().flatten().map(|&row| values[row]).collect();
            let weights =
                if numbers.volumes.is_some() { numbers.weights.ok() } else { Some(numbers.weights?) };
            Ok([weights.map(by_site), numbers.volumes.map(by_site)])
        };
        read().map_err(|fault: Fault| fault.in_file(path.as_ref()))
    }

    /// The names, if all are whole numbers that JSON keeps exactly.
    #[cfg(feature = "report")]
    pub(crate) fn numeric_names(&self) -> Option<&[u64]> {
        self.names.all_numbers().filter(|numbers| numbers.last() < Some(&(1 << 53)))
    }
}

impl Numbers {
    /// Goes through the rows, and hands each name to `named`.
    fn read(table: &mut Table<'_>, mut named: impl FnMut(u64, &str) -> Parsed<()>) -> Parsed<Self> {
        let headed = |known: &[&str]| {
            table
                .others
                .iter()
                .find(|(_, heading)| known.contains(&heading.as_str()))
                .map(|&(column, _)| column)
        };
        let volume = headed(&VOLUMES);
        let candidates = Vec::from_iter(
            table.others.iter().map(|&(column, _)| column).filter(|&column| Some(column) != volume),
        );
        let weight = match (headed(&WEIGHTS), &candidates[..]) {
            (Some(column), _) | (None, &[column]) => Ok(column),
            (None, []) => Err(Fault::malformed(table.first_line(), "it has no weight".into())),
            (None, several) => Err(Fault::ambiguous(
                table.first_line(),
                format!(
                    "any of {} columns could be the weight: name one `weight` in a header, and put decimal commas in quotes",
                    several.len()
                ),
            )),
        };
        let (columns, names) = ([weight.as_ref().ok().copied(), volume], table.names.clone());
        let mut values = [Column::default(), Column::default()];
        table.rows(&Vec::from_iter(columns.into_iter().flatten()), |line, fields| {
            names.iter().try_for_each(|&column| named(line, &fields[column]))?;
            let mut wanted = columns.iter().zip(&mut values).zip(["weight", "volume"]);
            wanted.try_for_each(|((column, values), what)| {
                column.map_or(Ok(()), |column| values.push(line, what, &fields[column]))
            })
        })?;
        let [weights, volumes] = values.map(Column::finish);
        let (weights, volumes) = (weights?, volumes?);
        Ok(Self { weights: weight.map(|_| weights), volumes: volume.map(|_| volumes) })
    }
}

/// Whether each pair of sites that is joined is joined an even number of times.
fn is_doubled(graph: &Graph) -> bool {
    let others =
        |site: usize| graph.links(site).iter().map(|link| link.to as usize).filter(move |&to| to != site);
    let is_even = |site: usize| {
        let mut neighbours = Vec::from_iter(others(site));
        neighbours.sort_unstable();
        neighbours.chunk_by(usize::eq).all(|same| same.len().is_multiple_of(2))
    };
    (0..graph.site_count()).all(is_even) && (0..graph.site_count()).any(|site| others(site).next().is_some())
}
