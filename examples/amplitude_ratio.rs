//! How much larger finite clusters are just below the threshold than just above it. The limit of that ratio is the
//! same for all lattices of one dimension, and the paper names it as future work.
//!
//!     cargo run --release --example amplitude_ratio -- --lattice z3

mod common;

use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use common::lattice::LatticeFlags;
use nalgebra::{DMatrix, DVector};
use percolation::ensemble::Measure;
use percolation::fit::{self, Estimate};
use percolation::{AnyLattice, Ensemble, Lattice, Leath, Model, Search, published};

/// The farthest p lies this share of p_c from it. Farther out, corrections of too many orders would count.
const FARTHEST: f64 = 0.32;
/// The error of p_c is at most this share of the least distance from it. It moves the ratio by up to five times that.
const THRESHOLD_ERROR: f64 = 5e-4;
/// Each correction to the logarithm of the ratio is taken to have an amplitude of about this or less.
const AMPLITUDE: f64 = 4.0;
const FIRST_CAP: u64 = 256;
const LARGEST_CAP: u64 = 1 << 24;

/// Measures the limit of χ(p_c − δ)/χ(p_c + δ), where χ is the mean size of finite clusters
#[derive(clap::Parser)]
#[command(name = "amplitude_ratio", version, allow_negative_numbers = true)]
struct Flags {
    #[command(flatten)]
    lattice: LatticeFlags,
    /// site or bond
    #[arg(long, default_value = "bond")]
    model: Model,
    /// The least δ/p_c, up to 0.08; the work goes as about its inverse square
    #[arg(long, default_value = "0.04")]
    nearest: f64,
    /// Clusters at each p
    #[arg(long, default_value = "1e5", value_parser = common::whole_number)]
    runs: u64,
    /// Fixes the result
    #[arg(long, default_value = "1", value_parser = common::whole_number)]
    seed: u64,
}

fn main() -> ExitCode {
    common::main(measure)
}

fn measure(flags: Flags) -> Result<ExitCode> {
    ensure!((1e-4..=0.08).contains(&flags.nearest), "--nearest must be from 0.0001 to 0.08");
    let (lattice, origin) = flags.lattice.load()?;
    origin.print();
    // Trees and hyperbolic tilings are like any high dimension.
    let dimension = lattice.as_periodic().map_or(Ok(usize::MAX), |lattice| lattice.true_dimension())?;
    ensure!(
        dimension >= 2,
        "a lattice that goes on in one direction or none has no side above its threshold"
    );
    let p_c = threshold(&lattice, &flags)?;
    println!(
        "{} {}, p_c = {p_c}\n\nδ/p_c    χ below        χ above        ratio",
        lattice.name(),
        flags.model
    );

    let (mut ratios, mut caps, mut seed) = (Vec::new(), [FIRST_CAP; 2], flags.seed.wrapping_mul(1000));
    let mut distance = FARTHEST.min(0.5 * (1.0 / p_c.value - 1.0));
    while distance > 0.999 * flags.nearest {
        let mut measure = |side: f64, cap: &mut u64| {
            seed = seed.wrapping_add(1);
            susceptibility(&lattice, &flags, p_c.value * (1.0 + side * distance), seed, cap)
        };
        let (below, above) = (measure(-1.0, &mut caps[0])?, measure(1.0, &mut caps[1])?);
        let share = (below.error / below.value).hypot(above.error / above.value);
        let ratio = Estimate::new(1.0, share).scaled(below.value / above.value);
        println!("{distance:<8.4} {below:<14} {above:<14} {ratio}");
        ratios.push((distance, ratio));
        distance /= std::f64::consts::SQRT_2;
    }
    println!("\nlimit    {}", limit(&ratios, dimension)?);
    Ok(ExitCode::SUCCESS)
}

/// The published one if it is close enough, and otherwise a measured one.
fn threshold(lattice: &AnyLattice, flags: &Flags) -> Result<Estimate> {
    let share = THRESHOLD_ERROR * flags.nearest;
    // The name of a net in a file could be that of another lattice.
    let known =
        published::threshold(&lattice.name(), flags.model).filter(|_| !flags.lattice.path().is_file());
    match known.and_then(|known| Some(Estimate::new(known.value, known.error?))) {
        Some(p_c) if p_c.error <= share * p_c.value => Ok(p_c),
        _ => Ok(Search::new(lattice, flags.model).relative_error(share).seed(flags.seed).run()?.p_c),
    }
}

/// Raises the cap until it tells the finite clusters from the infinite ones.
fn susceptibility(lattice: &AnyLattice, flags: &Flags, p: f64, seed: u64, cap: &mut u64) -> Result<Estimate> {
    let job = Ensemble::new(lattice, flags.model, Leath::new(p)?).measure(Measure::Moments);
    loop {
        let clusters = fit::clusters(&job.clone().max_size(*cap).runs(flags.runs).seed(seed).run()?)?;
        match clusters.susceptibility.warning {
            None => return Ok(clusters.susceptibility),
            Some(fit::Warning::SmallCap) if *cap < LARGEST_CAP => *cap *= 2,
            Some(warning) => bail!("at p = {p:.6}, {warning}"),
        }
    }
}

/// Fits the logarithm of the ratio to a constant and the corrections. The error covers what those could be.
fn limit(ratios: &[(f64, Estimate)], dimension: usize) -> Result<Estimate> {
    ensure!(ratios.len() >= 4, "too few distances for a limit: make --nearest smaller");
    // The leading correction goes as δ^(Ω/σ), and in six dimensions as one over a logarithm.
    let exponents = published::correction_exponent(dimension).zip(published::cutoff_exponent(dimension));
    let power =
        exponents.map(|(omega, sigma)| (omega.value / sigma.value).min(2.0)).context("no exponents")?;
    let terms = |distance: f64| {
        let leading = if dimension == 6 { 1.0 / (1.0 - distance.ln()) } else { distance.powf(power) };
        [1.0, leading, leading * leading, distance, leading * distance, distance * distance]
    };
    // The normal equations, starting from what is taken as known of the amplitudes.
    let mut curvature = DMatrix::from_diagonal_element(6, 6, AMPLITUDE.powi(-2));
    curvature[(0, 0)] = 0.0;
    let mut pull = DVector::zeros(6);
    for (distance, ratio) in ratios {
        let (row, weight) = (DVector::from_row_slice(&terms(*distance)), (ratio.value / ratio.error).powi(2));
        curvature += weight * &row * row.transpose();
        pull += weight * ratio.value.ln() * row;
    }
    let covariance = curvature.cholesky().context("the fit did not converge")?.inverse();
    let ratio = (&covariance * pull)[0].exp();
    Ok(Estimate::new(ratio, ratio * covariance[(0, 0)].sqrt()))
}
