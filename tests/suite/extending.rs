//! All five traits, implemented from outside the crate.

use std::ops::ControlFlow::Continue;

use percolation::growth::Offer;
use percolation::store::{Candidate, Frontier, Set};
use percolation::weighting::Element;
use percolation::{Ensemble, Error, Growth, Lattice, Model, Tally, Weighting, record};

/// The tree of degree 3, whose sites are numbered as in a heap below two joined roots.
struct BinaryTree;

impl Lattice for BinaryTree {
    type Site = u128;

    fn origin(&self) -> u128 {
        2
    }
    fn neighbours(&self, &site: &u128) -> impl Iterator<Item = u128> {
        [if site < 4 { site ^ 1 } else { site / 2 }, 2 * site, 2 * site + 1].into_iter()
    }
    fn key(&self, &site: &u128) -> u128 {
        site
    }
}

#[derive(Clone)]
struct Shifted(f64);

impl Weighting<u128> for Shifted {
    fn model(&self) -> Model {
        Model::Bond
    }
    fn weight(&mut self, bond: &Element<u128>) -> f64 {
        bond.uniform() + self.0
    }
}

struct HeaviestFirst;

impl Growth for HeaviestFirst {
    fn priority(&self, offer: &Offer) -> Option<f64> {
        Some(-offer.weight())
    }
}

#[derive(Default)]
struct List<T>(Vec<T>);

impl Set for List<u128> {
    fn insert(&mut self, key: u128) -> bool {
        let new = !self.contains(key);
        self.0.push(key);
        new
    }
    fn contains(&self, key: u128) -> bool {
        self.0.contains(&key)
    }
    fn clear(&mut self) {
        self.0.clear();
    }
}

#[derive(Default)]
struct Sorted(Vec<Candidate>);

impl Frontier for Sorted {
    fn push(&mut self, candidate: Candidate) {
        self.0.insert(self.0.partition_point(|other| *other > candidate), candidate);
    }
    fn pop(&mut self) -> Option<Candidate> {
        self.0.pop()
    }
    fn clear(&mut self) {
        self.0.clear();
    }
}

#[test]
fn an_ensemble_runs_on_the_users_own_parts_and_keeps_a_record() {
    let job = |shift| Ensemble::new(BinaryTree, Shifted(shift), HeaviestFirst).sizes([10, 100]).runs(20);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.json");
    let (tally, _) =
        record::run(&job(5.0).with_store::<List<u128>, Sorted>(), &path, |_| Continue(())).unwrap();
    for point in tally.points() {
        assert!((point.value - point.size as f64 / (2.0 * point.size as f64 + 3.0)).abs() < 1e-13);
    }
    assert_eq!(record::read(&path).unwrap(), job(5.0).run().unwrap());
    assert_eq!(
        [tally.job().lattice(), tally.job().weights(), tally.job().growth()],
        ["BinaryTree", "Shifted", "HeaviestFirst"]
    );

    let closure = |name| {
        Ensemble::new(
            BinaryTree,
            Model::Site.weighed_by(|site| site.uniform()).named(name),
            Box::new(HeaviestFirst) as Box<dyn Growth + Sync>,
        )
        .sizes([9])
        .run()
        .unwrap()
    };
    assert!(matches!(
        Tally::merge(&[closure("a"), closure("b")]),
        Err(Error::Mismatch { field: "weights", .. })
    ));

    let same_names = job(6.0).seed(1).run().unwrap();
    assert!(
        matches!(Tally::merge([&tally, &same_names]), Err(Error::Mismatch { field, .. }) if field.starts_with("fingerprint"))
    );
}
