//! Published thresholds of overlapping shapes.

use super::tables::{quoted, read};
use super::{Paper, Published};

const MERTENS_MOORE: Paper = read("Mertens & Moore 2012, Table I");
const LORENZ_ZIFF: Paper = quoted("Lorenz & Ziff 2001");
const BAKER: Paper = read("Baker et al. 2002");
const YI_TAWERGHI: Paper = quoted("Yi & Tawerghi 2009; an unrefereed study finds 1.6% more");
const TORQUATO_JIAO: Paper = quoted("Torquato & Jiao 2012");
const GARBOCZI: Paper =
    read("Garboczi et al. 1995, Table 1, which has no errors and whose sphere is 1.4% low");

/// The form in which a value was published.
#[derive(Clone, Copy)]
enum PublishedAs {
    Density,
    Eta,
    Fraction,
    /// The density times the volume of a sphere of the same diameter.
    AsSpheres,
}

/// The shape, the form, the value, its uncertainty and its source.
const THRESHOLDS: &[(&str, PublishedAs, f64, Option<f64>, Paper)] = &[
    ("disc", PublishedAs::Eta, 1.12808737, Some(6e-8), MERTENS_MOORE),
    ("square", PublishedAs::Eta, 1.09884280, Some(9e-8), MERTENS_MOORE),
    ("stick", PublishedAs::Density, 5.6372858, Some(6e-7), MERTENS_MOORE),
    ("sphere", PublishedAs::Eta, 0.341889, Some(3e-6), LORENZ_ZIFF),
    ("cube", PublishedAs::Fraction, 0.2773, Some(2e-4), BAKER),
    ("platelet", PublishedAs::AsSpheres, 0.9614, Some(5e-4), YI_TAWERGHI),
    ("ball6", PublishedAs::Eta, 0.02339, Some(5e-5), TORQUATO_JIAO),
    ("ball7", PublishedAs::Eta, 0.01051, Some(3e-5), TORQUATO_JIAO),
    ("ball8", PublishedAs::Eta, 0.004904, Some(6e-6), TORQUATO_JIAO),
    ("ball9", PublishedAs::Eta, 0.002353, Some(4e-6), TORQUATO_JIAO),
    ("ball10", PublishedAs::Eta, 0.001138, Some(3e-6), TORQUATO_JIAO),
    ("ball11", PublishedAs::Eta, 0.0005530, Some(3e-7), TORQUATO_JIAO),
    ("spheroid:0.01", PublishedAs::Fraction, 0.01248, None, GARBOCZI),
    ("spheroid:0.1", PublishedAs::Fraction, 0.1058, None, GARBOCZI),
    ("spheroid:0.5", PublishedAs::Fraction, 0.2629, None, GARBOCZI),
    ("spheroid:2", PublishedAs::Fraction, 0.2618, None, GARBOCZI),
    ("spheroid:10", PublishedAs::Fraction, 0.08703, None, GARBOCZI),
    ("spheroid:100", PublishedAs::Fraction, 0.006949, None, GARBOCZI),
];

/// The critical number density of the continuum with this name, whose shapes have this volume.
pub(crate) fn density(name: &str, volume: f64) -> Option<Published> {
    let shape = name.strip_prefix("continuum ")?;
    let &(_, form, value, error, source) = THRESHOLDS.iter().find(|row| row.0 == shape)?;
    let sphere = std::f64::consts::FRAC_PI_6;
    let (density, slope) = match form {
        PublishedAs::Density => (value, 1.0),
        PublishedAs::Eta => (value / volume, volume.recip()),
        PublishedAs::Fraction => (-(-value).ln_1p() / volume, ((1.0 - value) * volume).recip()),
        PublishedAs::AsSpheres => (value / sphere, sphere.recip()),
    };
    // A value with no uncertainty prints in full, so it keeps the four digits that it had.
    let density = if error.is_some() { density } else { format!("{density:.3e}").parse().ok()? };
    Some(source.gives(density, error.map(|error| error * slope)))
}
