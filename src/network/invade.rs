//! Invasion of a whole graph, in the order of [`Process`](crate::Process).

use super::ranks::{Queue, sorted};
use crate::{Graph, Model};

/// Elements this many ranks ahead are loaded early. Past the threshold, they are the next to go.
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
pub(super) fn invade(graph: &Graph, model: Model, weights: &[f64], invaded: &mut [bool]) -> Vec<Taken> {
    let (order, bonds) = (sorted(weights), model == Model::Bond);
    let mut ranks = vec![0u32; order.len()];
    order.iter().zip(0..).for_each(|(&element, rank)| ranks[element as usize] = rank);
    // A site counts as an edge from itself to itself.
    let mut ends = Vec::from_iter(order.iter().map(|&site| [site; 2]));
    if bonds {
        graph.for_each_edge(|edge, its_ends| ends[ranks[edge] as usize] = its_ends);
    }
    let mut queue = Queue::new(order.len());
    let weigh_around = |site: usize, invaded: &[bool], queue: &mut Queue, from_a_start: bool| {
        for link in graph.links(site) {
            // An edge back into the cluster was met from there, unless it joins two starting sites or one to itself.
            if !invaded[link.to as usize] || (bonds && (from_a_start || link.to as usize == site)) {
                queue.push(ranks[if bonds { link.edge } else { link.to } as usize] as usize);
            }
        }
    };
    (0..invaded.len())
        .filter(|&site| invaded[site])
        .for_each(|site| weigh_around(site, invaded, &mut queue, true));
    let mut steps = Vec::with_capacity(order.len());
    while let Some(rank) = queue.pop() {
        ends.get(rank + LOOKAHEAD).into_iter().flatten().for_each(|&site| graph.prefetch(site as usize));
        let site = ends[rank].into_iter().find(|&site| !invaded[site as usize]);
        steps.push(Taken { element: order[rank], site: site.unwrap_or(u32::MAX) });
        if let Some(site) = site {
            invaded[site as usize] = true;
            weigh_around(site as usize, invaded, &mut queue, false);
        }
    }
    steps
}
