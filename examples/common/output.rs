//! The flags that say where a result goes.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf, absolute};

use anyhow::{Context, Result, ensure};
use percolation::record::{self, Cause};
use percolation::report::Report;

#[derive(clap::Args)]
pub struct OutputFlags {
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    /// Write the points or the estimates as a table
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw a figure
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl OutputFlags {
    /// Finds out before a long job whether its files can be written. `precious` are those that it
    /// reads, or keeps its record in.
    pub fn check(&self, precious: &[&Path]) -> Result<()> {
        if let Some(path) = &self.plot {
            check_svg(path)?;
        }
        ensure!(self.csv.is_none() || self.csv != self.plot, "--csv and --plot name the same file");
        for path in [&self.csv, &self.plot].into_iter().flatten() {
            check_writable(path, precious)?;
        }
        Ok(())
    }

    pub fn emit(&self, report: &Report) -> Result<()> {
        let text = if self.json { report.json() } else { report.to_string() };
        writeln!(std::io::stdout(), "{text}").context("cannot write the result")?;
        if let Some(path) = &self.csv {
            fs::write(path, report.csv()).with_context(|| format!("{}: cannot write", path.display()))?;
        }
        if let Some(path) = &self.plot {
            report.save(path)?;
        }
        Ok(())
    }
}

pub fn check_svg(path: &Path) -> Result<()> {
    let svg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    ensure!(svg, "{}: --plot draws SVG, so the name must end in .svg", path.display());
    Ok(())
}

/// Refuses a path that cannot be written, that is a record, or that is one of the `precious` ones.
pub fn check_writable(path: &Path, precious: &[&Path]) -> Result<()> {
    let real = |path: &Path| path.canonicalize().or_else(|_| absolute(path)).ok();
    let needed = precious.iter().any(|other| real(other) == real(path));
    // Not even a damaged record, or one from a later release.
    let other_file = matches!(
        record::read(path).map_err(|error| error.cause),
        Err(Cause::Read(_) | Cause::Foreign(_) | Cause::NotAFile | Cause::TooLarge)
    );
    let empty = path.metadata().is_ok_and(|metadata| metadata.len() == 0);
    ensure!(!needed && (other_file || empty), "{}: will not overwrite a record or an input", path.display());
    let existed = path.symlink_metadata().is_ok();
    File::options()
        .create(true)
        .append(true)
        .open(path)
        .with_context(|| format!("{}: cannot write", path.display()))?;
    if !existed {
        fs::remove_file(path)?;
    }
    Ok(())
}
