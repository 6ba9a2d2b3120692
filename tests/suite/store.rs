//! The set and the frontier against the standard library's.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashSet};

use percolation::store::{Frontier, KeySet, MinHeap, Set};
use percolation::{Field, Invasion, Model, Process};
use proptest::prelude::*;

use crate::support::{MODELS, named, seeded};

fn keys() -> impl Strategy<Value = u128> {
    prop_oneof![0..300u128, (0..300u128).prop_map(|key| key << 64), any::<u128>()]
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_set_is_a_set(rounds in prop::collection::vec(prop_oneof![prop::collection::vec(keys(), 0..12), prop::collection::vec(keys(), 0..900)], 1..6)) {
        let mut set = KeySet::default();
        for keys in &rounds {
            let mut model = BTreeSet::new();
            for &key in keys {
                prop_assert_eq!(set.insert(key), model.insert(key));
            }
            for &key in rounds.iter().flatten() {
                prop_assert_eq!(set.contains(key), model.contains(&key));
            }
            set.clear();
        }
    }

    #[test]
    fn the_heap_is_a_heap(actions in prop::collection::vec(prop::option::weighted(0.6, 0..50u8), 0..600)) {
        let (mut heap, mut model) = (MinHeap::default(), BinaryHeap::new());
        for action in actions.into_iter().chain([None; 600]) {
            match action {
                Some(item) => {
                    heap.push(item);
                    model.push(Reverse(item));
                }
                None => prop_assert_eq!(heap.pop().map(Reverse), model.pop()),
            }
        }
    }
}

#[test]
fn any_store_gives_the_same_steps_even_with_ties() {
    fn steps(model: Model, set: impl Set, frontier: impl Frontier) -> Vec<(u128, u64)> {
        let coarse = model.weighed_by(|element| (element.uniform() * 8.0).floor());
        let process =
            Process::with_store(named("z3"), coarse, Invasion, Field::new(1, 2), set, frontier).unwrap();
        process.take(3000).map(|step| step.map(|step| (step.key(), step.weighed())).unwrap()).collect()
    }
    for model in MODELS {
        let ours = steps(model, KeySet::default(), MinHeap::default());
        assert_eq!(ours, steps(model, HashSet::from([0, 1]), BinaryHeap::new()));
        assert_eq!(ours, steps(model, BTreeSet::new(), BTreeSet::new()));
    }
}
