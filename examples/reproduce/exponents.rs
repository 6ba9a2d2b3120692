//! The tables of exponents.

use std::path::Path;

use anyhow::Result;
use percolation::fit::{self, FisherOptions, Form, Method, Parameter};
use percolation::{Tally, published};

use crate::common::plot::{self, Axis, Panel, Series};
use crate::common::report::published_text;
use crate::plan::Entry;
use crate::table::{Table, cell, pick};

fn table_iii() -> FisherOptions {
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
        let (found, known) = (fit::fisher(tally), published::paper_tau(entry.dimension, entry.model));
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
    plot::draw(
        &folder.join("exponents.svg"),
        &[panel.with(Series::dots("site", site)).with(Series::dots("bond", bond))],
    )?;
    Ok(format!("{}\n{}", table.finish(), corrections(results)))
}

/// Ω at d = 3 and θ at d = 6.
fn corrections(results: &[(Entry, Tally)]) -> String {
    let logarithmic = FisherOptions::default().form(Form::Logarithmic);
    let fits = [
        (3, "Ω", "default", FisherOptions::default()),
        (3, "Ω", "paper's", table_iii()),
        (6, "θ", "default", logarithmic.clone()),
        (6, "θ", "τ held at 5/2", logarithmic.clone().hold(Parameter::Tau, 2.5)),
        (6, "θ", "paper's", logarithmic.method(Method::Paper)),
    ];
    let columns = ["d", "model", "fit", "from s", "τ", "correction", "published", "σ"];
    let mut table = Table::new("Corrections to scaling", &columns);
    for (dimension, symbol, name, options) in fits {
        let known = if dimension == 3 { published::paper_omega() } else { published::paper_theta() };
        for (entry, tally) in results.iter().filter(|(entry, _)| entry.dimension == dimension) {
            let found = options.fit(tally);
            let correction = found.as_ref().ok().and_then(|fit| fit.omega.or(fit.theta));
            table.row([
                dimension.to_string(),
                entry.model.to_string(),
                name.into(),
                found.as_ref().map_or("–".into(), |fit| fit.window.first.to_string()),
                cell(pick(&found, |fit| fit.tau)),
                correction.map_or("–".into(), |value| format!("{symbol} = {value}")),
                published_text(&known),
                correction.map_or("–".into(), |value| format!("{:+.1}", value.distance_from(&known))),
            ]);
            table.note(&format!("{}, {name}", entry.label()), found.as_ref().map(|fit| &fit.warnings[..]));
        }
    }
    table.finish()
}
