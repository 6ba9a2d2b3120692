//! The periodic lattices: their geometry, keys and validation.

use std::collections::{BTreeSet, HashMap};

use percolation::{
    Bond, Error, Field, Invasion, Lattice, Leath, NeighbourFault, Periodic, Process, Quantity, Site,
};
use proptest::prelude::*;

use crate::support::{named, out_of_range, seeded};

/// Name, coordination, and the squared distance to every neighbour if they share one.
const KNOWN: &[(&str, usize, Option<f64>)] = &[
    ("z1", 2, Some(1.0)),
    ("z7", 14, Some(1.0)),
    ("z32", 64, Some(1.0)),
    ("triangular", 6, Some(1.0)),
    ("honeycomb", 3, Some(1.0)),
    ("bcc3", 8, Some(3.0)),
    ("bcc5", 32, Some(5.0)),
    ("fcc3", 12, Some(2.0)),
    ("fcc5", 40, Some(2.0)),
    ("diamond3", 4, Some(1.0)),
    ("diamond6", 7, Some(1.0)),
    ("kagome2", 4, Some(1.0)),
    ("kagome5", 10, Some(1.0)),
    ("z1:3", 2, Some(9.0)),
    ("z2:3", 4, Some(4.0)),
    ("z3:7", 12, Some(8.0)),
    ("z2:1+2", 8, None),
    ("z3:1+2+3+4", 32, None),
];

fn distance_squared(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y).powi(2)).sum()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_edge_leads_back_and_has_one_key((name, coordination, _) in prop::sample::select(KNOWN), walk: Vec<prop::sample::Index>) {
        let lattice = named(name);
        let turn = |site, turn: &prop::sample::Index| lattice.neighbours(&site).nth(turn.index(coordination)).unwrap();
        let site = walk.iter().fold(lattice.origin(), turn);
        prop_assert_eq!(lattice.neighbours(&site).collect::<BTreeSet<_>>().len(), coordination);
        for (direction, next) in lattice.neighbours(&site).enumerate() {
            let back = lattice.neighbours(&next).position(|other| other == site).unwrap();
            prop_assert_eq!(lattice.edge_key(&site, direction, &next), lattice.edge_key(&next, back, &site));
        }
    }
}

#[test]
fn edges_that_share_a_midpoint_do_not_share_a_weight() {
    for &(name, ..) in KNOWN {
        let mut weights = Vec::new();
        let noted = Bond.weighed_by(|bond| {
            weights.push(bond.uniform().to_bits());
            0.0
        });
        Process::new(named(name), noted, Leath::new(1.0).unwrap(), Field::new(1, 0))
            .unwrap()
            .grow_to(500)
            .unwrap();
        assert_eq!(weights.iter().collect::<BTreeSet<_>>().len(), weights.len(), "{name}");
    }
}

#[test]
fn neighbours_are_the_sites_at_the_right_euclidean_distance() {
    for &(name, _, spacing) in KNOWN {
        let lattice = named(name);
        assert_eq!(lattice.name(), name);
        let mut process = Process::new(&lattice, Site, Invasion, Field::new(1, 0)).unwrap();
        process.grow_to(300).unwrap();
        let placed: HashMap<u128, Vec<f64>> = process
            .cluster()
            .members()
            .iter()
            .map(|member| *member.site())
            .zip(process.positions())
            .collect();
        for (site, position) in &placed {
            let neighbours: Vec<u128> = lattice.neighbours(site).collect();
            for (other, there) in placed.iter().filter(|&(other, _)| other != site) {
                let distance = distance_squared(position, there);
                assert!(distance > 0.99, "{name}");
                assert!(
                    spacing.is_none_or(
                        |spacing| ((distance - spacing).abs() < 1e-9) == neighbours.contains(other)
                    ),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn coordinates_match_positions_and_never_wrap() {
    let mut process = Process::new(named("z1"), Site, Leath::new(1.0).unwrap(), Field::new(1, 0)).unwrap();
    process.grow_to(301).unwrap();
    for (member, position) in process.positions().into_iter().enumerate() {
        assert_eq!(f64::from(process.coordinates::<i16>(member).unwrap()[0]), position[0]);
    }
    assert_eq!(process.coordinates::<i16>(300).unwrap()[0].abs(), 150);
    assert_eq!(process.coordinates::<i8>(300), Err(Error::Unrepresentable("coordinate")));
    assert_eq!(out_of_range(process.coordinates::<i32>(301)), Quantity::SiteIndex);
}

#[test]
fn a_bad_cell_is_refused_with_its_fault() {
    let fault = |result: Result<Periodic, Error>| match result {
        Err(Error::Neighbour { fault, .. }) => fault,
        other => panic!("{other:?}"),
    };
    assert_eq!(fault(Periodic::from_vectors(&[[1], [-1], [0]])), NeighbourFault::Zero);
    assert_eq!(fault(Periodic::from_vectors(&[[1], [-1], [1]])), NeighbourFault::Repeated);
    assert_eq!(fault(Periodic::from_vectors(&[[1], [-1], [2]])), NeighbourFault::NoReverse);
    assert_eq!(fault(Periodic::from_cell(&[[(1, [1])], [(0, [1])]])), NeighbourFault::NoReverse);
    assert_eq!(fault(Periodic::from_cell(&[[(2, [0])], [(0, [0])]])), NeighbourFault::NoSuchSite);
    assert!(matches!(
        Periodic::from_cell(&[[(0, [1]), (0, [-1])], [(1, [1]), (1, [-1])]]),
        Err(Error::Disconnected { site: 1, .. })
    ));
    assert!(matches!(Periodic::from_vectors(&[vec![1], vec![-1, 0]]), Err(Error::Length { .. })));
    assert!(matches!(Periodic::from_vectors(&[[1i64 << 40], [-1 << 40]]), Err(Error::Unrepresentable(_))));
    assert_eq!(out_of_range(Periodic::from_vectors::<[i32; 2], _>(&[])), Quantity::Coordination);
    assert_eq!(named("z1").embedded(&[[f64::NAN]], &[[0.0]]), Err(Error::Embedding));
}

#[test]
fn names_are_read_in_any_case_and_limits_hold() {
    assert_eq!(named("Z3:2+1"), Periodic::shells(3, &[1, 2]).unwrap());
    assert_eq!(named("HoneyComb"), Periodic::honeycomb());
    for dimension in 1..=128 {
        assert_eq!(Periodic::hypercubic(dimension).unwrap().coordination(), 2 * dimension);
    }
    assert_eq!(["bcc12", "z1:256"].map(|name| named(name).coordination()), [4096, 2]);
    let plane = || (-40..=40).flat_map(|x| (-40..=40).map(move |y: i32| x * x + y * y));
    let outermost = BTreeSet::from_iter(plane()).into_iter().nth(256).unwrap();
    assert_eq!(named("z2:256").coordination(), plane().filter(|&norm| norm == outermost).count());
    for name in ["z0", "z129", "fcc1", "bcc13", "diamond0", "kagome999999"] {
        assert_eq!(out_of_range(name.parse::<Periodic>()), Quantity::Dimension, "{name}");
    }
    assert_eq!(out_of_range("z3:0".parse::<Periodic>()), Quantity::Shell);
    assert_eq!(out_of_range("z128:256".parse::<Periodic>()), Quantity::Coordination);
    for name in ["", "z", "z+3", "z3:", "z3:1+", "é3", "hexagonal"] {
        assert_eq!(name.parse::<Periodic>(), Err(Error::UnknownLattice(name.into())));
    }
}
