//! The exact formulas on a tree, through the real set and frontier.

use percolation::{Bethe, Ensemble, Field, Invasion, Lattice, Process, Quantity, Site, fit};
use proptest::prelude::*;

use crate::support::{MODELS, models, out_of_range, seeded};

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn b_is_exact_at_every_step(degree in 2..40u64, model in models(), seed: u64, run: u64, steps in 0..1500usize) {
        let process = Process::new(Bethe::new(degree as usize).unwrap(), model, Invasion, Field::new(seed, run)).unwrap();
        let mut size = u64::from(model == Site);
        for step in process.take(steps) {
            let step = step.unwrap();
            size += 1;
            prop_assert_eq!((step.size(), step.weighed()), (size, (degree - 1) * size + if model == Site { 2 } else { degree }));
        }
        prop_assert_eq!(size, u64::from(model == Site) + steps as u64);
    }

    #[test]
    fn every_direction_leads_back(degree in 2..40usize, site: u128) {
        let tree = Bethe::new(degree).unwrap();
        for (direction, neighbour) in tree.neighbours(&site).enumerate() {
            prop_assert_ne!(neighbour, site);
            prop_assert_eq!(tree.neighbours(&neighbour).nth(direction), Some(site));
        }
    }
}

#[test]
fn the_fit_finds_the_exact_threshold_without_variance() {
    for degree in [2, 3, 4, 7, 30] {
        for model in MODELS {
            let tally = Ensemble::new(Bethe::new(degree).unwrap(), model, Invasion)
                .max_size(6400)
                .runs(3)
                .run()
                .unwrap();
            let (found, branches) = (fit::threshold(&tally).unwrap(), (degree - 1) as f64);
            assert!((found.p_c.value - 1.0 / branches).abs() < 1e-11 && found.p_c.error < 1e-11, "{found:?}");
            assert!((found.delta.value - 1.0).abs() < 1e-6, "{found:?}");
            assert!(
                (found.b.value * branches - if model == Site { 2.0 } else { degree as f64 }).abs() < 1e-4
            );
            assert_eq!(found.warnings, []);
        }
    }
}

#[test]
fn a_degree_below_two_is_refused() {
    for degree in [0, 1, usize::MAX] {
        assert_eq!(out_of_range(Bethe::new(degree)), Quantity::Degree);
    }
}
