//! The tables of thresholds.

use std::path::Path;

use anyhow::Result;
use percolation::fit::{self, Estimate, Method, ThresholdOptions};
use percolation::report::{Axis, Panel, Report};
use percolation::{Model, Site, Tally, published};

use crate::plan::Entry;
use crate::table::{Table, cell, pick};

/// The published series for p_c on Z^d: the coefficients of σ^−1 to σ^−6, with σ = 2d − 1
/// (Mertens & Moore, arXiv:1805.02701).
fn series(dimension: usize, model: Model) -> f64 {
    let coefficients = match model {
        Site => [1.0, 3.0 / 2.0, 15.0 / 4.0, 83.0 / 4.0, 6577.0 / 48.0, 119_077.0 / 96.0],
        _ => [1.0, 0.0, 5.0 / 2.0, 15.0 / 2.0, 57.0, 4855.0 / 12.0],
    };
    coefficients.iter().rev().fold(0.0, |sum, coefficient| (sum + coefficient) / (2 * dimension - 1) as f64)
}

pub fn of_the_paper(results: &[(Entry, Tally)], folder: &Path) -> Result<String> {
    let columns = ["d", "model", "p_c", "published", "σ", "fit from N", "δ", "δ, plain fit", "δ, published"];
    let mut table = Table::new("Thresholds on Z^d (Tables I and II)", &columns);
    let (mut distances, mut deltas) = ([vec![], vec![]], [vec![], vec![]]);
    for (entry, tally) in results {
        let found = fit::threshold(tally);
        let known = published::threshold(&entry.lattice(), entry.model);
        let plain_delta =
            pick(&ThresholdOptions::default().method(Method::Paper).fit(tally), |fit| fit.delta);
        let known_delta = published::paper_delta(entry.dimension).filter(|_| entry.model == Site);
        let compared = table.compare(pick(&found, |fit| fit.p_c), known);
        let rest = [
            found.as_ref().map_or("–".into(), |fit| fit.window.first.to_string()),
            cell(pick(&found, |fit| fit.delta)),
            cell(plain_delta),
            known_delta.as_ref().map_or("–".into(), ToString::to_string),
        ];
        table.row(
            [entry.dimension.to_string(), entry.model.to_string()].into_iter().chain(compared).chain(rest),
        );
        table.note(&entry.label(), found.as_ref().map(|fit| &fit.warnings[..]));

        let (column, x) = entry.place_in_figure();
        distances[column]
            .extend(found.ok().zip(known).map(|(fit, known)| (x, fit.p_c.distance_from(&known), 1.0)));
        deltas[column].extend(plain_delta.map(|delta| (x, delta.value, delta.error)));
    }
    let panel = |title, y, [site, bond]: [Vec<_>; 2]| {
        Panel::new(title, Axis::linear("d"), Axis::linear(y)).dots("site", site).dots("bond", bond)
    };
    let table_i = (4..=13).filter_map(|d| Some((d as f64, published::paper_delta(d)?.value, 0.0)));
    let panels = [
        panel("p_c against Table II", "distance in σ", distances),
        panel("δ of the plain fit", "δ", deltas).dots("Table I (published)", table_i),
    ];
    Report::figure(panels).save(folder.join("thresholds.svg"))?;
    Ok(table.finish())
}

pub fn beyond_the_paper(results: &[(Entry, Tally)]) -> String {
    let columns = ["d", "model", "p_c", "series", "p_c − series", "expected", "σ"];
    let mut high = Table::new("Z^14 to Z^16 against the series", &columns);
    let mut others = Table::new("Diamond and bcc", &["lattice", "model", "p_c", "published", "σ"]);
    for (entry, tally) in results {
        let found = fit::threshold(tally);
        let p_c = pick(&found, |fit| fit.p_c);
        let table = if entry.family == "z" { &mut high } else { &mut others };
        table.note(&entry.label(), found.as_ref().map(|fit| &fit.warnings[..]));
        if entry.family != "z" {
            let compared = table.compare(p_c, published::threshold(&entry.lattice(), entry.model));
            table.row([entry.lattice(), entry.model.to_string()].into_iter().chain(compared));
            continue;
        }
        let sum = series(entry.dimension, entry.model);
        let excess = p_c.map(|p_c| Estimate::new(p_c.value - sum, p_c.error));
        let expected = shortfall(entry.dimension, entry.model);
        let distance = excess
            .ok()
            .zip(expected)
            .map(|(ours, expected)| (ours.value - expected.value) / ours.error.hypot(expected.error));
        let distance = table.distance(distance);
        table.row([
            entry.dimension.to_string(),
            entry.model.to_string(),
            cell(p_c),
            format!("{sum:.9}"),
            cell(excess),
            expected.map_or("–".into(), |expected| expected.to_string()),
            distance,
        ]);
    }
    format!("{}\n{}", high.finish(), others.finish())
}

/// What the series leaves out. Its shortfall from Table II at d = 12 and 13, times σ⁷, is continued
/// linearly in 1/σ. The change since d = 13 stands for the uncertainty.
fn shortfall(dimension: usize, model: Model) -> Option<Estimate> {
    let sigma = |d: usize| (2 * d - 1) as f64;
    let scaled = |d: usize| {
        Some((published::threshold(&format!("z{d}"), model)?.value - series(d, model)) * sigma(d).powi(7))
    };
    let slope = (scaled(13)? - scaled(12)?) / (sigma(13).recip() - sigma(12).recip());
    let change = slope * (sigma(dimension).recip() - sigma(13).recip());
    let scale = sigma(dimension).powi(7);
    Some(Estimate::new((scaled(13)? + change) / scale, change.abs() / scale))
}
