//! Draws an invasion cluster on the square lattice, coloured from dark to light by when each site
//! joined.
//!
//!     cargo run --release --example picture -- cluster.png

use percolation::{Field, Invasion, Periodic, Process, Site};
use plotters::style::RGBColor;
use plotters::style::colors::colormaps::ViridisRGB;

const SIZE: u64 = 100_000;

fn main() -> anyhow::Result<()> {
    let path = std::env::args().nth(1).unwrap_or("cluster.png".into());
    anyhow::ensure!(path.ends_with(".png"), "{path}: the name must end in .png");
    let mut process = Process::new(Periodic::hypercubic(2)?, Site, Invasion, Field::new(1, 0))?;
    process.grow_to(SIZE)?;

    let positions = process.positions();
    let along = |axis: usize| positions.iter().map(move |position| position[axis]);
    let low = [0, 1].map(|axis| along(axis).fold(0.0, f64::min));
    let [width, height] = [0, 1].map(|axis| (along(axis).fold(0.0, f64::max) - low[axis]) as usize + 1);
    let mut pixels = vec![[255; 3]; width * height];
    for (time, position) in positions.iter().enumerate() {
        let RGBColor(red, green, blue) = ViridisRGB::get_color(time as f64 / SIZE as f64);
        pixels[(position[1] - low[1]) as usize * width + (position[0] - low[0]) as usize] =
            [red, green, blue];
    }

    let mut image = png::Encoder::new(std::fs::File::create(&path)?, width as u32, height as u32);
    image.set_color(png::ColorType::Rgb);
    image.write_header()?.write_image_data(pixels.as_flattened())?;
    println!("wrote {path}");
    Ok(())
}
