//! The report of a Fisher exponent.

use percolation::fit::{Bootstrap, Estimate, Fisher, FisherOptions, FisherWindow};
use percolation::{Tally, published};
use serde_json::{Value, json};

use super::plot::{Axis, Panel, Series};
use super::report::{Report, fit_json, standard_lattice, title};

pub fn report(tally: &Tally, options: &FisherOptions) -> Report {
    let (mut report, found) = (Report::new(tally), options.fit(tally));
    let dimension = standard_lattice(tally).map(|lattice| lattice.dimension());
    let tau = found.as_ref().map(|found| found.tau).map_err(|&reason| reason);
    report.estimate("τ", tau, dimension.and_then(published::fisher_exponent), tally);
    if let Ok(found) = &found {
        describe(&mut report, found);
        if dimension == Some(6) && found.theta.is_none() {
            report.warn("at d = 6 logarithmic corrections lower this τ: try --fit log".into());
        }
        if let Some(p_c) = far_from_published(tally) {
            report
                .warn(format!("at these sizes, p is too far from the published threshold {p_c} to trust τ"));
        }
        tabulate(&mut report, found);
        report.json["fit"] = found_json(found);
    }
    report.panels = vec![figure(tally, found.ok())];
    report
}

/// The published threshold, if the largest clusters can feel their distance from it.
fn far_from_published(tally: &Tally) -> Option<f64> {
    let job = tally.job();
    let p_c = standard_lattice(tally).and(published::threshold(job.lattice(), job.model()))?;
    // A measured p may well be better than a rough published one.
    let distance = (job.p()? - p_c.value).abs() - 5.0 * p_c.error.unwrap_or(0.0);
    (distance / p_c.value * (*job.sizes().last()? as f64).sqrt() > 0.05).then_some(p_c.value)
}

fn describe(report: &mut Report, found: &Fisher) {
    let Bootstrap { samples, failed, at_bound, .. } = found.bootstrap;
    if let Some((low, high)) = found.tau.interval_90 {
        let outcome = format!("{failed} failed, {at_bound} with Ω on a bound");
        report
            .lines
            .push(format!("90%       [{low:.5}, {high:.5}] from {samples} bootstrap fits: {outcome}"));
    }
    for (name, estimate) in [("Ω", found.omega), ("θ", found.theta), ("a", found.a), ("c", Some(found.c))] {
        estimate.into_iter().for_each(|estimate| report.parameter(name, estimate));
    }
    report.window(found.window, found.quality, &found.warnings);
}

fn found_json(found: &Fisher) -> Value {
    let keyed = |tau, omega, theta, a, c| {
        [("tau", Some(tau)), ("omega", omega), ("theta", theta), ("a", a), ("c", Some(c))]
    };
    let row = |fit: &FisherWindow| {
        fit_json(fit.window, fit.quality, keyed(fit.tau, fit.omega, fit.theta, fit.a, fit.c))
    };
    let mut fit =
        fit_json(found.window, found.quality, keyed(found.tau, found.omega, found.theta, found.a, found.c));
    let Bootstrap { samples, failed, at_bound, .. } = found.bootstrap;
    fit["bootstrap"] = json!({"samples": samples, "failed": failed, "at_bound": at_bound});
    fit["scan"] = found.scan.iter().map(row).collect();
    fit
}

/// How the exponents move with the window.
fn tabulate(report: &mut Report, found: &Fisher) {
    let second = found.omega.map(|_| "Ω").or(found.theta.map(|_| "θ")).unwrap_or_default();
    report.lines.push(format!("\n{:>9}  {:<12} {second:<12} χ²/dof", "from s", "τ"));
    for fit in &found.scan {
        let second = fit.omega.or(fit.theta).as_ref().map(Estimate::to_string).unwrap_or_default();
        let (chi2, freedom, used) = (
            fit.quality.chi2,
            fit.quality.degrees_of_freedom,
            if fit.window == found.window { "  used" } else { "" },
        );
        report
            .lines
            .push(format!("{:>9}  {:<12} {second:<12} {chi2:.0}/{freedom}{used}", fit.window.first, fit.tau));
    }
}

fn figure(tally: &Tally, found: Option<Fisher>) -> Panel {
    let Some(found) = found else {
        return Panel::new(title(tally), Axis::log("s"), Axis::log("Q(s)"))
            .with(Series::measured(&tally.points(), |_, q| q));
    };
    let flatten = |size: f64, q: f64| q * size.powf(found.tau.value - 2.0);
    let label = format!("fit from s = {}: τ = {}", found.window.first, found.tau);
    Panel::new(title(tally), Axis::log("s"), Axis::linear("Q(s)·s^(τ−2)"))
        .with(Series::measured(&tally.points(), flatten))
        .with(Series::fitted(label, found.window, |size| flatten(size, found.survival_at(size))))
}
