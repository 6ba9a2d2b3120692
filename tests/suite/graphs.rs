//! Finite graphs with given weights.

use std::collections::BTreeSet;

use percolation::weighting::Table;
use percolation::{End, Ensemble, Error, Field, Graph, Invasion, Process, Quantity, Site};
use petgraph::algo::min_spanning_tree;
use petgraph::data::Element;
use petgraph::graph::UnGraph;
use proptest::prelude::*;
use serde_json::{Value, from_value};

use crate::support::{out_of_range, seeded};

/// Each element in the order it joins, and whether it brought a new site.
fn order(graph: &Graph, weights: Table) -> Vec<(usize, bool)> {
    let mut process = Process::new(graph, weights, Invasion, Field::new(0, 0)).unwrap();
    let order = process
        .by_ref()
        .map(Result::unwrap)
        .map(|step| (step.key() as usize, step.member().is_some()))
        .collect();
    assert_eq!(process.end(), Some(End::Exhausted));
    order
}

#[test]
fn bonds_are_invaded_in_the_order_that_openpnm_gives() {
    let case: Value = serde_json::from_str(include_str!("../data/invasion-order.json")).unwrap();
    let [starts, expected]: [Vec<usize>; 2] =
        ["start", "edge_order"].map(|key| from_value(case[key].clone()).unwrap());
    let edges: Vec<(usize, usize)> = from_value(case["edges"].clone()).unwrap();
    let graph = Graph::from_edges(from_value(case["sites"].clone()).unwrap(), edges)
        .unwrap()
        .starting_from(starts)
        .unwrap();
    let weights = Table::bonds(&graph, from_value::<Vec<f64>>(case["weights"].clone()).unwrap()).unwrap();
    assert_eq!(Vec::from_iter(order(&graph, weights).into_iter().map(|(edge, _)| edge)), expected);
}

/// A random tree with more edges thrown in, loops and parallels too, all of different weights.
fn connected_graphs() -> impl Strategy<Value = UnGraph<(), i32>> {
    let index = any::<prop::sample::Index>;
    (prop::collection::vec(index(), 1..40), prop::collection::vec((index(), index()), 0..80)).prop_flat_map(
        |(parents, more)| {
            let sites = parents.len() + 1;
            let tree = parents.iter().enumerate().map(|(child, parent)| (child + 1, parent.index(child + 1)));
            let edges: Vec<_> =
                tree.chain(more.iter().map(|(a, b)| (a.index(sites), b.index(sites)))).collect();
            let weights = Just(Vec::from_iter((-50..).take(edges.len()))).prop_shuffle();
            weights.prop_map(move |weights| {
                UnGraph::from_edges(
                    edges.iter().zip(weights).map(|(&(a, b), weight)| (a as u32, b as u32, weight)),
                )
            })
        },
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_edges_that_reach_new_sites_are_the_minimum_spanning_tree(network in connected_graphs()) {
        let edges = network.raw_edges().iter().map(|edge| (edge.source().index(), edge.target().index()));
        let graph = Graph::from_edges(network.node_count(), edges).unwrap();
        #[cfg(feature = "petgraph")]
        prop_assert_eq!(&Graph::from_petgraph(&network).unwrap(), &graph);
        let joined = order(&graph, Table::bonds(&graph, network.edge_weights().copied()).unwrap());
        prop_assert_eq!(joined.len(), network.edge_count());
        let ours: BTreeSet<i32> = joined.iter().filter(|step| step.1).map(|step| network.raw_edges()[step.0].weight).collect();
        let weight = |element| if let Element::Edge { weight, .. } = element { Some(weight) } else { None };
        prop_assert_eq!(ours, min_spanning_tree(&network).filter_map(weight).collect::<BTreeSet<_>>());
    }
}

#[test]
fn ties_go_to_the_lower_number_whichever_was_found_first() {
    let graph = Graph::from_edges(5, [(1, 4), (0, 1), (0, 2), (0, 3)]).unwrap();
    let weights = Table::bonds(&graph, [0.0, f64::NEG_INFINITY, -0.0, f64::INFINITY]).unwrap();
    assert_eq!(order(&graph, weights), [(1, true), (0, true), (2, true), (3, true)]);
}

#[test]
fn loops_and_parallels_count_once_and_the_unreachable_is_untouched() {
    let graph = Graph::from_edges(5, [(0, 0), (0, 1), (1, 0), (3, 4), (1, 2)]).unwrap();
    assert_eq!(
        order(&graph, Table::bonds(&graph, [5, 2, 1, 0, 9]).unwrap()),
        [(2, true), (1, false), (0, false), (4, true)]
    );
    assert_eq!(order(&graph, Table::sites(&graph, [0; 5]).unwrap()), [(1, true), (2, true)]);

    let graph = graph.starting_from([1, 0, 1]).unwrap();
    assert_eq!(
        order(&graph, Table::bonds(&graph, [0; 5]).unwrap()),
        [(0, false), (1, false), (2, false), (4, true)]
    );
    let mut process = Process::new(&graph, Site, Invasion, Field::new(0, 0)).unwrap();
    assert_eq!((process.cluster().size(), process.cluster().weighed()), (2, 3));
    assert_eq!([u64::MAX, 3].map(|size| process.grow_to(size)), [Ok(End::Exhausted), Ok(End::Reached)]);
    assert!(matches!(
        Ensemble::new(&graph, Site, Invasion).sizes([3, 4]).run(),
        Err(Error::Exhausted { size: 4, .. })
    ));
    assert_eq!(out_of_range(Ensemble::new(&graph, Site, Invasion).sizes([1, 3]).run()), Quantity::Size);
}

#[test]
fn bad_graphs_and_weights_are_refused() {
    assert_eq!(out_of_range(Graph::from_edges(0, [])), Quantity::Sites);
    assert_eq!(out_of_range(Graph::from_edges(2, [(0, 2)])), Quantity::SiteIndex);
    let graph = Graph::from_edges(2, [(0, 1)]).unwrap();
    assert_eq!(out_of_range(graph.clone().starting_from([2])), Quantity::SiteIndex);
    assert_eq!(out_of_range(graph.clone().starting_from([])), Quantity::Sites);
    assert!(matches!(Table::sites(&graph, [1.0, f32::NAN]), Err(Error::NanWeight { key: 1, .. })));
    assert_eq!(Table::bonds(&graph, [(1u64 << 53) + 1]), Err(Error::Unrepresentable("weight")));
    assert!(matches!(Table::bonds(&graph, [1, 2]), Err(Error::Length { expected: 1, found: 2, .. })));
}
