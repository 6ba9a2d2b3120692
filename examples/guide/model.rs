use percolation::lattice::key_of;
use percolation::{Bond, Lattice, Search};

/// A wall of bricks, which is the honeycomb lattice on a square grid.
struct BrickWall;

impl Lattice for BrickWall {
    type Site = [i32; 2];

    fn origin(&self) -> [i32; 2] {
        [0, 0]
    }
    fn neighbours(&self, &[x, y]: &[i32; 2]) -> impl Iterator<Item = [i32; 2]> {
        let across = if (x + y) % 2 == 0 { y + 1 } else { y - 1 };
        [[x - 1, y], [x + 1, y], [x, across]].into_iter()
    }
    fn key(&self, site: &[i32; 2]) -> u128 {
        key_of(site)
    }
}

fn main() -> percolation::Result<()> {
    let plain = Search::new(BrickWall, Bond).dimension(2).error(1e-3).run()?;
    println!("independent bonds: {}", plain.p_c);

    // Each bond weighs the mean of the random numbers of its two sites.
    let weights = Bond.weighed_by(|bond| bond.site_uniforms().iter().sum::<f64>() / 2.0).pure();
    let correlated = Search::new(BrickWall, weights).dimension(2).error(1e-3).run()?;
    println!("correlated bonds: {}", correlated.p_c);
    Ok(())
}
