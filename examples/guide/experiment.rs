use percolation::report::Report;
use percolation::{Bond, Ensemble, Leath, Periodic};

fn main() -> percolation::Result<()> {
    let critical = Leath::new(0.5)?;
    let ensemble = Ensemble::new(Periodic::hypercubic(2)?, Bond, critical).runs(2000);
    let experiment = ensemble.experiment("cluster sizes", |process, sample| {
        for size in [64, 128, 256, 512, 1024, 2048] {
            process.grow_to(size)?;
            if process.cluster().size() >= size {
                sample.add_at("share that reach a size", size as f64, 1.0);
            }
        }
        Ok(())
    });
    let tally = experiment.record("sizes.json").run()?;

    let tau = tally.jackknife(|means| 2.0 - means.exponent("share that reach a size", 128.0..))?;
    println!("τ = {tau}");
    Report::tally(&tally).save("sizes.svg")
}
