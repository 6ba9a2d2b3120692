//! Reproduces the paper's tables.

mod plan;

use std::ops::ControlFlow::Continue;
use std::time::Instant;

use percolation::{Ensemble, Invasion, Leath, Periodic, published, record};

fn main() -> anyhow::Result<()> {
    let folder = std::path::PathBuf::from(std::env::args().nth(1).unwrap_or("reproduction".into()));
    std::fs::create_dir_all(&folder)?;
    for entry in plan::entries() {
        let (lattice, path, start): (Periodic, _, _) =
            (entry.lattice().parse()?, entry.record(&folder), Instant::now());
        if entry.part == plan::Part::Exponents {
            let p = published::threshold(&entry.lattice(), entry.model).map_or(f64::NAN, |p| p.value);
            let job = Ensemble::new(lattice, entry.model, Leath::new(p)?);
            record::run(&job.max_size(entry.max_size).runs(entry.runs).seed(entry.seed), &path, |_| {
                Continue(())
            })?;
        } else {
            let job = Ensemble::new(lattice, entry.model, Invasion);
            record::run(&job.max_size(entry.max_size).runs(entry.runs).seed(entry.seed), &path, |_| {
                Continue(())
            })?;
        }
        eprintln!("{} {:.0} s", path.display(), start.elapsed().as_secs_f64());
    }
    Ok(())
}
