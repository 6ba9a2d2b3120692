//! The steps of a periodic lattice in space, as integers.

use std::collections::HashMap;

use super::Periodic;
use super::geometry::Geometry;
use crate::Result;

/// Four coordinates of a position, in units of 1/[`Steps::UNIT`] of the root mean square edge.
pub(crate) type Quad = [i32; 4];

/// The vector along each link, with the lattice placed from its edges alone. The axes and sites
/// are rounded, and not the steps, so a site's position does not depend on the way to it.
pub(crate) struct Steps {
    /// Quads to a vector.
    pub width: usize,
    steps: Vec<Vec<Quad>>,
}

impl Steps {
    pub const UNIT: f64 = 4096.0;

    pub fn of(lattice: &Periodic) -> Result<Self> {
        let Geometry { edges, mut placement, .. } = lattice.geometry()?;
        let width = placement.axes.len().div_ceil(4).max(1);
        let coordinates = placement.axes.iter_mut().chain(&mut placement.positions).flatten();
        for x in coordinates {
            *x = (*x * Self::UNIT).round();
        }
        let mut spans = HashMap::new();
        for (edge, (_, link)) in edges.iter().zip(lattice.owned_links()) {
            spans.insert((edge.from, link.step), (edge, 1.0));
            spans.insert((edge.to, link.step.times(-1)), (edge, -1.0));
        }
        let from_site = |site: usize| {
            let quads = lattice.outward[site].iter().flat_map(|link| {
                let (edge, sign) = spans[&(site, link.step)];
                let span = placement.span(edge);
                (0..width).map(move |quad| {
                    std::array::from_fn(|i| span.get(4 * quad + i).map_or(0, |x| (sign * x) as i32))
                })
            });
            quads.collect()
        };
        Ok(Self { width, steps: (0..lattice.cell_sites()).map(from_site).collect() })
    }

    pub fn along(&self, site: usize, direction: usize) -> &[Quad] {
        &self.steps[site][direction * self.width..][..self.width]
    }

    /// How many steps can be taken with no coordinate overflowing.
    pub fn reach(&self) -> u64 {
        let longest = self.steps.iter().flatten().flatten().map(|x| x.unsigned_abs()).max().unwrap_or(0);
        (i32::MAX.unsigned_abs() / longest.max(1)).into()
    }
}
