//! The forms that Q(s) is fitted to, and their parameters.

use crate::fit::ansatz::{AMPLITUDE, Ansatz, CONSTANT, Correction, EXPONENT, SLOPE};
use crate::fit::{Method, NoFit, Parameter};

/// As Ω → 0 the correction mimics the power law itself, and τ runs away. The least value
/// published for d < 6 is 0.27.
const OMEGA_BOUNDS: (f64, f64) = (0.2, 2.0);
/// The paper sets no bounds. These only keep a runaway finite, so that it can be reported.
const PAPER_OMEGA_BOUNDS: (f64, f64) = (0.02, 5.0);

/// Where the paper's windows start: after 30 of its bins, and after 40 for the logarithmic form.
const PAPER_START: u64 = 181;
const PAPER_LOGARITHMIC_START: u64 = 1024;

/// What ln Q(s) is fitted to. Each form is c − (τ−2)·ln s, plus what is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Nothing. It is biased unless the window starts late.
    Power,
    /// a·s^−Ω, the paper's second form.
    #[default]
    CorrectionTerm,
    /// ln(1 + a·s^−Ω), the paper's first form and that of its Table III.
    CorrectionFactor,
    /// θ·ln ln s, for the upper critical dimension d = 6.
    Logarithmic,
}

/// Options for [`fisher`](super::fisher).
///
/// ```
/// use percolation::fit::{FisherOptions, Form, Method, Parameter};
///
/// let table_iii = FisherOptions::default().method(Method::Paper).form(Form::CorrectionFactor);
/// let theta_at_six = FisherOptions::default().form(Form::Logarithmic).hold(Parameter::Tau, 2.5);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FisherOptions {
    pub(super) form: Form,
    pub(super) method: Method,
    min_size: Option<u64>,
    held: Vec<(Parameter, f64)>,
}

impl FisherOptions {
    /// Sets the form.
    #[must_use]
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Sets the method. The default maximises the likelihood of the counts, with Ω from 0.2 to 2.
    /// [`Method::Paper`] does least squares on ln Q from s = 181, or from 1024 for the logarithmic
    /// form, which is the paper's dropping of 30 or 40 bins.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Starts the window at the first size ≥ `size`, in place of the method's choice.
    #[must_use]
    pub fn min_size(self, size: u64) -> Self {
        Self { min_size: Some(size), ..self }
    }

    /// Holds a parameter at `value`.
    #[must_use]
    pub fn hold(mut self, parameter: Parameter, value: f64) -> Self {
        self.held.push((parameter, value));
        self
    }

    /// Checks the held parameters, which can be done before there is anything to fit.
    ///
    /// # Errors
    /// If the form lacks one, or its value is not finite, or Ω is outside 0.02 to 5, or a is 0
    /// while Ω, which then has no effect, is free.
    pub fn check(&self) -> Result<(), NoFit> {
        self.ansatz(1).map(drop)
    }

    /// The first size, unless it is to be chosen from the data.
    pub(super) fn fixed_start(&self) -> Option<u64> {
        let papers = if self.form == Form::Logarithmic { PAPER_LOGARITHMIC_START } else { PAPER_START };
        self.min_size.or((self.method == Method::Paper).then_some(papers))
    }

    /// The ansatz for a window that starts at `first`.
    pub(super) fn ansatz(&self, first: u64) -> Result<Ansatz, NoFit> {
        let bounds = if self.method == Method::Paper { PAPER_OMEGA_BOUNDS } else { OMEGA_BOUNDS };
        let with_omega =
            |correction| Ansatz { correction, ln_pivot: (first as f64).ln(), held: [None; 4], bounds };
        let mut ansatz = match self.form {
            Form::Power => Ansatz::LINE,
            Form::CorrectionTerm => with_omega(Correction::Term),
            Form::CorrectionFactor => with_omega(Correction::Factor),
            Form::Logarithmic => Ansatz {
                correction: Correction::Logarithm,
                held: [None, None, None, Some(1.0)],
                ..Ansatz::LINE
            },
        };
        for &(parameter, value) in &self.held {
            let is_allowed = match parameter {
                Parameter::Omega => (PAPER_OMEGA_BOUNDS.0..=PAPER_OMEGA_BOUNDS.1).contains(&value),
                _ => value.is_finite(),
            };
            let (Some(slot), true) = (self.form.slot(parameter), is_allowed) else {
                return Err(NoFit::BadHold(parameter));
            };
            ansatz.held[slot] = Some(if parameter == Parameter::Tau { 2.0 - value } else { value });
            if parameter == Parameter::A {
                // The user's amplitude is that of s^−Ω itself.
                ansatz.ln_pivot = 0.0;
            }
        }
        if ansatz.held[AMPLITUDE] == Some(0.0) && ansatz.held[EXPONENT].is_none() {
            return Err(NoFit::BadHold(Parameter::A));
        }
        Ok(ansatz)
    }
}

impl Form {
    /// Where the ansatz keeps a parameter, if this form has it.
    pub(super) fn slot(self, parameter: Parameter) -> Option<usize> {
        let corrected = matches!(self, Self::CorrectionTerm | Self::CorrectionFactor);
        match parameter {
            Parameter::Tau => Some(SLOPE),
            Parameter::C => Some(CONSTANT),
            Parameter::Omega => corrected.then_some(EXPONENT),
            Parameter::A => corrected.then_some(AMPLITUDE),
            Parameter::Theta => (self == Self::Logarithmic).then_some(AMPLITUDE),
        }
    }
}
