//! Clusters away from the threshold, and curves of the user's own points.

use percolation::ensemble::{Curve, Measure, Path};
use percolation::fit::{self, Clusters, Estimate, Warning};
use percolation::report::Report;
use percolation::store::{KeySet, MinHeap};
use percolation::{Bethe, Bond, Ensemble, Error, Leath, Model, Site, record};

use crate::support::{assert_agrees, file, named};

fn on_a_tree(model: Model, p: f64, cap: u64, runs: u64) -> Clusters {
    let job = Ensemble::new(Bethe::new(3).unwrap(), model, Leath::new(p).unwrap()).measure(Measure::Moments);
    fit::clusters(&job.max_size(cap).runs(runs).seed(p.to_bits()).run().unwrap()).unwrap()
}

#[test]
fn finite_and_infinite_clusters_on_a_tree_are_as_the_exact_formulas_say() {
    for p in [0.3, 0.42, 0.6, 0.8] {
        // Given that it is finite, a cluster above the threshold is like one at 1 − p.
        let (dual, finite) = (f64::min(p, 1.0 - p), ((1.0 - p) / p).min(1.0).powi(3));
        let sites = (1.0 + dual) / (1.0 - 2.0 * dual);
        for (model, size) in [(Site, sites), (Bond, sites - 1.0)] {
            let found = on_a_tree(model, p, if p < 0.5 { 10_000 } else { 400 }, 10_000);
            assert_eq!(found.warnings, [], "{model} {p}");
            let pairs = [
                (found.mean_size.unwrap(), size),
                (found.susceptibility, size * finite),
                (found.infinite, 1.0 - finite),
            ];
            for (estimate, truth) in pairs {
                assert_agrees(estimate.value, estimate.error, truth, format_args!("{model} {p}"));
            }
        }
    }
}

#[test]
fn a_cap_that_is_too_small_draws_a_warning() {
    for (p, cap, runs) in [(0.48, 200, 20_000), (0.5, 4096, 2000), (0.5, 4096, 100), (0.53, 100, 20_000)] {
        assert_eq!(on_a_tree(Site, p, cap, runs).infinite.warning, Some(Warning::SmallCap), "{p}");
    }
    assert_eq!(on_a_tree(Site, 1.0, 100, 200).mean_size, None);
}

#[test]
fn moments_take_the_tuned_path_and_are_kept_in_records() {
    let job = Ensemble::new(named("z3"), Site, Leath::new(0.33).unwrap()).measure(Measure::Moments);
    let job = job.max_size(300).runs(500);
    assert_eq!(job.plan().unwrap().path, Path::Tuned);
    let tally = job.run().unwrap();
    assert_eq!(job.with_store::<KeySet, MinHeap>().run().unwrap(), tally);
    assert_eq!(record::read(file(include_str!("../data/v3-moments.json"))).unwrap(), tally);
    assert!(Report::tally(&tally).to_string().contains("warning: the cap is too small"));
}

#[test]
fn measured_mean_sizes_give_the_exponent_of_a_tree() {
    let point = |p: f64| (p, on_a_tree(Site, p, 1 << 20, 20_000).susceptibility);
    let curve = Curve::near(Estimate::new(0.5, 0.0), [0.34, 0.39, 0.42, 0.445, 0.46, 0.472, 0.48].map(point))
        .unwrap();
    let gamma = fit::power_law(&curve).unwrap().exponent.scaled(-1.0);
    assert_agrees(gamma.value, gamma.error, 1.0, "γ");
    assert!(gamma.error < 0.2, "{gamma}");
    assert!(Report::power_law("χ", &curve, &Default::default()).csv().starts_with("x,value,error\n0.15"));
}

#[test]
fn a_curve_keeps_its_real_places_and_the_error_of_its_threshold() {
    let sides = [1.5, 2.5, 6.25, 10.0, 30.5, 99.9];
    let curve =
        Curve::from_points(sides.map(|side: f64| (side, 3.0 * side.powf(1.25), 1e-6 * side))).unwrap();
    let law = fit::power_law(&curve).unwrap();
    assert!((law.exponent.value - 1.25).abs() < 1e-6 && (law.amplitude - 3.0).abs() < 1e-5, "{law}");

    let points = [0.52, 0.51, 0.505, 0.502, 0.501].map(|p: f64| (p, 2.0 * (p - 0.5).sqrt(), 1e-7));
    let fit_with = |p_c: f64, error: f64| {
        fit::power_law(&Curve::near(Estimate::new(p_c, error), points).unwrap()).unwrap()
    };
    let (exact, uncertain, moved) = (fit_with(0.5, 0.0), fit_with(0.5, 1e-5), fit_with(0.5 + 1e-5, 0.0));
    assert!((exact.amplitude - 2.0).abs() < 1e-6);
    let covered = uncertain.exponent.error / (moved.exponent.value - 0.5).abs();
    assert!((0.7..3.0).contains(&covered), "{covered}");

    for refused in [
        Curve::from_points([(0.01, 1.0, 0.1)]),
        Curve::from_points([(2.0, 1.0, 0.0)]),
        Curve::from_points([(2.0, 1.0, 0.1), (2.0, 1.1, 0.1)]),
        Curve::near(Estimate::new(0.5, 0.0), [(0.4, 1.0, 0.1), (0.6, 1.0, 0.1)]),
    ] {
        assert!(matches!(refused, Err(Error::BadNumber { .. })));
    }
}
