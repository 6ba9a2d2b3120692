//! An experiment to copy: which weights invasion accepts, and how large its avalanches are. On the
//! Bethe lattice both are known exactly. Put any other lattice in its place.
//!
//!     cargo run --release --example avalanches -- avalanches.svg

use percolation::fit::Estimate;
use percolation::published::Published;
use percolation::report::{Axis, Panel, Report};
use percolation::{Bethe, Bond, Ensemble, Invasion};

const SIZE: u64 = 20_000;
const BINS: usize = 10;
/// An avalanche starts with a bond heavier than this, and goes on through all the lighter ones.
const LEVEL: f64 = 0.4;
/// The avalanches of each run that are counted, and the largest size that is listed.
const COUNTED: usize = 500;
const LARGEST: usize = 8;

fn main() -> percolation::Result<()> {
    let runs = Ensemble::new(Bethe::new(3)?, Bond, Invasion).max_size(SIZE).runs(200).map(|process| {
        let weights: Vec<f64> =
            process.take(SIZE as usize).map(|step| Ok(step?.weight())).collect::<percolation::Result<_>>()?;
        // Weights are uniform, so each bin has been offered its share of the B bonds weighed.
        let mut accepted = [0.0; BINS];
        weights.iter().for_each(|weight| {
            accepted[(weight * BINS as f64) as usize] += BINS as f64 / process.cluster().weighed() as f64
        });
        // Bonds before the first heavy one belong to no avalanche.
        let mut sizes = [0.0; LARGEST];
        for avalanche in
            weights.chunk_by(|_, &next| next < LEVEL).skip(1).take(COUNTED).filter(|all| all.len() <= LARGEST)
        {
            sizes[avalanche.len() - 1] += 1.0 / COUNTED as f64;
        }
        Ok((accepted, sizes))
    })?;

    println!("weight  accepted     as N grows without end");
    let profile = Vec::from_iter(
        (0..BINS).map(|bin| ((bin as f64 + 0.5) / BINS as f64, mean(runs.iter().map(|run| run.0[bin])))),
    );
    profile
        .iter()
        .for_each(|(weight, accepted)| println!("{weight:<7} {accepted:<12} {}", u8::from(*weight < 0.5)));

    println!("\nsize    share        exact");
    let sizes =
        Vec::from_iter((1..=LARGEST).map(|size| (size as f64, mean(runs.iter().map(|run| run.1[size - 1])))));
    for &(size, share) in &sizes {
        let exact = Published::new(exact_share(size), 0.0, "the progeny of a branching process");
        println!("{size:<7} {share:<12} {:.5}  {:+.1}σ", exact.value, share.distance_from(&exact));
    }

    let dots =
        |points: &[(f64, Estimate)]| Vec::from_iter(points.iter().map(|(x, y)| (*x, y.value, y.error)));
    let figure = Report::figure([
        Panel::new("Acceptance profile", Axis::linear("weight"), Axis::linear("share accepted"))
            .dots("measured", dots(&profile)),
        Panel::new("Avalanches", Axis::log("size"), Axis::log("share"))
            .dots("measured", dots(&sizes))
            .line("exact", sizes.iter().map(|&(size, _)| (size, exact_share(size)))),
    ]);
    std::env::args().nth(1).map_or(Ok(()), |path| figure.save(path))
}

/// Each bond opens two more, so an avalanche of s bonds is one of Catalan's number of binary trees.
fn exact_share(size: f64) -> f64 {
    let trees: f64 = (2..=size as u32).map(|k| (size + f64::from(k)) / f64::from(k)).product();
    trees * LEVEL.powf(size - 1.0) * (1.0 - LEVEL).powf(size + 1.0)
}

fn mean(values: impl Iterator<Item = f64>) -> Estimate {
    let (count, sum, squares) =
        values.fold((0.0, 0.0, 0.0), |sums, x| (sums.0 + 1.0, sums.1 + x, sums.2 + x * x));
    Estimate::new(sum / count, ((squares - sum * sum / count) / count / (count - 1.0)).sqrt())
}
