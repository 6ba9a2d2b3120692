//! The flags that choose a lattice, by name or from a file.

use std::path::Path;

use anyhow::{Context, Result, bail};
use percolation::{AnyLattice, Error, read};

#[derive(clap::Args)]
pub struct LatticeFlags {
    /// A name, such as cubic, z7, kagome, 4.8.8, fcc:1+2, bethe3 or h3,7; or a file of nets
    #[arg(long, default_value = "z3", value_name = "NAME|FILE")]
    lattice: String,
    /// Which net of the file, by name or by its place from 1
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    net: Option<String>,
    /// Which of several separate nets in the cell, from 1
    #[arg(long, value_name = "N")]
    component: Option<usize>,
}

impl LatticeFlags {
    /// The file, if it is one.
    pub fn path(&self) -> &Path {
        Path::new(&self.lattice)
    }

    /// A name goes before a file of that name, which `./NAME` reaches.
    pub fn load(&self) -> Result<AnyLattice> {
        let path = self.path();
        let of_a_file = self.net.is_some() || self.component.is_some();
        let has_suffix = path
            .extension()
            .is_some_and(|suffix| suffix.as_encoded_bytes().iter().all(u8::is_ascii_alphabetic));
        match self.lattice.parse() {
            Err(Error::UnknownLattice(_)) if path.exists() || has_suffix || path.components().count() > 1 => {
            }
            _ if of_a_file && path.is_file() => {}
            Ok(_) if of_a_file => {
                bail!("--net and --component apply to a file, and {} is a name", self.lattice)
            }
            named => return Ok(named?),
        }
        let net = read::net(path, self.net.as_deref())?;
        let Some(wanted) = self.component else { return Ok(AnyLattice::Periodic(net.lattice()?)) };
        let components = net.components()?;
        let chosen = wanted.checked_sub(1).and_then(|index| components.get(index).cloned());
        chosen
            .map(AnyLattice::Periodic)
            .with_context(|| format!("--component must be from 1 to {}, not {wanted}", components.len()))
    }
}
