//! Overlapping shapes, through the public API.

use percolation::continuum::{Continuum, Pose, Shape};
use percolation::ensemble::{Measure, Path};
use percolation::search::Evidence;
use percolation::store::{KeySet, MinHeap};
use percolation::{Bond, Ensemble, Error, Field, Invasion, Leath, Process, Search, Site, record};

use crate::support::{assert_agrees, file};

fn shapes(name: &str) -> Continuum {
    name.parse().unwrap()
}

/// Each with a density near its threshold.
fn cases() -> [(Continuum, f64); 7] {
    [
        (shapes("disc").mixed(0.3, 0.7).unwrap(), 4.0),
        (shapes("stick").within(30.0).unwrap(), 11.0),
        (shapes("cube"), 0.33),
        (shapes("rod:20").lognormal(0.3).unwrap(), 13.0),
        (shapes("platelet"), 1.9),
        (shapes("ball4"), 0.42),
        (shapes("ball8"), 0.32),
    ]
}

#[test]
fn the_kernels_give_the_counts_of_process_on_any_number_of_threads() {
    for (shapes, density) in cases() {
        let leath =
            Ensemble::new(shapes.clone(), Site, Leath::below(density).unwrap()).sizes(1..250).runs(30);
        assert_eq!(leath.plan().unwrap().path, Path::Tuned);
        let tally = leath.run().unwrap();
        assert!(tally.points()[100].value > 0.0, "{shapes:?}");
        assert_eq!(tally, leath.threads(1).with_store::<KeySet, MinHeap>().run().unwrap(), "{shapes:?}");
        let invasion = Ensemble::new(shapes.clone(), Site, Invasion).sizes((4..1500).step_by(50)).runs(3);
        assert_eq!(invasion.run(), invasion.threads(1).with_store::<KeySet, MinHeap>().run(), "{shapes:?}");
    }
}

#[test]
fn a_shape_is_alone_as_often_as_its_excluded_volume_is_empty() {
    let (density, runs) = (2.0, 100_000);
    let job = Ensemble::new(shapes("stick"), Site, Leath::below(density).unwrap()).sizes([1, 2]).runs(runs);
    let joined = job.run().unwrap().points()[1];
    assert_agrees(joined.value, joined.error, 1.0 - (-density * std::f64::consts::FRAC_2_PI).exp(), "sticks");
}

#[test]
fn every_disc_of_a_cluster_touches_the_one_it_was_reached_from() {
    let mut process = Process::new(shapes("disc"), Site, Invasion, Field::new(1, 0)).unwrap();
    process.grow_to(500).unwrap();
    let positions = process.positions();
    for (member, position) in process.cluster().members().iter().zip(&positions).skip(1) {
        let parent = &positions[member.via().unwrap().0];
        assert!((position[0] - parent[0]).hypot(position[1] - parent[1]) < 1.0);
    }
}

#[test]
fn a_search_meets_the_published_thresholds() {
    // η from Mertens & Moore 2012, and from Lorenz & Ziff 2001.
    for (name, eta) in [("disc", 1.128_087_37), ("square", 1.098_842_8), ("sphere", 0.341_889)] {
        let found = Search::new(shapes(name), Site).relative_error(3e-3).run().unwrap();
        let found_eta = shapes(name).packing(found.p_c).eta.unwrap();
        assert_agrees(found_eta.value, found_eta.error, eta, name);
        assert!(found.warnings.is_empty(), "{name}");
    }
}

#[test]
fn a_record_of_shapes_opens_and_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sticks.json");
    let job = |runs| {
        Ensemble::new(shapes("stick"), Site, Invasion).measure(Measure::Wrapping).max_size(4).runs(runs)
    };
    record::write(&path, &job(20).run().unwrap()).unwrap();
    let mut tally = record::read(&path).unwrap();
    job(50).resume(&mut tally, |_, _| std::ops::ControlFlow::Continue(())).unwrap();
    assert_eq!(tally, job(50).run().unwrap());
}

#[test]
fn a_checked_in_search_of_shapes_opens_and_its_counts_are_made_again() {
    let kept = Evidence::read(file(include_str!("../data/v3-continuum.json"))).unwrap();
    let rods = shapes("rod:20").lognormal(0.3).unwrap();
    let tally = kept.tallies().min_by_key(|tally| (tally.job().sizes().len(), tally.runs())).unwrap();
    let job =
        Ensemble::new(rods, Site, Leath::below(tally.job().p().unwrap()).unwrap()).seed(tally.seeds()[0]);
    assert_eq!(&job.sizes(tally.job().sizes().to_vec()).runs(tally.runs()).run().unwrap(), tally);
    assert!(kept.finding().is_ok());
}

/// A disc that states too small a radius.
struct Understated;

impl Shape for Understated {
    fn dimension(&self) -> usize {
        2
    }
    fn radius(&self) -> f64 {
        0.4
    }
    fn overlap(&self, offset: &[f64], _: &Pose, _: &Pose) -> bool {
        offset[0].hypot(offset[1]) < 1.0
    }
}

#[test]
fn what_cannot_be_measured_is_refused_with_its_cause() {
    assert!(matches!("blob".parse::<Continuum>(), Err(Error::UnknownShape(_))));
    for (refusal, words) in [
        ("rod:1001".parse(), "aspect ratio"),
        ("spheroid:nan".parse(), "aspect ratio"),
        ("ball13".parse(), "12"),
        (shapes("stick").within(0.0), "all parallel"),
        (shapes("disc").within(10.0), "no axis"),
        (shapes("disc").mixed(0.001, 0.5), "from 0.01 to 100"),
        (shapes("ball12").lognormal(1.0), "too widely"),
        (Continuum::new(Understated), "farther apart"),
    ] {
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!(Search::new(shapes("disc"), Bond).run().unwrap_err().to_string().contains("use `Site`"));
}
