//! Finite graphs.

use super::Lattice;
use crate::limits::MAX_SIZE;
use crate::mix::digest;
use crate::{Quantity, Result, memory};

/// A finite undirected graph, such as a pore network.
///
/// Sites are numbered from 0 and edges by their place in the list; those numbers are their keys,
/// so of two equal weights the lower number joins first. Growth ends when the components of the
/// starting sites are used up, and touches no other.
///
/// In the bond model, parallel edges are distinct edges with their own weights, and a self-loop
/// is an edge that closes a loop. In the site model neither has any effect.
///
/// ```
/// use percolation::{Field, Graph, Invasion, Process, weighting::Table};
///
/// let graph = Graph::from_edges(4, [(0, 1), (1, 2), (0, 2), (2, 3)])?;
/// let pressures = [3.5, -1.0, 7.0, 9.0];
/// let process = Process::new(&graph, Table::bonds(&graph, pressures)?, Invasion, Field::new(0, 0))?;
/// let order = process.map(|step| Ok(step?.key())).collect::<percolation::Result<Vec<_>>>()?;
/// assert_eq!(order, [0, 1, 2, 3]);
/// # Ok::<(), percolation::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    /// Site `s` has the links `first_link[s]..first_link[s + 1]`.
    first_link: Vec<usize>,
    links: Vec<Link>,
    edge_count: usize,
    /// Never empty.
    starts: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Link {
    to: usize,
    edge: usize,
}

impl Graph {
    /// A graph of `sites` sites. Growth starts from site 0.
    ///
    /// # Errors
    /// If there are no sites or too many, or an edge names a site that does not exist.
    pub fn from_edges(sites: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        Quantity::Sites.check(sites as u64, 1..=MAX_SIZE)?;
        memory::require(sites as u64 * size_of::<usize>() as u64, memory::available())?;
        let mut first_link = memory::allocate(sites + 1)?;
        let (mut links, mut edge_count) = (Vec::new(), 0);
        for (a, b) in edges {
            Quantity::SiteIndex.check(a.max(b), 0..=sites - 1)?;
            links.push((a, Link { to: b, edge: edge_count }));
            if a != b {
                links.push((b, Link { to: a, edge: edge_count }));
            }
            edge_count += 1;
        }
        links.sort_by_key(|&(from, _)| from);
        first_link.extend((0..=sites).map(|site| links.partition_point(|&(from, _)| from < site)));
        let links = links.into_iter().map(|(_, link)| link).collect();
        Ok(Self { first_link, links, edge_count, starts: vec![0] })
    }

    /// The same graph as a petgraph one, with its node and edge indices.
    ///
    /// # Errors
    /// If it has no nodes or too many.
    #[cfg(feature = "petgraph")]
    pub fn from_petgraph<N, E, Ix: petgraph::graph::IndexType>(
        graph: &petgraph::graph::UnGraph<N, E, Ix>,
    ) -> Result<Self> {
        let edges = graph.raw_edges().iter().map(|edge| (edge.source().index(), edge.target().index()));
        Self::from_edges(graph.node_count(), edges)
    }

    /// Makes growth start from all of `sites` at once. A site listed twice counts once.
    ///
    /// # Errors
    /// If `sites` is empty or names a site that does not exist.
    pub fn starting_from(mut self, sites: impl IntoIterator<Item = usize>) -> Result<Self> {
        let last = self.site_count() - 1;
        let check = |site| Quantity::SiteIndex.check(site, 0..=last);
        self.starts = sites.into_iter().map(check).collect::<Result<_>>()?;
        self.starts.sort_unstable();
        self.starts.dedup();
        Quantity::Sites.check(self.starts.len(), 1..=last + 1)?;
        Ok(self)
    }

    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.first_link.len() - 1
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    fn links(&self, site: usize) -> &[Link] {
        match self.first_link.get(site..) {
            Some(&[first, end, ..]) => &self.links[first..end],
            _ => &[],
        }
    }
}

impl Lattice for Graph {
    type Site = usize;

    fn origin(&self) -> usize {
        self.starts[0]
    }

    fn neighbours(&self, &site: &usize) -> impl Iterator<Item = usize> {
        self.links(site).iter().map(|link| link.to)
    }

    fn key(&self, &site: &usize) -> u128 {
        site as u128
    }

    fn edge_key(&self, &from: &usize, direction: usize, _: &usize) -> u128 {
        self.links(from).get(direction).map_or(u128::MAX, |link| link.edge as u128)
    }

    fn starts(&self) -> impl Iterator<Item = usize> {
        self.starts.iter().copied()
    }

    fn extent(&self) -> Option<u64> {
        Some(self.site_count() as u64 + self.edge_count as u64)
    }

    fn name(&self) -> String {
        let links = self.links.iter().flat_map(|link| [link.to, link.edge]);
        let numbers = self.first_link.iter().chain(&self.starts).copied().chain(links);
        format!("graph-{:016x}", digest(numbers.map(|number| number as u64)))
    }
}
