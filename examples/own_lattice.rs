//! Two ways to bring your own lattice.
//!
//!     cargo run --release --example own_lattice

use percolation::lattice::key_of;
use percolation::{Ensemble, Invasion, Lattice, Periodic, Site, fit};

/// Any graph: say what a site is and who its neighbours are. This is a wall of bricks, which is
/// the honeycomb lattice drawn on a square grid.
struct BrickWall;

impl Lattice for BrickWall {
    type Site = [i32; 2];

    fn origin(&self) -> [i32; 2] {
        [0, 0]
    }
    fn neighbours(&self, &[x, y]: &[i32; 2]) -> impl Iterator<Item = [i32; 2]> {
        [[x - 1, y], [x + 1, y], [x, if (x + y) % 2 == 0 { y + 1 } else { y - 1 }]].into_iter()
    }
    fn key(&self, site: &[i32; 2]) -> u128 {
        key_of(site)
    }
}

fn main() -> anyhow::Result<()> {
    let tally = Ensemble::new(BrickWall, Site, Invasion).max_size(25_600).runs(400).run()?;
    println!("brick wall: p_c = {}", fit::threshold(&tally)?.p_c);

    // A periodic lattice needs only its unit cell, and takes the tuned path. The Lieb lattice has
    // a site on each corner of the square lattice and one on each of its edges.
    let lieb = Periodic::from_cell(&[
        vec![(1, [0, 0]), (1, [-1, 0]), (2, [0, 0]), (2, [0, -1])],
        vec![(0, [0, 0]), (0, [1, 0])],
        vec![(0, [0, 0]), (0, [0, 1])],
    ])?;
    let tally = Ensemble::new(lieb, Site, Invasion).max_size(25_600).runs(400).run()?;
    println!("Lieb:       p_c = {}", fit::threshold(&tally)?.p_c);
    Ok(())
}
