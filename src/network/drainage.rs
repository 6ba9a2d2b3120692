//! Drainage: one fluid pushes another out of a network, through the lightest element first.

use std::fmt;

use super::invade::{Taken, invade};
use super::{marked, trap};
use crate::error::{check_length, check_real};
use crate::weighting::Table;
use crate::{Graph, Lattice, Model, Result};

/// Invasion of a whole network with given weights, from inlets toward outlets.
///
/// The order is that of a [`Process`](crate::Process) on the same graph and table, which is many
/// times slower. But here an infinite weight is never entered, though the defender may leave that way. Time and memory are close to linear in the number of edges.
///
/// ```
/// use percolation::{Graph, network::Drainage, weighting::Table};
///
/// // Site 3 is a dead end behind site 1.
/// let graph = Graph::from_edges(4, [(0, 1), (1, 2), (1, 3)])?.starting_from([0])?;
/// let pressures = Table::bonds(&graph, [2.0, 1.0, 5.0])?;
/// let drained = Drainage::new(&graph, &pressures).outlets([2]).trapping(true).run()?;
/// assert_eq!(drained.breakthrough.map(|through| (through.step, through.weight)), Some((2, 2.0)));
/// assert_eq!(drained.trapped, [3]);
/// # Ok::<(), percolation::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Drainage<'a> {
    graph: &'a Graph,
    table: &'a Table,
    inlets: Vec<usize>,
    outlets: Vec<usize>,
    trapping: bool,
    site_volumes: Option<&'a [f64]>,
    edge_volumes: Option<&'a [f64]>,
}

/// The result of a [`Drainage`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Drained {
    /// The numbers of the sites or [edges](Graph::edges), in the order they were invaded. Trapped ones
    /// are left out.
    pub order: Vec<usize>,
    /// When an outlet was first reached; `None` if none can be.
    pub breakthrough: Option<Breakthrough>,
    /// The outlets that no path of finite weights joins to an inlet.
    pub unreached_outlets: Vec<usize>,
    /// The trapped sites, in increasing order. Empty without trapping. A site that no such path joins to
    /// an inlet is neither invaded nor trapped.
    pub trapped: Vec<usize>,
    /// The saturation each time that the invader needs a heavier weight to go on, and at the end.
    pub curve: Vec<Saturation>,
    /// Whether sites or edges carried the weights.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) model: Model,
}

/// The moment when the invader first reaches an outlet. Trapping does not change its step or weight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Breakthrough {
    /// The number of the step, counted from 1 as in invasion without trapping. It is 0 if an outlet is an inlet.
    pub step: u64,
    /// The heaviest weight taken until then, or −∞ if none was.
    pub weight: f64,
    /// How many elements of [`Drained::order`] have been taken by then. With trapping it may be
    /// less than `step`.
    pub taken: usize,
    /// The share of the whole volume that the invader holds by then.
    pub saturation: f64,
}

/// A point of the drainage curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Saturation {
    /// The heaviest weight taken so far: the pressure applied.
    pub weight: f64,
    /// The share of the whole volume that the invader holds at that pressure, the inlets included.
    pub saturation: f64,
}

impl<'a> Drainage<'a> {
    /// Drainage from the graph's starting sites, through its sites or edges as `table` weighs them.
    /// There are no outlets and no trapping, each site has volume 1, and edges have none.
    pub fn new(graph: &'a Graph, table: &'a Table) -> Self {
        let inlets = graph.starts().collect();
        Self {
            graph,
            table,
            inlets,
            outlets: Vec::new(),
            trapping: false,
            site_volumes: None,
            edge_volumes: None,
        }
    }

    /// Starts from these sites, which hold the invader from the outset.
    #[must_use]
    pub fn inlets(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { inlets: sites.into_iter().collect(), ..self }
    }

    /// Sets the sites through which the defender leaves.
    #[must_use]
    pub fn outlets(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { outlets: sites.into_iter().collect(), ..self }
    }

    /// With trapping, a site is never invaded once it cannot reach an outlet through sites that are
    /// not invaded. An outlet stays a way out after it is invaded. An edge is trapped with a site
    /// that it touches, or once both its ends are invaded. `docs/networks.md` says how OpenPNM differs.
    #[must_use]
    pub fn trapping(self, trapping: bool) -> Self {
        Self { trapping, ..self }
    }

    /// Gives each site its volume.
    #[must_use]
    pub fn site_volumes(self, volumes: &'a [f64]) -> Self {
        Self { site_volumes: Some(volumes), ..self }
    }

    /// Gives each edge its volume. Sites then have none, unless they are given theirs. Where sites
    /// carry the weights, an edge fills when both its ends have.
    #[must_use]
    pub fn edge_volumes(self, volumes: &'a [f64]) -> Self {
        Self { edge_volumes: Some(volumes), ..self }
    }

