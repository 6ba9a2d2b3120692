//! The sizes of Leath clusters against exact probabilities.

use std::collections::BTreeSet;

use percolation::fit::{self, NoFit};
use percolation::{Bethe, Ensemble, Error, Leath, Model, Periodic, Site, Tally};

use crate::support::{MODELS, assert_agrees, named};
use crate::twin;

/// The probability of each size up to `largest`, summed over every possible cluster.
fn enumerate(vectors: &[twin::Point], model: Model, p: f64, largest: usize) -> Vec<f64> {
    let mut clusters = BTreeSet::from([twin::start(vectors, model)]);
    let mut chances = if model == Site { vec![0.0] } else { vec![] };
    for open in 0.. {
        let (mut chance, mut larger) = (0.0, BTreeSet::new());
        for cluster in &clusters {
            let closed = twin::boundary(vectors, model, cluster);
            chance += p.powi(open) * (1.0 - p).powi(closed.len() as i32);
            if chances.len() < largest {
                for element in closed {
                    let mut grown = cluster.clone();
                    grown.insert(element);
                    larger.insert(grown);
                }
            }
        }
        chances.push(chance);
        if chances.len() > largest {
            break;
        }
        clusters = larger;
    }
    chances
}

/// For a tally at sizes 1, 2, 3, …
fn assert_frequencies(tally: &Tally, chances: &[f64]) {
    let survival: Vec<f64> =
        [1.0].into_iter().chain(tally.points().iter().map(|point| point.value)).collect();
    assert_eq!(survival.len(), chances.len() + 1);
    for (size, &chance) in chances.iter().enumerate() {
        let error = (chance * (1.0 - chance) / tally.runs() as f64).sqrt();
        assert_agrees(
            survival[size] - survival[size + 1],
            error,
            chance,
            format_args!("{:?}, size {size}", tally.job()),
        );
    }
}

#[test]
fn small_clusters_come_as_often_as_enumeration_says() {
    let crossing_diagonals =
        [twin::unit_vectors(2), vec![vec![1, 1], vec![-1, -1], vec![1, -1], vec![-1, 1]]].concat();
    for (vectors, p, largest) in
        [(twin::unit_vectors(2), 0.4, 6), (twin::unit_vectors(3), 0.2, 4), (crossing_diagonals, 0.15, 3)]
    {
        for model in MODELS {
            let ensemble =
                Ensemble::new(Periodic::from_vectors(&vectors).unwrap(), model, Leath::new(p).unwrap());
            let tally = ensemble.sizes(1..=largest as u64 + 1).runs(2_000_000).run().unwrap();
            assert_frequencies(&tally, &enumerate(&vectors, model, p, largest));
        }
    }
}

#[test]
fn sizes_on_a_tree_follow_the_law_of_fisher_and_essam() {
    for (degree, p) in [(3, 0.5f64), (5, 0.2)] {
        let of_sites = |sites: i32| {
            let perimeter = (degree - 2) * sites + 2;
            let shapes: f64 =
                (0..sites - 1).map(|i| f64::from((degree - 1) * sites - i) / f64::from(i + 1)).product();
            f64::from(degree) / f64::from(perimeter) * shapes * p.powi(sites - 1) * (1.0 - p).powi(perimeter)
        };
        for model in MODELS {
            let sites = |size| size + i32::from(model != Site);
            let chances: Vec<f64> =
                (0..20).map(sites).map(|sites| if sites == 0 { 0.0 } else { of_sites(sites) }).collect();
            let ensemble = Ensemble::new(Bethe::new(degree as usize).unwrap(), model, Leath::new(p).unwrap());
            assert_frequencies(&ensemble.sizes(1..=20).runs(100_000).run().unwrap(), &chances);
        }
    }
}

#[test]
fn p_may_be_zero_or_one_and_nothing_outside() {
    for model in MODELS {
        let [none, all] = [0.0, 1.0]
            .map(|p| Ensemble::new(named("z3"), model, Leath::new(p).unwrap()).max_size(999).run().unwrap());
        assert!(none.points().iter().all(|point| point.value == f64::from(model == Site && point.size == 1)));
        assert!(all.points().iter().all(|point| point.value == 1.0));
        assert!(
            [none, all].iter().all(|tally| matches!(fit::fisher(tally), Err(NoFit::TooFewClusters { .. })))
        );
    }
    for p in [-1e-9, 1.0001, f64::NAN, f64::INFINITY] {
        assert!(matches!(Leath::new(p), Err(Error::Probability(_))));
    }
}
