//! The definitions, written as plainly as possible on coordinates.

use std::collections::BTreeSet;

use percolation::{Model, Site};

pub type Point = Vec<i32>;
/// A site as itself, an edge as its two ends.
pub type Element = BTreeSet<Point>;

pub fn unit_vectors(dimension: usize) -> Vec<Point> {
    let unit = |axis, sign| (0..dimension).map(|i| if i == axis { sign } else { 0 }).collect();
    (0..dimension).flat_map(|axis| [unit(axis, 1), unit(axis, -1)]).collect()
}

pub fn start(vectors: &[Point], model: Model) -> BTreeSet<Element> {
    if model == Site { [[vec![0; vectors[0].len()]].into()].into() } else { BTreeSet::new() }
}

/// The elements that touch the cluster and are not in it.
pub fn boundary(vectors: &[Point], model: Model, cluster: &BTreeSet<Element>) -> BTreeSet<Element> {
    let origin = vec![0; vectors[0].len()];
    let mut around = BTreeSet::new();
    for site in cluster.iter().flatten().chain([&origin]) {
        for vector in vectors {
            let next: Point = site.iter().zip(vector).map(|(x, dx)| x + dx).collect();
            around.insert(if model == Site { [next].into() } else { [site.clone(), next].into() });
        }
    }
    &around - cluster
}

/// The weight taken, N and B at each step of invasion.
pub fn invade(
    vectors: &[Point],
    model: Model,
    steps: usize,
    weight: impl Fn(&Element) -> f64,
) -> Vec<(f64, u64, u64)> {
    let mut cluster = start(vectors, model);
    let step = |_| {
        let lightest = boundary(vectors, model, &cluster)
            .into_iter()
            .min_by(|a, b| weight(a).total_cmp(&weight(b)))
            .unwrap();
        let taken = weight(&lightest);
        cluster.insert(lightest);
        (taken, cluster.len() as u64, (cluster.len() + boundary(vectors, model, &cluster).len()) as u64)
    };
    (0..steps).map(step).collect()
}
