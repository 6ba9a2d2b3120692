//! A result as text, JSON and a figure.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf, absolute};

use anyhow::{Context, Result, ensure};
use percolation::ensemble::Point;
use percolation::fit::{Estimate, NoFit, Quality, Warning, Window};
use percolation::published::Published;
use percolation::record::Cause;
use percolation::{Tally, record};
use serde_json::{Value, json};

use super::lattice::NamedLattice;
use super::plot::{self, Panel};

/// Stretches of missing runs to spell out in text. The JSON has them all.
const MISSING_SHOWN: usize = 12;

#[derive(clap::Args)]
pub struct OutputFlags {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Draw a figure
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl OutputFlags {
    /// Finds out before a long job whether its figure can be written.
    pub fn check(&self, record: Option<&Path>) -> Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        let svg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
        ensure!(svg, "{}: --plot draws SVG, so the name must end in .svg", path.display());
        check_writable(path, record)
    }

    pub fn emit(&self, report: &Report) -> Result<()> {
        let text =
            if self.json { serde_json::to_string_pretty(&report.json)? } else { report.lines.join("\n") };
        writeln!(std::io::stdout(), "{text}").context("cannot write the result")?;
        self.plot.as_ref().map_or(Ok(()), |path| plot::draw(path, &report.panels))
    }
}

