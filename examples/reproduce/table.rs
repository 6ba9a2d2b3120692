//! Markdown tables of measured against published values.

use percolation::fit::{Estimate, NoFit, Warning};
use percolation::published::Published;

pub struct Table {
    text: String,
    notes: Vec<String>,
    distances: Vec<f64>,
}

impl Table {
    pub fn new(title: &str, columns: &[&str]) -> Self {
        let text = format!("### {title}\n\n| {} |\n|{}\n", columns.join(" | "), "---|".repeat(columns.len()));
        Self { text, notes: Vec::new(), distances: Vec::new() }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.text += &format!("| {} |\n", Vec::from_iter(cells).join(" | "));
    }

    /// Three cells: ours, theirs and their [distance](Self::distance).
    pub fn compare(&mut self, ours: Result<Estimate, NoFit>, theirs: Option<Published>) -> [String; 3] {
        let distance = ours.ok().zip(theirs).map(|(ours, theirs)| ours.distance_from(&theirs));
        [cell(ours), theirs.as_ref().map_or("–".into(), Published::to_string), self.distance(distance)]
    }

    /// The cell of a distance in σ, which counts toward the table's χ².
    pub fn distance(&mut self, distance: Option<f64>) -> String {
        self.distances.extend(distance);
        distance_cell(distance)
    }

    /// Notes whatever went wrong with a fit.
    pub fn note(&mut self, job: &str, outcome: Result<&[Warning], &NoFit>) {
        match outcome {
            Ok(warnings) => {
                self.notes.extend(warnings.iter().map(|warning| format!("- {job}: {warning}.\n")))
            }
            Err(reason) => self.notes.push(format!("- {job}: {reason}.\n")),
        }
    }

    pub fn finish(self) -> String {
        let chi2: f64 = self.distances.iter().map(|z| z * z).sum();
        let summary = format!("\nχ² = {chi2:.1} for {} values.\n", self.distances.len());
        let notes = if self.notes.is_empty() { String::new() } else { format!("\n{}", self.notes.concat()) };
        format!("{}{}{notes}", self.text, if self.distances.is_empty() { "" } else { &summary })
    }
}

pub fn cell(estimate: Result<Estimate, NoFit>) -> String {
    estimate.map_or("no fit".into(), |estimate| format!("{estimate:#}"))
}

pub fn distance_cell(distance: Option<f64>) -> String {
    distance.map_or("–".into(), |z| format!("{z:+.1}"))
}

/// One number of a fit that may have failed.
pub fn pick<T>(fit: &Result<T, NoFit>, read: impl Fn(&T) -> Estimate) -> Result<Estimate, NoFit> {
    fit.as_ref().map(read).map_err(|&reason| reason)
}
