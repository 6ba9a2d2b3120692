//! A two-dimensional periodic lattice, rolled into a torus that is nearly square.

use crate::lattice::periodic::{Geometry, dot};
use crate::limits::MAX_TORUS;
use crate::{Error, Periodic, Quantity, Result, memory};

/// How often a path goes round the torus each way, as x + 2¹⁶·y, so that windings simply add.
pub(super) type Winding = u32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bond {
    pub from: u32,
    pub to: u32,
    pub winding: Winding,
}

/// The torus of side 1, from which the others are tiled. It is one cell long on the longer of the
/// two shortest axes, and as many on the other as come closest to that.
pub(crate) struct Tile {
    cell_sites: u64,
    cells: u64,
    /// From, to, and the cells between them, with every site moved into the cell at the origin.
    edges: Vec<(u64, u64, [i64; 2])>,
    /// Its width and the longest bond, in root mean square bonds.
    width: f64,
    longest: f64,
}

impl Tile {
    pub fn of(lattice: &Periodic) -> Result<Self> {
        let Geometry { edges, placement, .. } = lattice.geometry()?;
        let [a, b] = &placement.axes[..] else {
            return Err(Error::unsuited("wrapping needs a lattice whose true dimension is 2"));
        };
        let short = dot(a, a).sqrt();
        let long = dot(b, b).sqrt();
        let area = a[0] * b[1] - a[1] * b[0];
        let cell_of = |site: usize| {
            let x = &placement.positions[site];
            [x[0] * b[1] - x[1] * b[0], a[0] * x[1] - a[1] * x[0]].map(|along| (along / area).round() as i64)
        };
        let between =
            |from, to, vector: &[i64]| [0, 1].map(|i| vector[i] + cell_of(to)[i] - cell_of(from)[i]);
        let lengths = edges.iter().map(|edge| placement.span(edge)).map(|span| dot(&span, &span).sqrt());
        Ok(Self {
            cell_sites: placement.positions.len() as u64,
            cells: (long / short + 0.499) as u64,
            edges: edges
                .iter()
                .map(|e| (e.from as u64, e.to as u64, between(e.from, e.to, &e.vector)))
                .collect(),
            width: long,
            longest: lengths.fold(0.0, f64::max),
        })
    }

    /// The sites and the bonds of the torus of this side.
    pub fn extent(&self, side: u64) -> Result<(u64, u64)> {
        let each = self.cells.saturating_mul(self.cell_sites.max(self.edges.len() as u64));
        // No bond may go round more than a few times, or windings could overflow.
        let side = Quantity::TorusSide
            .check(side, self.side_spanning(self.longest / 2.0)..=(MAX_TORUS / each).isqrt())?;
        let cells = side * side * self.cells;
        Ok((cells * self.cell_sites, cells * self.edges.len() as u64))
    }

    /// The least side at which the torus is not ruled by its cell, its longest bonds or a thickness.
    #[cfg(feature = "fit")]
    pub fn least_useful_side(&self, lattice: &Periodic) -> Result<u64> {
        let thickness = lattice.geometry()?.thickness() as f64;
        Ok(self.side_spanning((2.0 * self.longest).max(thickness / 2.0).max(3.0)))
    }

    fn side_spanning(&self, length: f64) -> u64 {
        ((length / self.width - 1e-6).ceil() as u64).max(1)
    }

    pub(super) fn bonds(&self, side: u64) -> Result<Vec<Bond>> {
        let mut bonds = memory::allocate(self.extent(side)?.1 as usize)?;
        let sides = [(side * self.cells) as i64, side as i64];
        let site = |[x, y]: [i64; 2], site: u64| ((y * sides[0] + x) as u64 * self.cell_sites + site) as u32;
        for cell in (0..sides[1]).flat_map(|y| (0..sides[0]).map(move |x| [x, y])) {
            bonds.extend(self.edges.iter().map(|&(from, to, step)| {
                let far = [0, 1].map(|i| (cell[i] + step[i]).rem_euclid(sides[i]));
                let [x, y] = [0, 1].map(|i| (cell[i] + step[i]).div_euclid(sides[i]));
                Bond { from: site(cell, from), to: site(far, to), winding: (x + (y << 16)) as Winding }
            }));
        }
        Ok(bonds)
    }
}

/// Whether two windings go round the torus in independent directions.
pub(super) fn independent(a: Winding, b: Winding) -> bool {
    let [a, b] =
        [a, b].map(|winding| [winding as i16, (winding.wrapping_add(1 << 15) >> 16) as i16].map(i32::from));
    a[0] * b[1] != a[1] * b[0]
}
