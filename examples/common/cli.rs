//! The command line: whole numbers, and errors in one line.

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

/// Parses the flags and runs the program. Whatever goes wrong becomes one line on standard error.
pub fn main<Flags: clap::Parser>(program: impl FnOnce(Flags) -> anyhow::Result<ExitCode>) -> ExitCode {
    match Flags::try_parse() {
        Ok(flags) => program(flags).unwrap_or_else(|error| {
            log(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }),
        Err(error) if error.use_stderr() => {
            let message = error.to_string();
            log(message
                .lines()
                .take_while(|line| !line.is_empty())
                .map(str::trim)
                .collect::<Vec<_>>()
                .join(" "));
            ExitCode::from(2)
        }
        Err(help) => help.exit(),
    }
}

/// Unlike `eprintln!`, this does not end a long job because its terminal has gone.
pub fn log(line: impl Display) {
    drop(writeln!(std::io::stderr(), "{line}"));
}

/// Reads a whole number, also as `1e6`, `2.5e6` or `1_000_000`, without rounding.
pub fn whole_number(text: &str) -> Result<u64, String> {
    let plain = text.replace('_', "").to_ascii_lowercase();
    let (mantissa, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let value = || {
        let zeros = exponent.parse::<u32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
        format!("{whole}{fraction}").parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros)?)
    };
    value().ok_or_else(|| {
        format!("expected a whole number from 0 to {}, such as 1000, 1e6 or 1_000_000", u64::MAX)
    })
}
