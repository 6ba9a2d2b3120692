//! Time per element added on the tuned path, the general path and a plain version of the paper's
//! method. Read the results as ratios within one run.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::hint::black_box;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput};
use percolation::store::{KeySet, MinHeap};
use percolation::{Bond, Ensemble, Invasion, Lattice, Leath, Model, Periodic, Site, published};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const SIZE: u64 = 819_200;

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
    group
}

fn invasion(name: &str, model: Model, size: u64, runs: u64) -> Ensemble<Periodic, Model, Invasion> {
    Ensemble::new(name.parse().unwrap(), model, Invasion).max_size(size).runs(runs).threads(1)
}

/// Site invasion as the paper states it, on the standard library's containers. Returns B.
fn plain_invasion(lattice: &Periodic, size: u64) -> usize {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let (mut seen, mut frontier) = (HashSet::from([0]), BinaryHeap::from([Reverse((0, 0))]));
    for _ in 0..size {
        let Reverse((_, site)) = frontier.pop().unwrap();
        frontier.extend(
            lattice
                .neighbours(&site)
                .filter(|&next| seen.insert(next))
                .map(|next| Reverse((rng.next_u64(), next))),
        );
    }
    seen.len()
}

fn invade(criterion: &mut Criterion) {
    let mut group = group(criterion, "invade-z7-site");
    let (tuned, lattice) = (invasion("z7", Site, SIZE, 4), Periodic::hypercubic(7).unwrap());
    let general = tuned.clone().runs(2).with_store::<KeySet, MinHeap>();
    group
        .throughput(Throughput::Elements(4 * SIZE))
        .bench_function("tuned", |b| b.iter(|| tuned.run().unwrap()));
    group
        .throughput(Throughput::Elements(2 * SIZE))
        .bench_function("general", |b| b.iter(|| general.run().unwrap()));
    group
        .throughput(Throughput::Elements(SIZE))
        .bench_function("std", |b| b.iter(|| plain_invasion(black_box(&lattice), SIZE)));
}

fn leath(criterion: &mut Criterion) {
    let mut group = group(criterion, "leath-z7-site");
    let p_c = Leath::new(published::threshold("z7", Site).unwrap().value).unwrap();
    let tuned =
        Ensemble::new(Periodic::hypercubic(7).unwrap(), Site, p_c).max_size(65_536).runs(2000).threads(1);
    // Both paths grow the same clusters, so their times compare directly.
    let general = tuned.clone().with_store::<KeySet, MinHeap>();
    group.throughput(Throughput::Elements(2000)).bench_function("tuned", |b| b.iter(|| tuned.run().unwrap()));
    group.bench_function("general", |b| b.iter(|| general.run().unwrap()));
    let tiny = Ensemble::new(Periodic::hypercubic(7).unwrap(), Site, Leath::new(0.0).unwrap())
        .max_size(1 << 20)
        .runs(1_000_000)
        .threads(1);
    group
        .throughput(Throughput::Elements(1_000_000))
        .bench_function("lone-site", |b| b.iter(|| tiny.run().unwrap()));
}

/// Each lattice follows the Z^d of like coordination.
fn lattices(criterion: &mut Criterion) {
    let mut group = group(criterion, "lattices");
    group.throughput(Throughput::Elements(3 * SIZE));
    for model in [Site, Bond] {
        for name in "z2 honeycomb kagome2 diamond3 z3 triangular z4 bcc3 kagome4 z6 fcc3 z9 z3:1+2 z32 bcc6"
            .split(' ')
        {
            let job = invasion(name, model, SIZE, 3);
            group.bench_function(format!("{model}/{name}"), |b| b.iter(|| job.run().unwrap()));
        }
    }
}

fn threads(criterion: &mut Criterion) {
    let mut group = group(criterion, "threads");
    group.throughput(Throughput::Elements(24 * SIZE));
    for threads in [1, 2] {
        let job = invasion("z7", Site, SIZE, 24).threads(threads);
        group.bench_function(threads.to_string(), |b| b.iter(|| job.run().unwrap()));
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for bench in [invade, leath, lattices, threads] {
        bench(&mut criterion);
    }
    criterion.final_summary();
}
