//! The flags that say how to fit.

use anyhow::{Result, bail};
use percolation::fit::{FisherOptions, Form, Method, Parameter, ThresholdOptions};

use super::whole_number;

#[derive(clap::Args)]
pub struct FitFlags {
    /// What to fit. A threshold takes only `default` or `paper`
    #[arg(long, value_enum, default_value = "default", ignore_case = true)]
    fit: Fit,
    /// Start the fit at this size [default: chosen from the data]
    #[arg(long, value_parser = whole_number)]
    min_size: Option<u64>,
    /// Hold tau, omega, theta, a or c fixed in a fit of Q(s), as in omega=0.64
    #[arg(long, value_name = "NAME=VALUE", value_parser = hold)]
    hold: Vec<(Parameter, f64)>,
    /// Use the paper's least squares and window, whatever the form
    #[arg(long)]
    paper_method: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Fit {
    /// Allow for correlations and choose the window; for Q(s), the same as `correction`
    Default,
    /// The paper's procedure; for Q(s), `correction-factor` with --paper-method
    Paper,
    /// A pure power law
    Power,
    /// ln Q gains a·s^−Ω
    Correction,
    /// Q gains the factor 1 + a·s^−Ω
    CorrectionFactor,
    /// Q gains the factor (ln s)^θ, for d = 6
    Log,
    /// `log` with τ held at 5/2
    LogMeanField,
}

impl FitFlags {
    pub fn are_given(&self) -> bool {
        self.fit != Fit::Default || self.min_size.is_some() || !self.hold.is_empty() || self.paper_method
    }

    fn method(&self) -> Method {
        if self.paper_method || self.fit == Fit::Paper { Method::Paper } else { Method::Correlated }
    }

    pub fn threshold(&self) -> Result<ThresholdOptions> {
        if !matches!(self.fit, Fit::Default | Fit::Paper) {
            bail!("for a threshold, --fit must be default or paper");
        } else if !self.hold.is_empty() {
            bail!("--hold applies to a fit of Q(s), not to a threshold");
        }
        let options = ThresholdOptions::default().method(self.method());
        Ok(match self.min_size {
            Some(size) => options.min_size(size),
            None => options,
        })
    }

    pub fn fisher(&self) -> Result<FisherOptions> {
        let mut held: Vec<Parameter> = self.hold.iter().map(|&(parameter, _)| parameter).collect();
        held.extend((self.fit == Fit::LogMeanField).then_some(Parameter::Tau));
        if let Some(twice) = (0..held.len()).find(|&index| held[..index].contains(&held[index])) {
            bail!("{} is held twice, by --hold or --fit", held[twice]);
        }
        let mut options = FisherOptions::default().method(self.method());
        options = match self.fit {
            Fit::Default | Fit::Correction => options.form(Form::CorrectionTerm),
            Fit::Paper | Fit::CorrectionFactor => options.form(Form::CorrectionFactor),
            Fit::Power => options.form(Form::Power),
            Fit::Log => options.form(Form::Logarithmic),
            Fit::LogMeanField => options.form(Form::Logarithmic).hold(Parameter::Tau, 2.5),
        };
        if let Some(size) = self.min_size {
            options = options.min_size(size);
        }
        options =
            self.hold.iter().fold(options, |options, &(parameter, value)| options.hold(parameter, value));
        options.check()?;
        Ok(options)
    }
}

fn hold(text: &str) -> Result<(Parameter, f64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as tau=2.5")?;
    let parameter = match name.to_ascii_lowercase().as_str() {
        "tau" => Parameter::Tau,
        "omega" => Parameter::Omega,
        "theta" => Parameter::Theta,
        "a" => Parameter::A,
        "c" => Parameter::C,
        _ => return Err("the name must be tau, omega, theta, a or c".into()),
    };
    Ok((parameter, value.parse().map_err(|_| format!("{value:?} is not a number"))?))
}
