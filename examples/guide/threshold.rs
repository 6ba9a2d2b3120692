use percolation::report::Report;
use percolation::{Periodic, Search, Site};

fn main() -> percolation::Result<()> {
    let cubic = Periodic::hypercubic(3)?;
    let found = Search::new(cubic, Site).error(1e-4).run()?;
    println!("p_c = {}", found.p_c);
    Report::finding(&found).save("threshold.svg")
}
