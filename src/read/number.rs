//! Numbers as spreadsheets and people write them.

use super::{Fault, Parsed};

/// With a decimal point or a decimal comma, and any kind of minus sign. NaN is no number.
pub(super) fn real(text: &str) -> Option<f64> {
    let tidied = || text.replacen(',', ".", 1).replace(['−', '–'], "-").replace('∞', "inf").parse().ok();
    text.parse().ok().or_else(tidied).filter(|number: &f64| !number.is_nan())
}

/// Also as `2.0` or `2.00E+00`.
pub(super) fn whole(text: &str) -> Option<i64> {
    let from_real = || {
        real(text).filter(|number| number.fract() == 0.0 && number.abs() < 1e15).map(|number| number as i64)
    };
    text.parse().ok().or_else(from_real)
}

/// Whether the one mark in `text` could be a separator of thousands, as in `12,345`.
pub(super) fn may_be_grouped(text: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let parts = text.trim_start_matches(['-', '+']).split_once([',', '.']);
    parts.is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && !head.starts_with('0')
            && tail.len() == 3
            && digits(head)
            && digits(tail)
    })
}

/// Reads a column of real numbers, and makes sure that its commas are decimal ones.
#[derive(Default)]
pub(super) struct Column {
    pub values: Vec<f64>,
    /// The first line with a point, and the first with a comma, with their text.
    marks: [Option<(u64, String)>; 2],
    comma_is_decimal: bool,
}

impl Column {
    pub fn push(&mut self, line: u64, what: &str, text: &str) -> Parsed<()> {
        if text.is_empty() {
            return Err(Fault::malformed(line, format!("the {what} is missing")));
        }
        let Some(value) = real(text) else {
            let grouped = real(&text.replace([',', '.', ' ', '\'', '\u{a0}', '\u{202f}'], "")).is_some();
            let hint = if grouped { ": save it without separators of thousands" } else { "" };
            return Err(Fault::malformed(line, format!("the {what} {text:.40?} is not a number{hint}")));
        };
        if value.is_infinite() && text.contains(|letter: char| letter.is_ascii_digit()) {
            return Err(Fault::malformed(line, format!("the {what} {text:.40?} is too large")));
        }
        if let Some(mark) = text.bytes().find_map(|byte| b".,".iter().position(|&mark| mark == byte)) {
            self.marks[mark].get_or_insert_with(|| (line, text.into()));
            self.comma_is_decimal |= mark == 1 && !may_be_grouped(text);
        }
        self.values.push(value);
        Ok(())
    }

    pub fn finish(self) -> Parsed<Vec<f64>> {
        match self.marks {
            [Some((other, point)), Some((line, comma))] => Err(Fault::ambiguous(
                line,
                format!(
                    "{comma:?} has a comma and {point:?} on line {other} a point: use one decimal mark, and none for thousands"
                ),
            )),
            [None, Some((line, comma))] if !self.comma_is_decimal => Err(Fault::ambiguous(
                line,
                format!("the comma in {comma:?} could mark decimals or thousands: write a point, or no mark"),
            )),
            _ => Ok(self.values),
        }
    }
}
