//! Observables and their averages.

use percolation::ensemble::{ChemicalDistance, RadiusOfGyration};
use percolation::process::Cluster;
use percolation::{Bond, Ensemble, Error, Field, Invasion, Leath, Periodic, Process, Site, fit};
use petgraph::graphmap::UnGraphMap;

use crate::support::{assert_agrees, named};

#[test]
fn the_radius_of_gyration_is_euclidean() {
    let full = |lattice, size| {
        let ensemble = Ensemble::new(lattice, Site, Leath::new(1.0).unwrap()).sizes([2, size]).runs(2);
        ensemble.observe(RadiusOfGyration::default()).unwrap().points()[1].value
    };
    // A row of n sites, a hexagon with its centre, and a site with its three neighbours.
    assert!((full(named("z1"), 101) - ((101.0 * 101.0 - 1.0) / 12f64).sqrt()).abs() < 1e-12);
    assert!((full(Periodic::triangular(), 7) - (6.0 / 7f64).sqrt()).abs() < 1e-12);
    assert!((full(Periodic::honeycomb(), 4) - 0.75f64.sqrt()).abs() < 1e-12);
}

#[test]
fn depth_in_leath_growth_is_the_shortest_open_path() {
    let mut process = Process::new(named("z2"), Bond, Leath::new(0.7).unwrap(), Field::new(1, 0)).unwrap();
    let steps: Vec<_> = process.by_ref().take(3000).map(Result::unwrap).collect();
    let members = process.cluster().members();
    let open = UnGraphMap::<u128, ()>::from_edges(
        steps.iter().map(|step| (*members[step.parent()].site(), *step.site())),
    );
    let shortest = petgraph::algo::dijkstra(&open, 0, None, |_| 1);
    assert!(steps.len() == 3000 && members.iter().all(|member| member.depth() == shortest[member.site()]));

    let diamond = Ensemble::new(named("z2"), Site, Leath::new(1.0).unwrap())
        .sizes([13, 14])
        .observe(ChemicalDistance)
        .unwrap();
    assert_eq!(Vec::from_iter(diamond.points().iter().map(|point| point.value)), [2.0, 3.0]);
}

#[test]
fn an_average_matches_the_tally_on_any_number_of_threads() {
    let ratio = |cluster: &Cluster<u128>| cluster.size() as f64 / cluster.weighed() as f64;
    let ensemble = Ensemble::new(named("z3"), Bond, Invasion).max_size(400).runs(300);
    let curve = ensemble.clone().threads(1).observe(ratio).unwrap();
    assert_eq!(ensemble.clone().threads(5).observe(ratio).unwrap(), curve);
    for (ours, tallied) in curve.points().iter().zip(ensemble.run().unwrap().points()) {
        assert!((ours.value - tallied.value).abs() < 1e-12 && (ours.error - tallied.error).abs() < 1e-12);
    }
    assert!(matches!(
        ensemble.observe(|_: &Cluster<u128>| f64::NAN),
        Err(Error::NotFinite { size: 100, .. })
    ));
}

#[test]
fn invasion_clusters_have_the_fractal_dimension_of_critical_ones() {
    let radius = Ensemble::new(named("z2"), Site, Invasion)
        .max_size(12_800)
        .runs(300)
        .observe(RadiusOfGyration::default());
    let radius = radius.unwrap();
    let corrected = fit::PowerLawOptions::default().with_corrections().fit(&radius).unwrap().exponent;
    let pure = fit::power_law(&radius).unwrap().exponent;
    for exponent in [pure, corrected] {
        assert_agrees(exponent.value, exponent.error, 48.0 / 91.0, "1/d_f");
    }
    // The error of a pure power covers all that the data leave open of the corrections.
    assert!(
        pure.statistical < 0.01 && (0.7..2.0).contains(&(pure.error / corrected.error)),
        "{pure} {corrected}"
    );
}
