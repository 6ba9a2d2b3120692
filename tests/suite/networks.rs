//! Drainage and sweeps on finite graphs, against plainly right twins.

use percolation::network::{Drainage, Sweep};
use percolation::weighting::Table;
use percolation::{Bond, Error, Field, Graph, Invasion, Model, Process, Quantity, Site};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::support::{MODELS, assert_agrees, models, out_of_range, seeded};

type Edges = Vec<(usize, usize)>;

/// The sites that `from` reach through those that are `open`, themselves included.
fn reach(edges: &[(usize, usize)], from: &[usize], open: impl Fn(usize) -> bool) -> Vec<usize> {
    let (mut found, mut next) = (from.to_vec(), 0);
    while let Some(&site) = found.get(next) {
        for (a, b) in edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            if a == site && open(b) && !found.contains(&b) {
                found.push(b);
            }
        }
        next += 1;
    }
    found
}

/// With loops, parallel edges, separate parts and tied weights.
fn networks() -> impl Strategy<Value = (usize, Edges, Vec<f64>, Vec<usize>, Vec<usize>)> {
    (2..25usize).prop_flat_map(|sites| {
        let weights = prop_oneof![
            (-3..4).prop_map(f64::from),
            -1.0..1.0,
            Just(-0.0),
            Just(f64::INFINITY),
            (0..4).prop_map(|k| 1.0 + f64::from(k) * f64::EPSILON)
        ];
        let ends = || prop::collection::vec(0..sites, 1..3);
        (
            Just(sites),
            prop::collection::vec((0..sites, 0..sites), 0..50),
            prop::collection::vec(weights, 50),
            ends(),
            ends(),
        )
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn drainage_is_the_general_path_with_the_trapped_left_out((sites, edges, weights, inlets, outlets) in networks(), model in models()) {
        let graph = Graph::from_edges(sites, edges.clone()).unwrap().starting_from(inlets.clone()).unwrap();
        let table = if model == Bond { Table::bonds(&graph, weights[..edges.len()].to_vec()) } else { Table::sites(&graph, weights[..sites].to_vec()) }.unwrap();
        let steps = Vec::from_iter(Process::new(&graph, table.clone(), Invasion, Field::new(0, 0)).unwrap().map(Result::unwrap).take_while(|step| step.weight() < f64::INFINITY));
        let drainage = Drainage::new(&graph, &table).outlets(outlets.clone());
        let (plain, trapping) = (drainage.run().unwrap(), drainage.trapping(true).run().unwrap());
        prop_assert_eq!(plain.order, Vec::from_iter(steps.iter().map(|step| step.key() as usize)));

        // An invader that never enters a site with no way out.
        let (mut invaded, mut order) = (inlets.clone(), Vec::new());
        let mut at_breakthrough = outlets.iter().any(|site| inlets.contains(site)).then_some(0);
        for step in steps.iter().filter(|step| step.member().is_some()) {
            if reach(&edges, &outlets, |site| !invaded.contains(&site)).contains(step.site()) {
                invaded.push(*step.site());
                order.push(step.key() as usize);
                at_breakthrough = at_breakthrough.or(outlets.contains(step.site()).then_some(order.len()));
            }
        }
        let reachable = Vec::from_iter(inlets.iter().chain(steps.iter().map(|step| step.site())).copied());
        prop_assert_eq!(&trapping.order, &order);
        prop_assert_eq!(&trapping.trapped, &Vec::from_iter((0..sites).filter(|site| reachable.contains(site) && !invaded.contains(site))));
        prop_assert_eq!(trapping.unreached_outlets.is_empty(), outlets.iter().all(|site| reachable.contains(site)));

        let first = steps.iter().position(|step| outlets.contains(step.site())).map(|index| index + 1);
        let through = if outlets.iter().any(|site| inlets.contains(site)) { Some(0) } else { first };
        let heaviest = |count: usize| steps[..count].iter().map(|step| step.weight()).fold(f64::NEG_INFINITY, f64::max);
        prop_assert_eq!(trapping.breakthrough.map(|through| (through.step as usize, through.weight)), through.map(|count| (count, heaviest(count))));
        let held = |taken: usize| (percolation::Lattice::starts(&graph).count() + taken) as f64 / sites as f64;
        prop_assert_eq!(trapping.breakthrough.map(|through| (through.taken, through.saturation)), at_breakthrough.map(|taken| (taken, held(taken))));

        // Without trapping, the invader holds all that it can reach at or below each weight.
        for point in plain.curve {
            let light = Vec::from_iter(edges.iter().zip(&weights).filter(|(_, weight)| model == Site || **weight <= point.weight).map(|(&edge, _)| edge));
            let held = reach(&light, &Vec::from_iter(percolation::Lattice::starts(&graph)), |site| model == Bond || weights[site] <= point.weight);
            prop_assert_eq!(point.saturation, held.len() as f64 / sites as f64);
        }
    }
}

#[test]
fn a_grid_drains_in_the_general_order_behind_a_tight_inlet_too() {
    let (side, sites) = (20, 8000);
    let along = |stride| {
        (0..sites).filter(move |site| site / stride % side < side - 1).map(move |site| (site, site + stride))
    };
    let graph = Graph::from_edges(sites, [1, side, side * side].into_iter().flat_map(along)).unwrap();
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    for (model, tight) in MODELS.into_iter().flat_map(|model| [(model, false), (model, true)]) {
        let count = if model == Bond { graph.edge_count() } else { sites };
        let mut weights = Vec::from_iter((0..count).map(|_| rng.random::<f64>()));
        // With every way out of site 0 the heaviest of all, the whole invasion is one avalanche.
        for (edge, (_, to)) in graph.edges().into_iter().enumerate().filter(|(_, ends)| tight && ends.0 == 0)
        {
            weights[if model == Bond { edge } else { to }] += 1.0;
        }
        let table = if model == Bond { Table::bonds(&graph, weights) } else { Table::sites(&graph, weights) }
            .unwrap();
        let general = Process::new(&graph, table.clone(), Invasion, Field::new(0, 0)).unwrap();
        let order = Vec::from_iter(general.map(|step| step.unwrap().key() as usize));
        assert!(order.len() >= count - 1 && Drainage::new(&graph, &table).run().unwrap().order == order);
    }
}

#[test]
fn volumes_weigh_the_curve_and_bad_ones_are_refused() {
    let graph = Graph::from_edges(3, [(0, 1), (1, 2), (0, 2)]).unwrap();
    let (bonds, sites) = (Table::bonds(&graph, [1, 2, 3]).unwrap(), Table::sites(&graph, [0, 5, 4]).unwrap());
    let curve = |drainage: Drainage<'_>| {
        let drained = drainage
            .site_volumes(&[1.0, 2.0, 4.0])
            .edge_volumes(&[8.0, 16.0, 33.0])
            .outlets([2])
            .run()
            .unwrap();
        Vec::from_iter(drained.curve.iter().map(|point| (point.weight, 64.0 * point.saturation)))
    };
    assert_eq!(curve(Drainage::new(&graph, &bonds)), [(1.0, 11.0), (2.0, 31.0), (3.0, 64.0)]);
    assert_eq!(curve(Drainage::new(&graph, &bonds).trapping(true)), [(1.0, 11.0), (2.0, 31.0)]);
    assert_eq!(curve(Drainage::new(&graph, &sites)), [(4.0, 38.0), (5.0, 64.0)]);

    let drainage = || Drainage::new(&graph, &bonds);
    assert!(matches!(drainage().site_volumes(&[1.0]).run(), Err(Error::Length { expected: 3, .. })));
    for volumes in [[1.0, -1.0, 1.0], [0.0; 3], [f64::NAN; 3]] {
        assert!(matches!(drainage().edge_volumes(&volumes).run(), Err(Error::BadNumber { .. })));
    }
    assert!(matches!(drainage().trapping(true).run(), Err(Error::Unsuited { .. })));
    assert_eq!(out_of_range(drainage().outlets([3]).run()), Quantity::SiteIndex);
}

/// The three observables at `p`, over every configuration.
fn enumerate(sites: usize, edges: &[(usize, usize)], model: Model, p: f64) -> [f64; 3] {
    let (elements, mut sums) = (if model == Bond { edges.len() } else { sites }, [0.0; 3]);
    for occupied in 0..1u32 << elements {
        let has = |element: usize| occupied >> element & 1 == 1;
        let open = Vec::from_iter(
            edges.iter().enumerate().filter(|&(edge, _)| model == Site || has(edge)).map(|(_, &edge)| edge),
        );
        let there = |site: usize| model == Bond || has(site);
        let clusters = (0..sites).filter(|&site| there(site)).map(|site| reach(&open, &[site], there));
        let mut clusters = Vec::from_iter(clusters.filter(|cluster| cluster.iter().min() == cluster.first()));
        clusters.sort_by_key(Vec::len);
        let spans = clusters
            .iter()
            .any(|cluster| cluster.contains(&0) && (cluster.contains(&5) || cluster.contains(&6)));
        let largest = clusters.pop().map_or(0, |cluster| cluster.len());
        let [first, second] =
            [1, 2].map(|power| clusters.iter().map(|cluster| cluster.len().pow(power)).sum::<usize>() as f64);
        let chance = p.powi(occupied.count_ones() as i32)
            * (1.0 - p).powi(elements as i32 - occupied.count_ones() as i32);
        let values = [largest as f64 / sites as f64, second / first.max(1.0), f64::from(spans)];
        sums = [0, 1, 2].map(|k| sums[k] + chance * values[k]);
    }
    sums
}

#[test]
fn sweeps_agree_with_enumeration_on_any_number_of_threads() {
    let edges = [(0, 1), (1, 2), (0, 2), (2, 3), (2, 3), (3, 3), (3, 4), (4, 5), (1, 6), (7, 8)];
    let graph = Graph::from_edges(10, edges).unwrap();
    for model in MODELS {
        let sweep = Sweep::new(&graph, model)
            .inlets([0])
            .outlets([5, 6])
            .probabilities([0.0, 0.3, 0.7, 1.0])
            .runs(20_000);
        let swept = sweep.clone().threads(1).run().unwrap();
        assert_eq!(sweep.threads(3).run().unwrap(), swept);
        for (which, means) in [&swept.largest, &swept.mean_size, &swept.spanning].into_iter().enumerate() {
            for mean in means {
                assert!(mean.error < 0.005);
                assert_agrees(
                    mean.value,
                    mean.error + 1e-12,
                    enumerate(10, &edges, model, mean.p)[which],
                    format_args!("{model} {which}"),
                );
            }
        }
    }
    assert!(matches!(Sweep::new(&graph, Site).probabilities([1.5]).run(), Err(Error::Probability(_))));
    assert_eq!(out_of_range(Sweep::new(&graph, Site).runs(0).run()), Quantity::Runs);
    assert_eq!(out_of_range(Sweep::new(&graph, Site).inlets([0]).outlets([10]).run()), Quantity::SiteIndex);
    assert!(matches!(Sweep::new(&graph, Site).inlets([0]).run(), Err(Error::Unsuited { .. })));
}
