//! Invasion of a whole graph, in the order of [`Process`](crate::Process).

use std::hint::select_unpredictable;

use super::ranks::{Queue, sorted};
use crate::{Graph, Model, Result, memory};

/// The ranks between the loads that lead from an element to the exits beyond it, all made early.
const LOOKAHEAD: usize = 16;

/// One step: the element taken, and the site that it reached if that is new.
#[derive(Clone, Copy)]
pub(super) struct Taken {
    pub element: u32,
    site: u32,
}

impl Taken {
    pub fn site(self) -> Option<usize> {
        (self.site != u32::MAX).then_some(self.site as usize)
    }
}

/// Every step from the sites that are `invaded` at the start. They all are in the end, as far as
/// they can be reached.
pub(super) fn invade(
    graph: &Graph,
    model: Model,
    weights: &[f64],
    invaded: &mut [bool],
) -> Result<Vec<Taken>> {
    let order = sorted(weights)?;
    let network = Ranked::new(graph, model, &order)?;
    let mut queue = Queue::new(order.len());
    let bonds = model == Model::Bond;
    for site in (0..invaded.len()).filter(|&site| invaded[site]) {
        let open = network.exits(site).iter().filter(|exit| bonds || !invaded[exit.to as usize]);
        open.for_each(|exit| queue.push(exit.rank as usize));
    }
    let mut steps = memory::allocate(order.len())?;
    let mut heaviest = 0;
    while let Some(rank) = queue.pop() {
        if rank > heaviest {
            let passed = heaviest.max(rank.saturating_sub(LOOKAHEAD))..rank;
            passed.for_each(|passed| network.load_ahead(passed, invaded));
            heaviest = rank;
        }
        let site = network.ends[rank].into_iter().find(|&site| !invaded[site as usize]);
        steps.push(Taken { element: rank as u32, site: site.unwrap_or(u32::MAX) });
        let Some(site) = site else { continue };
        invaded[site as usize] = true;
        // An edge back into the cluster was met from there, unless it joins the site to itself.
        for exit in network.exits(site as usize) {
            if !invaded[exit.to as usize] || (bonds && exit.to == site) {
                queue.push(exit.rank as usize);
                // This one goes before any that was loaded ahead.
                if (exit.rank as usize) < heaviest {
                    memory::prefetch(&network.ends, exit.rank as usize);
                    network.load_exits(exit.to);
                }
            }
        }
    }
    // The steps hold ranks until now, as these loads need not wait for one another.
    steps.iter_mut().for_each(|step| step.element = order[step.element as usize]);
    Ok(steps)
}

/// A link, with the rank of the element that must be taken to cross it.
#[derive(Clone, Copy)]
struct Exit {
    to: u32,
    rank: u32,
}

/// The graph with ranks in place of numbers, so that a step waits for fewer loads.
struct Ranked<'a> {
    graph: &'a Graph,
    exits: Vec<Exit>,
    /// By rank. A site counts as an edge from itself to itself.
    ends: Vec<[u32; 2]>,
}

impl<'a> Ranked<'a> {
    fn new(graph: &'a Graph, model: Model, order: &[u32]) -> Result<Self> {
        let mut ranks = memory::zeros::<u32>(order.len())?;
        order.iter().zip(0..).for_each(|(&element, rank)| ranks[element as usize] = rank);
        let mut ends = memory::collect(order.iter().map(|&site| [site; 2]))?;
        if model == Model::Bond {
            graph.for_each_edge(|edge, its_ends| ends[ranks[edge] as usize] = its_ends);
        }
        let exits = memory::collect(graph.all_links().iter().map(|link| {
            let element = if model == Model::Bond { link.edge } else { link.to };
            Exit { to: link.to, rank: ranks[element as usize] }
        }))?;
        Ok(Self { graph, exits, ends })
    }

    #[inline]
    fn exits(&self, site: usize) -> &[Exit] {
        &self.exits[self.graph.link_range(site)]
    }

    #[inline]
    fn load_exits(&self, site: u32) {
        memory::prefetch_range(&self.exits, self.graph.link_range(site as usize));
    }

    /// Past the threshold, the elements of the next ranks are the next to go.
    #[inline]
    fn load_ahead(&self, rank: usize, invaded: &[bool]) {
        let reached = |rank: usize| {
            let &[a, b] = self.ends.get(rank)?;
            // If it reaches no new site, site 0 stands in, and stays in the cache.
            Some(select_unpredictable(
                invaded[a as usize],
                select_unpredictable(invaded[b as usize], 0, b),
                a,
            ))
        };
        reached(rank + 2 * LOOKAHEAD).into_iter().for_each(|site| self.graph.prefetch(site as usize));
        reached(rank + LOOKAHEAD).into_iter().for_each(|site| self.load_exits(site));
    }
}
