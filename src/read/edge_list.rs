//! A finite network as a list of edges.

use std::path::{Path, PathBuf};

use super::columns::Columns;
use super::labels::{Labeller, Names};
use super::table::Table;
use super::{Fault, SiteTable, text};
use crate::{FileFault, Graph, Result};

/// A finite network from a file. Its sites are those that the edges name, numbered in the natural
/// order of their names, and its edges are numbered by row. Parallel edges are kept.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeList {
    path: PathBuf,
    graph: Graph,
    names: Names,
    columns: Columns,
    doubled: bool,
}

/// Reads rows of `from to`, or `from to weight`. With a header the columns may come in any order,
/// and one may be a `volume`.
///
/// ```
/// use percolation::{network::Drainage, read, weighting::Table};
///
/// # let path = tempfile::NamedTempFile::new()?;
/// # std::fs::write(&path, "from,to,pressure\nin,a,2\na,out,1\na,b,5\n")?;
/// let pores = read::edges(&path)?;
/// let pressures = Table::bonds(pores.graph(), pores.weights()?.iter().copied())?;
/// let drainage = Drainage::new(pores.graph(), &pressures).inlets([pores.site("in")?]);
/// let drained = drainage.outlets([pores.site("out")?]).trapping(true).run()?;
/// assert_eq!(drained.trapped, [pores.site("b")?]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file cannot be read, is faulty or ambiguous, or is past a [limit](crate::limits).
pub fn edges(path: impl AsRef<Path>) -> Result<EdgeList> {
    let path = path.as_ref();
    let read = || {
        let text = text::load(path)?;
        let mut table = Table::new(&text, 2, 2, "two sites, and perhaps a weight")?;
        let (mut labeller, mut labels) = (Labeller::default(), Vec::new());
        let columns = Columns::read(&mut table, |line, name| {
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
        Ok(EdgeList { path: path.into(), doubled: is_doubled(&graph), graph, names, columns })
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
    /// If the file has no column of weights, more than one that could be, or a weight that is no number.
    pub fn weights(&self) -> Result<&[f64]> {
        self.columns.weights_in(&self.path)
    }

    /// The volume of each edge, if the file has that column.
    pub fn volumes(&self) -> Option<&[f64]> {
        self.columns.volumes.as_deref()
    }

    /// The number of the site that the file calls `name`.
    ///
    /// # Errors
    /// If no edge names it.
    pub fn site(&self, name: &str) -> Result<usize> {
        let first = self.name(0).unwrap_or_default();
        let last = self.name(self.names.len() - 1).unwrap_or_default();
        let complaint =
            || format!("no edge has a site named {name:.40?}: the names go from {first:.40} to {last:.40}");
        self.names
            .site(name.trim())
            .ok_or_else(|| Fault::from(FileFault::Absent(complaint())).in_file(&self.path))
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
    ///
    /// # Errors
    /// As [`edges`], and unless it lists every site of the network once. Sites on no edge are ignored.
    pub fn site_table(&self, path: impl AsRef<Path>) -> Result<SiteTable> {
        SiteTable::read(path.as_ref(), &self.names).map_err(|fault| fault.in_file(path.as_ref()))
    }

    /// The heading of the weights, if it is none of those that mean a weight.
    #[cfg(feature = "report")]
    pub(crate) fn odd_heading(&self) -> Option<&str> {
        self.columns.odd_heading.as_deref()
    }

    /// The names, if all are whole numbers that JSON keeps exactly.
    #[cfg(feature = "report")]
    pub(crate) fn numeric_names(&self) -> Option<&[u64]> {
        self.names.all_numbers().filter(|numbers| numbers.last() < Some(&(1 << 53)))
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
