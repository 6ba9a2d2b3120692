//! Time per edge of drainage with trapping on a cubic grid, building the graph included. Set `SIDE`
//! for another grid than 100³.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use percolation::network::Drainage;
use percolation::weighting::Table;
use percolation::{Field, Graph, Invasion, Process};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Dxsm;

fn grid(side: usize, weights: &[f64]) -> (Graph, Table) {
    let along = |stride: usize| {
        (0..side.pow(3))
            .filter(move |site| site / stride % side < side - 1)
            .map(move |site| (site, site + stride))
    };
    let graph = Graph::from_edges(side.pow(3), [1, side, side * side].into_iter().flat_map(along)).unwrap();
    let table = Table::bonds(&graph, weights.iter().copied()).unwrap();
    (graph.starting_from(0..side * side).unwrap(), table)
}

fn main() {
    let side = std::env::var("SIDE").map_or(100, |side| side.parse::<usize>().unwrap());
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let weights = Vec::from_iter((0..3 * side * side * (side - 1)).map(|_| rng.next_u64() as f64));
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("network");
    group.sampling_mode(SamplingMode::Flat).sample_size(10).warm_up_time(Duration::from_millis(100));
    group.throughput(Throughput::Elements(weights.len() as u64));
    group.bench_function("drainage", |b| {
        b.iter(|| {
            let (graph, table) = grid(side, &weights);
            Drainage::new(&graph, &table)
                .outlets(side.pow(3) - side * side..side.pow(3))
                .trapping(true)
                .run()
                .unwrap()
        });
    });
    group.bench_function("general-path-without-trapping", |b| {
        b.iter(|| {
            let (graph, table) = grid(side, &weights);
            Process::new(&graph, table, Invasion, Field::new(0, 0)).unwrap().count()
        });
    });
    group.finish();
    criterion.final_summary();
}
