//! Measures the fractal dimension d_f from invasion clusters, with no p to tune. The paper closes
//! by asking whether that can be done. The radius of gyration grows as N^(1/d_f).
//!
//!     cargo run --release --example fractal_dimension -- --lattice z3

mod common;

use std::process::ExitCode;

use anyhow::Context;
use common::lattice::LatticeFlags;
use percolation::ensemble::RadiusOfGyration;
use percolation::fit::{self, Estimate, PowerLawOptions};
use percolation::{Ensemble, Invasion, Lattice, Model, published};

/// Measures the fractal dimension of invasion clusters
#[derive(clap::Parser)]
#[command(name = "fractal_dimension", version, allow_negative_numbers = true)]
#[command(mut_arg("lattice", |lattice| lattice.default_value("z2")))]
struct Flags {
    #[command(flatten)]
    lattice: LatticeFlags,
    /// site or bond
    #[arg(long, default_value = "site")]
    model: Model,
    /// The size of the clusters, at most
    #[arg(long, default_value = "51_200", value_parser = common::whole_number)]
    max_size: u64,
    /// How many to grow
    #[arg(long, default_value = "1000", value_parser = common::whole_number)]
    runs: u64,
    /// Fixes the result
    #[arg(long, default_value = "1", value_parser = common::whole_number)]
    seed: u64,
}

fn main() -> ExitCode {
    common::main(measure)
}

fn measure(Flags { lattice, model, max_size, runs, seed }: Flags) -> anyhow::Result<ExitCode> {
    let (any, origin) = lattice.load()?;
    origin.print();
    let lattice = any.as_periodic().context("only a periodic lattice has lengths")?;
    let ensemble = Ensemble::new(lattice, model, Invasion).max_size(max_size).runs(runs).seed(seed);
    let radius = ensemble.observe(RadiusOfGyration::default())?;
    // Small clusters leave too few points to fit corrections to.
    let law =
        PowerLawOptions::default().with_corrections().fit(&radius).or_else(|_| fit::power_law(&radius))?;

    let d_f = Estimate::new(1.0 / law.exponent.value, law.exponent.error / law.exponent.value.powi(2));
    println!(
        "d_f       {d_f}   from N = {} to {}, p = {:.2}",
        law.window.first, law.window.last, law.quality.p_value
    );
    if let Some(known) = published::fractal_dimension(lattice.true_dimension()?) {
        println!(
            "published {:.5}, we are {:+.1}σ away   ({})",
            known.value,
            d_f.distance_from(&known),
            known.source
        );
    }
    for warning in &law.warnings {
        println!("warning: {warning}");
    }
    Ok(ExitCode::SUCCESS)
}
