//! Your own growth rule, weighting and observable.
//!
//!     cargo run --release --example own_rules

use percolation::ensemble::RadiusOfGyration;
use percolation::growth::Offer;
use percolation::process::Cluster;
use percolation::weighting::Element;
use percolation::{Bond, Ensemble, Growth, Invasion, Model, Periodic, Site, Weighting, fit};

/// Eden growth: every site on the boundary is equally likely to be next, because each waits an
/// exponential time.
struct Eden;

impl Growth for Eden {
    fn priority(&self, offer: &Offer) -> Option<f64> {
        Some(offer.now() - (1.0 - offer.weight()).ln())
    }
}

/// Bonds along the first axis weigh this fraction of what the others do.
#[derive(Clone)]
struct Anisotropic(f64);

impl Weighting<u128> for Anisotropic {
    fn model(&self) -> Model {
        Bond
    }
    fn weight(&mut self, bond: &Element<u128>) -> f64 {
        bond.uniform() * if bond.direction() < 2 { self.0 } else { 1.0 }
    }
}

fn main() -> anyhow::Result<()> {
    let square = Periodic::hypercubic(2)?;

    let radius = Ensemble::new(&square, Site, Eden).max_size(25_600).observe(RadiusOfGyration::default())?;
    // Eden clusters are compact, but their rough surface makes the approach to 1/2 slow.
    println!(
        "At these sizes, an Eden cluster's radius grows as N^{:.2}",
        fit::power_law(&radius)?.exponent.value
    );

    let along_first_axis = |cluster: &Cluster<u128>| {
        let directions = cluster.members().iter().filter_map(|member| member.via());
        directions.filter(|&(_, direction)| direction < 2).count() as f64 / cluster.members().len() as f64
    };
    let share = Ensemble::new(&square, Anisotropic(0.25), Invasion)
        .sizes([10_000])
        .observe(along_first_axis)?
        .points()[0];
    println!("Share of sites reached along the easy axis: {:.4} ± {:.4}", share.value, share.error);
    Ok(())
}
