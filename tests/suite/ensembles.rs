//! Running ensembles: determinism, stopping, memory and refusals.

use std::collections::HashSet;
use std::ops::ControlFlow::{Break, Continue};

use percolation::ensemble::{Measure, Outcome};
use percolation::store::{KeySet, MinHeap};
use percolation::{Ensemble, Error, Field, Invasion, Leath, Process, Quantity, Site, limits};

use crate::support::{MODELS, named, out_of_range, weighed};

#[test]
fn threads_path_and_store_do_not_change_a_tally() {
    for model in MODELS {
        let invasion = Ensemble::new(named("kagome3"), model, Invasion).max_size(1600).runs(40).seed(7);
        let leath =
            Ensemble::new(named("z5"), model, Leath::new(0.13).unwrap()).max_size(500).runs(3000).seed(7);
        let (ratios, sizes) =
            (invasion.clone().threads(1).run().unwrap(), leath.clone().threads(1).run().unwrap());
        for threads in [2, 7] {
            assert_eq!(invasion.clone().threads(threads).run().unwrap(), ratios);
            assert_eq!(leath.clone().threads(threads).run().unwrap(), sizes);
        }
        assert!(invasion.plan().unwrap().tuned && leath.plan().unwrap().tuned);
        assert_ne!(invasion.clone().seed(8).run().unwrap().points(), ratios.points());
        let general = invasion.with_store::<HashSet<u128>, MinHeap>();
        assert!(!general.plan().unwrap().tuned);
        assert_eq!(general.run().unwrap(), ratios);
        assert_eq!(leath.with_store::<KeySet, MinHeap>().run().unwrap(), sizes);

        let drawn = Ensemble::new(named("z3"), model.drawn(), Invasion).max_size(200).runs(50);
        assert_eq!(drawn.clone().threads(1).run().unwrap(), drawn.threads(3).run().unwrap());
    }
}

#[test]
fn points_are_the_plain_statistics_of_the_runs() {
    let tally = Ensemble::new(named("z3"), Site, Invasion).sizes([10, 300]).runs(25).seed(4).run().unwrap();
    let ratio = |run| {
        let mut process = Process::new(named("z3"), Site, Invasion, Field::new(4, run)).unwrap();
        process.grow_to(300).unwrap();
        300.0 / process.cluster().weighed() as f64
    };
    let mean_and_deviation = |values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / 25.0;
        (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 24.0).sqrt())
    };
    let (mean, deviation) = mean_and_deviation((0..25).map(ratio).collect());
    let point = tally.points()[1];
    assert!((point.value - mean).abs() < 1e-13 && (point.error - deviation / 5.0).abs() < 1e-13);
    assert!(
        (tally.fluctuations()[1].value - mean_and_deviation((0..25).map(|run| 1.0 / ratio(run)).collect()).1)
            .abs()
            < 1e-13
    );
}

#[test]
fn the_grids_are_the_papers() {
    let sizes = |measure, size| {
        Ensemble::new(named("z2"), Site, Invasion)
            .measure(measure)
            .max_size(size)
            .empty_tally()
            .unwrap()
            .job()
            .sizes()
            .to_vec()
    };
    let ratio = sizes(Measure::Ratio, 12_000_000);
    assert_eq!((ratio.len(), &ratio[..5], ratio[67]), (68, &[100, 118, 141, 168, 200][..], 11_021_797));
    assert_eq!(sizes(Measure::Survival, 20), [1, 2, 3, 4, 5, 6, 8, 9, 11, 13, 16, 19]);
}

#[test]
fn a_stop_cuts_short_even_one_long_run() {
    let endless = Ensemble::new(named("z4"), Site, Invasion).max_size(5_000_000).runs(1_000_000);
    let mut tally = endless.empty_tally().unwrap();
    let mut calls = 0;
    let outcome = endless.resume(&mut tally, |progress, _| {
        assert_eq!(progress.total, 1_000_000);
        calls += 1;
        if calls < 2 { Continue(()) } else { Break(()) }
    });
    assert_eq!(outcome, Ok(Outcome::Stopped));
    assert_eq!(tally.runs() + tally.missing().iter().map(|runs| runs.count).sum::<u64>(), 1_000_000);
}

#[test]
fn a_job_short_of_memory_gets_fewer_threads_or_the_figure() {
    let job = Ensemble::new(named("z13"), Site, Invasion).max_size(1_000_000).threads(8);
    let each = job.plan().unwrap().bytes_per_thread;
    assert!((40_000_000..64_000_000).contains(&each));
    assert_eq!(job.clone().memory_limit(each * 3).plan().unwrap().threads, 3);
    assert!(matches!(job.memory_limit(each - 1).run(), Err(Error::Memory { needed, .. }) if needed == each));
}

#[test]
fn bad_settings_are_refused() {
    let job = || Ensemble::new(named("z2"), Site, Invasion).max_size(200);
    for (ensemble, quantity) in [
        (job().runs(0), Quantity::Runs),
        (job().runs(limits::MAX_RUNS + 1), Quantity::Runs),
        (job().threads(0), Quantity::Threads),
        (job().shard(0, 0), Quantity::Shards),
        (job().shard(3, 3), Quantity::ShardIndex),
        (job().max_size(99), Quantity::Size),
        (job().sizes([0, 5]), Quantity::Size),
        (job().sizes([]), Quantity::SizeCount),
        (job().sizes(1..), Quantity::SizeCount),
    ] {
        assert_eq!(out_of_range(ensemble.run()), quantity);
    }
    assert!(matches!(job().sizes([5, 4]).run(), Err(Error::Unsorted { earlier: 5, later: 4, .. })));
    assert!(matches!(job().sizes([5, 5]).run(), Err(Error::Unsorted { earlier: 5, later: 5, .. })));
    assert!(matches!(job().max_size(u64::MAX).memory_limit(1 << 40).run(), Err(Error::Memory { .. })));
    let nan = weighed(Site, &|site| if site.uniform() > 0.99999 { f64::NAN } else { site.uniform() });
    assert!(matches!(Ensemble::new(named("z2"), nan, Invasion).run(), Err(Error::NanWeight { .. })));
}

#[test]
#[should_panic(expected = "the user's own bug")]
fn a_panic_in_a_weighting_reaches_the_caller() {
    let faulty = weighed(Site, &|site| {
        if site.uniform() > 0.99999 { panic!("the user's own bug") } else { site.uniform() }
    });
    drop(Ensemble::new(named("z2"), faulty, Invasion).runs(1_000_000).run());
}
