//! Numbers as spreadsheets and people write them.

use crate::read::fault::{Fault, Parsed};

/// What may stand between thousands, beside a point or a comma.
const GROUP_MARKS: [char; 4] = [' ', '\'', '\u{a0}', '\u{202f}'];

/// With a decimal point or a decimal comma, and any kind of minus sign. NaN is no number.
pub(in crate::read) fn real(text: &str) -> Option<f64> {
    let tidied = || text.replacen(',', ".", 1).replace(['−', '–'], "-").replace('∞', "inf").parse().ok();
    text.parse().ok().or_else(tidied).filter(|number: &f64| !number.is_nan())
}

/// Also as `2.0` or `2.00E+00`.
pub(in crate::read) fn whole(text: &str) -> Option<i64> {
    /// Above this, a double may have been rounded to a whole number.
    const EXACT: f64 = 1e15;
    let from_real = || real(text).filter(|number| number.fract() == 0.0 && number.abs() < EXACT);
    text.parse().ok().or_else(|| from_real().map(|number| number as i64))
}

/// Whether it is a number that is not whole, and not a whole one with its thousands marked either.
pub(in crate::read) fn is_fraction(text: &str) -> bool {
    real(text).is_some_and(|number| number.is_finite() && number.fract() != 0.0) && !may_be_grouped(text)
}

/// Whether the one mark in `text` could be a separator of thousands, as in `12,345`.
pub(in crate::read) fn may_be_grouped(text: &str) -> bool {
    let are_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let Some((head, tail)) = text.trim_start_matches(['-', '+']).split_once([',', '.']) else { return false };
    (1..=3).contains(&head.len())
        && !head.starts_with('0')
        && tail.len() == 3
        && are_digits(head)
        && are_digits(tail)
}

/// Whether it is a number in some language, with or without marks between its thousands.
pub(in crate::read) fn is_numeric(text: &str) -> bool {
    real(text).or_else(|| real_with(text, ',')).or_else(|| real_with(text, '.')).is_some()
}

/// With this decimal mark, and any other mark between thousands.
fn real_with(text: &str, decimal: char) -> Option<f64> {
    let other = if decimal == '.' { ',' } else { '.' };
    let is_group_mark = |letter: char| letter == other || GROUP_MARKS.contains(&letter);
    let (head, tail) = text.split_once(decimal).unwrap_or((text, ""));
    let are_thousands = head.split(is_group_mark).skip(1).all(|group| group.len() == 3);
    if are_thousands && !tail.contains(is_group_mark) { real(&text.replace(is_group_mark, "")) } else { None }
}

/// Reads a column of real numbers, and makes sure that its points or commas are decimal ones.
pub(in crate::read) struct Numbers {
    /// What they are, for messages.
    what: &'static str,
    /// The user's word for the decimal mark.
    decimal: Option<char>,
    values: Vec<f64>,
    point: Option<Marked>,
    comma: Option<Marked>,
    /// The largest number that has no mark.
    largest_bare: Option<f64>,
}

/// The numbers that have one kind of mark.
struct Marked {
    /// The first.
    line: u64,
    text: String,
    /// Whether in all of them it could separate thousands.
    may_be_grouped: bool,
    /// Whether any ends in 0.
    has_last_zero: bool,
    largest: f64,
}

impl Numbers {
    pub fn new(what: &'static str, decimal: Option<char>) -> Self {
        Self { what, decimal, values: Vec::new(), point: None, comma: None, largest_bare: None }
    }

    pub fn push(&mut self, line: u64, text: &str) -> Parsed<()> {
        let value = match self.decimal {
            Some(mark) => real_with(text, mark),
            None => real(text),
        };
        let Some(value) = value else { return Err(self.complain_of(line, text)) };
        if value.is_infinite() && text.contains(|letter: char| letter.is_ascii_digit()) {
            return Err(Fault::malformed(line, format!("the {} {text:.40?} is too large", self.what)));
        }
        self.values.push(value);
        let marked = match text.bytes().find(|byte| b".,".contains(byte)) {
            Some(b'.') => &mut self.point,
            Some(_) => &mut self.comma,
            None => {
                self.largest_bare = Some(self.largest_bare.unwrap_or(0.0).max(value.abs()));
                return Ok(());
            }
        };
        let first =
            || Marked { line, text: text.into(), may_be_grouped: true, has_last_zero: false, largest: 0.0 };
        let marked = marked.get_or_insert_with(first);
        marked.may_be_grouped = marked.may_be_grouped && may_be_grouped(text);
        marked.has_last_zero |= text.ends_with('0');
        marked.largest = marked.largest.max(value.abs());
        Ok(())
    }

    fn complain_of(&self, line: u64, text: &str) -> Fault {
        let what = self.what;
        if text.is_empty() {
            return Fault::malformed(line, format!("the {what} is missing"));
        }
        let is_grouped = self.decimal.is_none() && is_numeric(text);
        let hint = if is_grouped { ": if it has marks between thousands, give --decimal" } else { "" };
        Fault::malformed(line, format!("the {what} {text:.40?} is not a number{hint}"))
    }

    /// The numbers, and a doubt of them that does not rule them out. Semicolons between fields are a sign of a
    /// language in which points separate thousands.
    pub fn finish(self, has_semicolons: bool) -> Parsed<(Vec<f64>, Option<String>)> {
        let either = |marked: &Marked| {
            format!(
                "the mark in {:?} could be for decimals or thousands: say which marks decimals, with --decimal point or --decimal comma",
                marked.text
            )
        };
        match (&self.point, &self.comma) {
            _ if self.decimal.is_some() => {}
            (Some(point), Some(comma)) => {
                let complaint = format!(
                    "{:?} has a comma and {:?} on line {} a point: use one decimal mark, or name it with --decimal",
                    comma.text, point.text, point.line
                );
                return Err(Fault::ambiguous(comma.line, complaint));
            }
            (None, Some(comma)) if comma.may_be_grouped => {
                return Err(Fault::ambiguous(comma.line, either(comma)));
            }
            (Some(point), None) if point.may_be_grouped => match self.largest_bare {
                // Thousands would be marked here too.
                Some(1000.0..) => {}
                // No way of writing decimals gives both 1.270 and 433, and few give 1.535 beside 433.
                Some(bare) if has_semicolons || point.has_last_zero || bare > 10.0 * point.largest => {
                    return Err(Fault::ambiguous(point.line, either(point)));
                }
                None if has_semicolons => return Ok((self.values, Some(either(point)))),
                _ => {}
            },
            _ => {}
        }
        Ok((self.values, None))
    }
}
