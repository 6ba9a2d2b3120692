//! The default set and frontier beside the standard library's.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use criterion::{Criterion, SamplingMode, Throughput};
use percolation::store::{KeySet, MinHeap, Set};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

/// Pushes for each pop, about as in site invasion on Z^7.
const PUSHES: usize = 11;

fn fill(set: &mut impl Set, keys: &[u128]) -> usize {
    set.clear();
    keys.iter().filter(|&&key| set.insert(key)).count()
}

/// Pushes all the keys, popping now and then, and returns the last one popped.
fn churn<H>(
    mut heap: H,
    keys: &[u128],
    push: impl Fn(&mut H, u128),
    pop: impl Fn(&mut H) -> Option<u128>,
) -> Option<u128> {
    keys.chunks(PUSHES).fold(None, |_, keys| {
        keys.iter().for_each(|&key| push(&mut heap, key));
        pop(&mut heap)
    })
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let keys: Vec<u128> = Pcg64Dxsm::seed_from_u64(1).random_iter().take(2_000_000).collect();
    let mut group = criterion.benchmark_group("store");
    group
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10)
        .throughput(Throughput::Elements(keys.len() as u64));
    let (mut ours, mut standard) = (KeySet::default(), HashSet::new());
    group.bench_function("set/KeySet", |b| b.iter(|| fill(&mut ours, &keys)));
    group.bench_function("set/HashSet", |b| b.iter(|| fill(&mut standard, &keys)));
    group.bench_function("frontier/MinHeap", |b| {
        b.iter(|| churn(MinHeap::default(), &keys, MinHeap::push, MinHeap::pop))
    });
    group.bench_function("frontier/BinaryHeap", |b| {
        b.iter(|| {
            churn(
                BinaryHeap::new(),
                &keys,
                |heap, key| heap.push(Reverse(key)),
                |heap| heap.pop().map(|key| key.0),
            )
        });
    });
    group.finish();
    criterion.final_summary();
}
