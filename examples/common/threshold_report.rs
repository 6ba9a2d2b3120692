//! The report of a threshold.

use percolation::fit::{self, Estimate, PowerLaw, Threshold, ThresholdOptions, ThresholdWindow};
use percolation::{Tally, published};
use serde_json::json;

use super::plot::{Axis, Panel, Series};
use super::report::{Report, estimate_json, fit_json, points_json, standard_lattice, title};

pub fn report(tally: &Tally, options: &ThresholdOptions) -> Report {
    let (mut report, found) = (Report::new(tally), options.fit(tally));
    let published = standard_lattice(tally)
        .and_then(|_| published::threshold(tally.job().lattice(), tally.job().model()));
    report.estimate("p_c", found.as_ref().map(|found| found.p_c).map_err(|&reason| reason), published, tally);
    if let Ok(found) = &found {
        report.parameter("δ", found.delta);
        report.parameter("b", found.b);
        report.window(found.window, found.quality, &found.warnings);
        let keyed = |estimates: [Estimate; 3]| ["p_c", "delta", "b"].into_iter().zip(estimates.map(Some));
        let row =
            |fit: &ThresholdWindow| fit_json(fit.window, fit.quality, keyed([fit.p_c, fit.delta, fit.b]));
        report.json["fit"] = fit_json(found.window, found.quality, keyed([found.p_c, found.delta, found.b]));
        report.json["fit"]["scan"] = found.scan.iter().map(row).collect();
    }

    let (fluctuations, decay) = (tally.fluctuations(), fit::fluctuation_exponent(tally).ok());
    if let Some(last) = fluctuations.last() {
        let law = decay.as_ref().map_or(String::new(), |decay| format!(", and goes as N^{}", decay.exponent));
        report.lines.push(format!(
            "\nThe standard deviation of B/N is {:.2e} at N = {}{law}.",
            last.value, last.size
        ));
    }
    report.json["fluctuations"] = json!({"points": points_json(&fluctuations), "exponent": decay.as_ref().map(|decay| estimate_json(decay.exponent))});
    report.panels = vec![convergence(tally, found.ok()), fluctuation(tally, decay)];
    report
}

/// The paper's Figure 2.
fn convergence(tally: &Tally, found: Option<Threshold>) -> Panel {
    let Some(found) = found else {
        return Panel::new(title(tally), Axis::log("N"), Axis::linear("N/B"))
            .with(Series::measured(&tally.points(), |_, y| y));
    };
    let (p_c, side) = (found.p_c.value, found.b.value.signum());
    let label = format!("fit from N = {}: δ = {}", found.window.first, found.delta);
    let gap = Axis::log(if side > 0.0 { "p_c − N/B" } else { "N/B − p_c" });
    Panel::new(format!("{}: p_c = {}", title(tally), found.p_c), Axis::log("N"), gap)
        .with(Series::measured(&tally.points(), |_, ratio| side * (p_c - ratio)))
        .with(Series::fitted(label, found.window, |size| side * (p_c - found.ratio_at(size))))
}

/// The paper's Figure 1.
fn fluctuation(tally: &Tally, decay: Option<PowerLaw>) -> Panel {
    let panel =
        Panel::new("Fluctuations between runs", Axis::log("N"), Axis::log("standard deviation of B/N"));
    let line = |law: PowerLaw| {
        Series::fitted(format!("fit: N^{}", law.exponent), law.window, |size| {
            law.amplitude * size.powf(law.exponent.value)
        })
    };
    decay
        .map(line)
        .into_iter()
        .fold(panel.with(Series::measured(&tally.fluctuations(), |_, y| y)), Panel::with)
}