/// Refuses a path that cannot be written, or that is a record or is about to be one.
pub fn check_writable(path: &Path, record: Option<&Path>) -> Result<()> {
    let planned = record.is_some_and(|record| absolute(record).ok() == absolute(path).ok());
    // Not even a damaged record, or one from a later release.
    let other_file = matches!(
        record::read(path).map_err(|error| error.cause),
        Err(Cause::Read(_) | Cause::Foreign(_) | Cause::NotAFile)
    );
    let empty = path.metadata().is_ok_and(|metadata| metadata.len() == 0);
    ensure!(!planned && (other_file || empty), "{}: will not overwrite a record", path.display());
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

pub struct Report {
    pub lines: Vec<String>,
    pub json: Value,
    pub panels: Vec<Panel>,
}

impl Report {
    /// What both kinds of report start with.
    pub fn new(tally: &Tally) -> Self {
        let (job, missing) = (tally.job(), tally.missing());
        let seeds: Vec<String> = tally.seeds().iter().map(u64::to_string).collect();
        let max_size = job.sizes()[job.sizes().len() - 1];
        let mut lines = vec![format!(
            "{}: {} runs to size {max_size}, seed {}",
            title(tally),
            tally.runs(),
            seeds.join(", ")
        )];
        if !missing.is_empty() {
            lines.push(format!("missing {} runs:", missing.iter().map(|runs| runs.count).sum::<u64>()));
            lines.extend(missing.iter().take(MISSING_SHOWN).map(|runs| format!("  {runs}")));
            lines.extend((missing.len() > MISSING_SHOWN).then(|| "  and more, which --json lists".into()));
        }
        let missing = missing.iter().map(|runs| json!({"seed": runs.seed.to_string(), "first": runs.first, "step": runs.step, "count": runs.count}));
        let json = json!({
            "lattice": job.lattice(), "model": job.model().to_string(), "growth": job.growth(), "p": job.p(),
            "max_size": max_size, "seeds": seeds, "runs": tally.runs(), "missing": Value::from_iter(missing),
            "points": points_json(&tally.points()),
            "estimate": null, "reason": null, "fit": null, "published": null, "warnings": [],
        });
        Self { lines, json, panels: Vec::new() }
    }

    /// The headline, and beside it the published value.
    pub fn estimate(
        &mut self,
        name: &str,
        estimate: Result<Estimate, NoFit>,
        published: Option<Published>,
        tally: &Tally,
    ) {
        match estimate {
            Ok(estimate) => {
                let Estimate { statistical, systematic, .. } = estimate;
                self.lines.push(format!(
                    "\n{name:<9} {estimate}   statistical {statistical:.1e}, systematic {systematic:.1e}"
                ));
                self.json["estimate"] = estimate_json(estimate);
            }
            Err(reason) => {
                self.lines.push(format!("\n{:>10} {:>14} {:>9}", "size", "value", "error"));
                let row = |point: &Point| {
                    format!("{:>10} {:>14.10} {:>9.1e}", point.size, point.value, point.error)
                };
                self.lines.extend(tally.points().iter().map(row));
                self.lines.push(format!("\nno estimate of {name}: {reason}"));
                self.json["reason"] = reason.to_string().into();
            }
        }
        if let Some(published) = published {
            let distance = estimate
                .ok()
                .filter(|estimate| estimate.error > 0.0)
                .map(|estimate| estimate.distance_from(&published));
            let away = distance.map_or(String::new(), |distance| format!(", we are {distance:+.1}σ away"));
            let hand = if published.second_hand && published.error != Some(0.0) {
                ", as quoted elsewhere"
            } else {
                ""
            };
            self.lines.push(format!(
                "published {}{away}   ({}{hand})",
                published_text(&published),
                published.source
            ));
            self.json["published"] = json!({
                "value": published.value, "error": published.error, "source": published.source,
                "second_hand": published.second_hand, "distance": distance,
            });
        }
    }

    /// One more fitted parameter.
    pub fn parameter(&mut self, name: &str, estimate: Estimate) {
        self.lines.push(format!("{name:<9} {estimate}"));
    }

    pub fn window(&mut self, window: Window, quality: Quality, warnings: &[Warning]) {
        self.lines.push(format!("window    {} to {}, {} points", window.first, window.last, window.points));
        self.lines.push(format!(
            "quality   χ² = {:.1} for {} degrees of freedom, p = {:.2}",
            quality.chi2, quality.degrees_of_freedom, quality.p_value
        ));
        warnings.iter().for_each(|warning| self.warn(warning.to_string()));
    }

    pub fn warn(&mut self, warning: String) {
        self.lines.push(format!("warning: {warning}"));
        if let Some(warnings) = self.json["warnings"].as_array_mut() {
            warnings.push(warning.into());
        }
    }
}

pub fn title(tally: &Tally) -> String {
    let job = tally.job();
    format!(
        "{} {}, {}{}",
        job.lattice(),
        job.model(),
        job.growth(),
        job.p().map_or(String::new(), |p| format!(" at p = {p}"))
    )
}

/// The lattice of a tally, if published values apply to it.
pub fn standard_lattice(tally: &Tally) -> Option<NamedLattice> {
    let job = tally.job();
    job.lattice()
        .parse()
        .ok()
        .filter(|_| job.weights() == "field" && ["invasion", "leath"].contains(&job.growth()))
}

/// With every digit that was published.
pub fn published_text(published: &Published) -> String {
    let text = Estimate::new(published.value, published.error.unwrap_or(0.0)).to_string();
    // An uncertainty of one unit prints as (10), which would add a zero to the value.
    text.strip_suffix("0(10)").map_or(text.clone(), |digits| format!("{digits}(1)"))
}

pub fn points_json(points: &[Point]) -> Value {
    points
        .iter()
        .map(|point| json!({"size": point.size, "value": point.value, "error": point.error}))
        .collect()
}

pub fn estimate_json(estimate: Estimate) -> Value {
    let Estimate { value, error, statistical, systematic, interval_90, .. } = estimate;
    json!({"value": value, "error": error, "statistical": statistical, "systematic": systematic, "interval_90": interval_90})
}

/// The fit that was used, or one of its scan.
pub fn fit_json<'a>(
    window: Window,
    quality: Quality,
    parameters: impl IntoIterator<Item = (&'a str, Option<Estimate>)>,
) -> Value {
    let mut fit = json!({
        "window": {"first": window.first, "last": window.last, "points": window.points},
        "quality": {"chi2": quality.chi2, "degrees_of_freedom": quality.degrees_of_freedom, "p_value": quality.p_value},
    });
    parameters.into_iter().for_each(|(key, estimate)| fit[key] = estimate.map(estimate_json).into());
    fit
}
