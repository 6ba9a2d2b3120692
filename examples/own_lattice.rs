//! Ways to bring your own lattice.
//!
//!     cargo run --release --example own_lattice

use percolation::lattice::key_of;
use percolation::{Bond, Lattice, Periodic, Search, Site};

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

/// A lattice may be directed. On this one, clusters grow only up and to the right.
struct Directed;

impl Lattice for Directed {
    type Site = [i32; 2];

    fn origin(&self) -> [i32; 2] {
        [0, 0]
    }
    fn neighbours(&self, &[x, y]: &[i32; 2]) -> impl Iterator<Item = [i32; 2]> {
        [[x + 1, y], [x, y + 1]].into_iter()
    }
    fn key(&self, site: &[i32; 2]) -> u128 {
        key_of(site)
    }
}

fn main() -> percolation::Result<()> {
    // Naming the dimension saves work. Directed percolation has other exponents, so it names none.
    println!("brick wall: p_c = {}", Search::new(BrickWall, Site).dimension(2).error(1e-3).run()?.p_c);
    println!("directed:   p_c = {}", Search::new(Directed, Bond).error(1e-3).run()?.p_c);

    // A periodic lattice needs only the edges of its cell, and takes the tuned path. The Lieb lattice
    // has a site on each corner of the square lattice and one on each of its edges.
    let lieb = Periodic::from_edges([(0, 1, [0, 0]), (1, 0, [1, 0]), (0, 2, [0, 0]), (2, 0, [0, 1])])?;
    println!("Lieb:       p_c = {}", Search::new(lieb, Site).error(1e-4).run()?.p_c);
    Ok(())
}