    /// Invades until nothing is left to take. An outlet that cannot be reached is no error.
    ///
    /// # Errors
    /// If there is no inlet, trapping has no outlet, a site does not exist, a list is not of this
    /// graph's length, or a volume is negative or not finite, or all are zero.
    pub fn run(&self) -> Result<Drained> {
        let (graph, (model, weights)) = (self.graph, self.table.contents());
        let whole_volume = self.check()?;
        let inlets = marked(graph, &self.inlets)?;
        let outlets = marked(graph, &self.outlets)?;
        let mut steps = invade(graph, model, weights, &self.inlets)?;
        let mut invaded = inlets.clone();
        for site in steps.iter().filter_map(|step| step.site()) {
            invaded[site] = true;
        }

        let at_once = self.outlets.iter().any(|&site| inlets[site]).then_some(0);
        let steps_to_outlet = |steps: &[Taken]| {
            let is_outlet = |step: &Taken| step.site().is_some_and(|site| outlets[site]);
            at_once.or_else(|| Some(1 + steps.iter().position(is_outlet)?))
        };
        let without_trapping = steps_to_outlet(&steps).map(|count| {
            let taken = steps[..count].iter().map(|step| weights[step.element as usize]);
            (count as u64, taken.fold(f64::NEG_INFINITY, f64::max))
        });

        let mut trapped = Vec::new();
        if self.trapping {
            let sites = Vec::from_iter(steps.iter().filter_map(|step| step.site()).map(|site| site as u32));
            let is_trapped = trap::trapped(graph, &sites, &invaded, &outlets);
            steps.retain(|step| step.site().is_some_and(|site| !is_trapped[site]));
            trapped.extend((0..graph.site_count()).filter(|&site| is_trapped[site]));
        }
        let breakthrough = without_trapping.zip(steps_to_outlet(&steps)).map(|((step, weight), taken)| {
            let saturation = self.fill(&steps[..taken], &inlets, whole_volume).0;
            Breakthrough { step, weight, taken, saturation }
        });
        Ok(Drained {
            curve: self.fill(&steps, &inlets, whole_volume).1,
            order: steps.iter().map(|step| step.element as usize).collect(),
            breakthrough,
            unreached_outlets: (0..graph.site_count())
                .filter(|&site| outlets[site] && !invaded[site])
                .collect(),
            trapped,
            model,
        })
    }

    /// Returns the whole volume.
    fn check(&self) -> Result<f64> {
        let sites = self.graph.site_count();
        let edges = self.graph.edge_count();
        let (model, weights) = self.table.contents();
        check_length("weights", if model == Model::Bond { edges } else { sites }, weights.len())?;
        if self.inlets.is_empty() || (self.trapping && self.outlets.is_empty()) {
            return Err(crate::Error::unsuited("drainage needs an inlet, and trapping needs an outlet"));
        }
        let mut whole = if self.site_volumes.or(self.edge_volumes).is_none() { sites as f64 } else { 0.0 };
        for (volumes, count) in [(self.site_volumes, sites), (self.edge_volumes, edges)] {
            for volumes in volumes.iter() {
                check_length("volumes", count, volumes.len())?;
            }
            for &volume in volumes.unwrap_or_default() {
                whole += check_real(
                    "a volume",
                    volume,
                    "finite and not negative",
                    volume >= 0.0 && volume.is_finite(),
                )?;
            }
        }
        check_real("the whole volume", whole, "finite and positive", whole > 0.0 && whole.is_finite())
    }

    /// The saturation after these steps, and the curve that leads there.
    fn fill(&self, steps: &[Taken], inlets: &[bool], whole_volume: f64) -> (f64, Vec<Saturation>) {
        let (model, weights) = self.table.contents();
        let mut filled = vec![false; inlets.len()];
        let of_edge = |edge: u32| self.edge_volumes.map_or(0.0, |volumes| volumes[edge as usize]);
        let mut fill = |site: usize| {
            filled[site] = true;
            let links = if model == Model::Site && self.edge_volumes.is_some() {
                self.graph.links(site)
            } else {
                &[]
            };
            let edges: f64 =
                links.iter().filter(|link| filled[link.to as usize]).map(|link| of_edge(link.edge)).sum();
            edges + self.site_volumes.map_or(f64::from(self.edge_volumes.is_none()), |volumes| volumes[site])
        };
        let mut volume = (0..inlets.len()).filter(|&site| inlets[site]).map(&mut fill).sum::<f64>();
        let mut curve = Vec::<Saturation>::new();
        for step in steps {
            let added = step.site().map_or(0.0, &mut fill)
                + if model == Model::Bond { of_edge(step.element) } else { 0.0 };
            volume += added;
            // A step that fills nothing closes a loop, and so opens no way to any other.
            if added > 0.0 || step.site().is_some() {
                let weight = weights[step.element as usize];
                let saturation = (volume / whole_volume).min(1.0);
                match curve.last_mut().filter(|last| last.weight >= weight) {
                    Some(last) => last.saturation = saturation,
                    None => curve.push(Saturation { weight, saturation }),
                }
            }
        }
        ((volume / whole_volume).min(1.0), curve)
    }
}

/// A summary in a few lines.
impl fmt::Display for Drained {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.breakthrough {
            Some(Breakthrough { step, weight, saturation, .. }) => {
                writeln!(f, "breakthrough  at step {step}, weight {weight}, saturation {saturation:.6}")?
            }
            None if self.unreached_outlets.is_empty() => {
                writeln!(f, "breakthrough  none: there is no outlet")?
            }
            None => writeln!(f, "breakthrough  none: no outlet can be reached")?,
        }
        write!(f, "invaded       {} elements\ntrapped       {} sites", self.order.len(), self.trapped.len())?;
        self.curve.last().map_or(Ok(()), |last| {
            write!(f, "\nsaturation    {:.6} in the end, at weight {}", last.saturation, last.weight)
        })
    }
}
