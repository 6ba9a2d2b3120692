//! The table of Fisher exponents.

use std::path::Path;

use anyhow::Result;
use percolation::fit::{self, FisherOptions, Form, Method};
use percolation::report::{Axis, Panel, Report};
use percolation::{Tally, published};

use crate::corrections;
use crate::plan::Entry;
use crate::table::{Table, cell, pick};

pub fn table_iii() -> FisherOptions {
    FisherOptions::default().method(Method::Paper).form(Form::CorrectionFactor)
}

/// The elements grown: the integral of Q(s), by trapezoids.
fn elements(tally: &Tally) -> f64 {
    let points = tally.points();
    let steps = points
        .windows(2)
        .map(|pair| (pair[0].value + pair[1].value) / 2.0 * (pair[1].size - pair[0].size) as f64);
    tally.runs() as f64 * steps.sum::<f64>()
}

pub fn of_the_paper(results: &[(Entry, Tally)], folder: &Path) -> Result<String> {
    let columns = ["d", "model", "clusters", "elements", "τ", "published", "σ", "τ, paper's procedure"];
    let mut table = Table::new("Fisher exponents (Table III)", &columns);
    let mut differences = [vec![], vec![]];
    for (entry, tally) in results {
        let found = fit::fisher(tally);
        let known = published::paper_tau(entry.dimension, entry.model);
        let job = [
            entry.dimension.to_string(),
            entry.model.to_string(),
            tally.runs().to_string(),
            format!("{:.1e}", elements(tally)),
        ];
        let compared = table.compare(pick(&found, |fit| fit.tau), known);
        table
            .row(job.into_iter().chain(compared).chain([cell(pick(&table_iii().fit(tally), |fit| fit.tau))]));
        table.note(&entry.label(), found.as_ref().map(|fit| &fit.warnings[..]));
        let (column, x) = entry.place_in_figure();
        differences[column].extend(
            found.ok().zip(known).map(|(fit, known)| (x, fit.tau.value - known.value, fit.tau.error)),
        );
    }
    let [site, bond] = differences;
    let panel = Panel::new("τ against Table III", Axis::linear("d"), Axis::linear("τ − published"));
    Report::figure([panel.dots("site", site).dots("bond", bond)]).save(folder.join("exponents.svg"))?;
    Ok(format!("{}\n{}", table.finish(), corrections::theta(results)))
}
