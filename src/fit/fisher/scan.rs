//! From the counts to a fit: each window roughly, and then the chosen one in full.

use super::counts::Counts;
use super::{Fisher, FisherOptions, FisherWindow, Form, criticality};
use crate::fit::estimate::require_points;
use crate::fit::window::{self, Choice};
use crate::fit::{Estimate, Method, NoFit, Warning};

/// Below this size the lattice shows through every form.
const SMALLEST_START: u64 = 16;
/// Two more than the parameters.
const FEWEST_POINTS: usize = 6;
/// Points in the last window of a scan: three doublings of the paper's grid.
const SHORTEST_WINDOW: usize = 13;
/// Clusters that must end inside a window. So many give τ − 2 to a tenth.
const FEWEST_CLUSTERS: u64 = 100;
/// Bootstrap samples for the chosen window, which give its error to 2%.
const SAMPLES: usize = 1000;
/// And for each window of the scan, whose errors need only be rough.
const SCAN_SAMPLES: usize = 50;
/// The windows past the first that has settled. A pure power has more bias to leave behind.
const CAUTION: usize = 1;
const CAUTION_FOR_A_POWER: usize = 3;

impl FisherOptions {
    pub(super) fn fit_counts(&self, all: Counts<'_>) -> Result<Fisher, NoFit> {
        let counts = all.as_far_as_reached();
        let from = self.first_start(all, counts)?;
        let scaling = counts.from(from.min(counts.index_of(SMALLEST_START)));
        if criticality::is_far_off(scaling) {
            return Err(NoFit::NotCritical);
        }

        let mut scan = self.scan(counts, from)?;
        let choice = self.choose(&scan);
        let start = counts.index_of(scan[choice.index].window.first);
        let fitted = self.fit_window(counts.from(start), SAMPLES)?;
        let chosen = fitted.summary;
        scan[choice.index] = chosen;

        let with_whole_error = |parameter: fn(&FisherWindow) -> Option<Estimate>| {
            let own = parameter(&chosen)?;
            if self.method == Method::Paper {
                return Some(own);
            }
            Some(window::with_systematic(&scan, choice.index, |other| parameter(other).unwrap_or(own)))
        };
        let tau = with_whole_error(|fit| Some(fit.tau)).expect("every form has τ");
        if is_impossible(tau) && self.method == Method::Correlated {
            return Err(NoFit::NotCritical);
        }

        let mut warnings = Vec::from_iter(choice.warning);
        // At least the last two thirds, as a late window may have been chosen to hide the bend.
        let tested = start.min(counts.sizes.len() - 2 * scaling.sizes.len() / 3);
        if criticality::is_slightly_off(counts.from(tested)) {
            warnings.push(Warning::OffCritical);
        }
        warnings.extend(fitted.warnings());
        Ok(Fisher {
            tau,
            omega: with_whole_error(|fit| fit.omega),
            theta: with_whole_error(|fit| fit.theta),
            a: with_whole_error(|fit| fit.a),
            c: with_whole_error(|fit| Some(fit.c)).expect("every form has c"),
            window: chosen.window,
            quality: chosen.quality,
            bootstrap: fitted.bootstrap,
            scan,
            warnings,
            from_p_error: 0.0,
            curve: (fitted.ansatz, fitted.params),
        })
    }

    /// Where the first window starts among the `reached` sizes, if there is enough to fit from there.
    fn first_start(&self, all: Counts<'_>, reached: Counts<'_>) -> Result<usize, NoFit> {
        // From 2, as ln ln 1 is not a number.
        let least = self.fixed_start().unwrap_or(SMALLEST_START).max(2);
        // In this order, so that the reason says whether it is sizes or clusters that are lacking.
        require_points(all.sizes.len() - all.index_of(least), FEWEST_POINTS)?;
        let from = reached.index_of(least);
        let ended = reached.from(from).ended();
        if ended < FEWEST_CLUSTERS {
            return Err(NoFit::TooFewClusters { found: ended, needed: FEWEST_CLUSTERS });
        }
        require_points(reached.sizes.len() - from, FEWEST_POINTS)?;
        Ok(from)
    }

    /// A rough fit for each window. Only the first must succeed.
    fn scan(&self, counts: Counts<'_>, from: usize) -> Result<Vec<FisherWindow>, NoFit> {
        let mut scan = Vec::new();
        for start in window::starts_from(counts.sizes, from, SHORTEST_WINDOW) {
            if counts.from(start).ended() < FEWEST_CLUSTERS {
                break;
            }
            match self.fit_window(counts.from(start), SCAN_SAMPLES) {
                Ok(fitted) => scan.push(fitted.summary),
                Err(reason) if start == from => return Err(reason),
                Err(_) => {}
            }
        }
        Ok(scan)
    }

    fn choose(&self, scan: &[FisherWindow]) -> Choice {
        // A lone window is chosen all the same, for its warning.
        if self.method == Method::Paper || (self.fixed_start().is_some() && scan.len() > 1) {
            return Choice::FIRST;
        }
        let caution = if self.form == Form::Power { CAUTION_FOR_A_POWER } else { CAUTION };
        window::choose(scan, caution, |fit| (what_must_settle(fit), fit.quality))
    }
}

/// τ, or with τ held, the correction.
fn what_must_settle(fit: &FisherWindow) -> Estimate {
    if fit.tau.error > 0.0 { fit.tau } else { fit.theta.or(fit.omega).unwrap_or(fit.c) }
}

/// Q(s) falls with s, so τ is over 2. The mean size of a critical cluster is infinite, so it is under 3.
fn is_impossible(tau: Estimate) -> bool {
    let is_held = tau.error == 0.0;
    !is_held && !(2.0 - 2.0 * tau.error..3.0).contains(&tau.value)
}
