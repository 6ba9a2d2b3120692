//! The tables of corrections to scaling.

use percolation::ensemble::Point;
use percolation::fit::{Fisher, FisherOptions, Form, Method, NoFit, Parameter};
use percolation::published::{self, Published};
use percolation::{Site, Tally};

use crate::exponents::table_iii;
use crate::plan::Entry;
use crate::table::{Table, cell, distance_cell, pick};

/// θ at d = 6, as the renormalisation group predicts it, quoted from the paper.
const PREDICTED_THETA: f64 = 2.0 / 7.0;
const MEAN_FIELD: &str = "τ held at 5/2";

/// One job's sample, fitted in one way.
struct Fitted<'a> {
    entry: &'a Entry,
    tally: &'a Tally,
    name: &'static str,
    found: Result<Fisher, NoFit>,
}

pub fn omega(results: &[(Entry, Tally)]) -> String {
    let fits = fit_each(results.iter(), &[("default", FisherOptions::default()), ("paper's", table_iii())]);
    tabulate("Ω at d = 3", "Ω", &fits, |_| Some(published::paper_omega()))
}

pub fn theta(results: &[(Entry, Tally)]) -> String {
    let logarithmic = FisherOptions::default().form(Form::Logarithmic);
    let ways = [
        ("default", logarithmic.clone()),
        (MEAN_FIELD, logarithmic.clone().hold(Parameter::Tau, 2.5)),
        ("paper's", logarithmic.method(Method::Paper)),
    ];
    let fits = fit_each(results.iter().filter(|(entry, _)| entry.dimension == 6), &ways);
    let known = |entry: &Entry| (entry.model == Site).then(published::paper_theta);

    let columns =
        ["model", "from s", "χ² with θ free", "χ² with θ = 2/7 and s₀ free", "degrees of freedom", "ln s₀"];
    let mut scales = Table::new("θ against the scale of the logarithm", &columns);
    for Fitted { entry, tally, found, .. } in fits.iter().filter(|fit| fit.name == MEAN_FIELD) {
        let Ok(free) = found else { continue };
        let (chi2, ln_scale) = best_scale(tally, free.window.first);
        scales.row([
            entry.model.to_string(),
            free.window.first.to_string(),
            format!("{:.1}", free.quality.chi2),
            format!("{chi2:.1}"),
            free.quality.degrees_of_freedom.to_string(),
            format!("{ln_scale:.1}"),
        ]);
    }
    format!("{}\n{}", tabulate("θ at d = 6", "θ", &fits, known), scales.finish())
}

fn fit_each<'a>(
    results: impl Iterator<Item = &'a (Entry, Tally)>,
    ways: &[(&'static str, FisherOptions)],
) -> Vec<Fitted<'a>> {
    let mut fits = Vec::new();
    for (entry, tally) in results {
        fits.extend(ways.iter().map(|(name, options)| Fitted {
            entry,
            tally,
            name,
            found: options.fit(tally),
        }));
    }
    fits
}

fn tabulate(
    title: &str,
    symbol: &str,
    fits: &[Fitted],
    known: impl Fn(&Entry) -> Option<Published>,
) -> String {
    let mut table = Table::new(title, &["model", "fit", "from s", "τ", symbol, "published", "σ"]);
    for Fitted { entry, name, found, .. } in fits {
        let correction = found.as_ref().ok().and_then(|fit| fit.omega.or(fit.theta));
        let known = known(entry);
        table.row([
            entry.model.to_string(),
            name.to_string(),
            found.as_ref().map_or("–".into(), |fit| fit.window.first.to_string()),
            cell(pick(found, |fit| fit.tau)),
            correction.map_or("–".into(), |value| value.to_string()),
            known.as_ref().map_or("–".into(), ToString::to_string),
            // Several fits of one sample make no χ², so the table is not told of the distance.
            distance_cell(correction.zip(known).map(|(ours, known)| ours.distance_from(&known))),
        ]);
        table.note(&format!("{}, {name}", entry.label()), found.as_ref().map(|fit| &fit.warnings[..]));
    }
    table.finish()
}

/// The least χ² of Q(s) ∝ s^−1/2·ln(s/s₀)^(2/7) from size `first` on, and its ln s₀.
fn best_scale(tally: &Tally, first: u64) -> (f64, f64) {
    let points: Vec<_> =
        tally.points().into_iter().filter(|point| point.size >= first && point.value > 0.0).collect();
    let chi2 = |ln_scale: f64| -> f64 {
        let law = |size: u64| ((size as f64).ln() - ln_scale).powf(PREDICTED_THETA) / (size as f64).sqrt();
        // Of the clusters that reach one size, a binomial number reach the next.
        let term = |pair: &[Point]| {
            let chance = law(pair[1].size) / law(pair[0].size);
            let variance = pair[0].value * chance * (1.0 - chance) / tally.runs() as f64;
            (pair[1].value - pair[0].value * chance).powi(2) / variance
        };
        points.windows(2).map(term).sum()
    };
    let tried = (100..2000).map(|step| (first as f64).ln() - f64::from(step) / 100.0);
    tried
        .map(|ln_scale| (chi2(ln_scale), ln_scale))
        .fold((f64::INFINITY, f64::NAN), |best, next| if next < best { next } else { best })
}
