//! The layout of a plain table: its separator, the line on which its rows start, and its header.

use std::collections::{HashMap, HashSet};

use super::fields::{SPACE, Splitter, TextField, bracketed};
use super::heading::{Heading, named_ends};
use super::number::{is_fraction, is_numeric, real};
use super::{Header, Row, SAMPLE, TextTable, splitting_by};
use crate::FileFault;
use crate::read::fault::{Fault, Parsed};
use crate::read::text::Text;
use crate::read::{Reader, Reading};

/// In order of preference.
const SEPARATORS: [u8; 5] = [b';', b'\t', b'|', b',', SPACE];
/// The lines from which the separator is told.
const LINES_FOR_SEPARATOR: usize = 200;

/// What a row of a table must be.
#[derive(Clone, Copy)]
pub(in crate::read) struct RowKind {
    /// The names of sites that it has.
    pub names: usize,
    /// The fields that it has at least.
    pub least: usize,
    pub in_words: &'static str,
}

impl<'t> TextTable<'t> {
    /// Works out whatever the `reader` does not say, and notes it in `reading`.
    pub fn plain(text: &'t Text, kind: RowKind, reader: &Reader, reading: &mut Reading) -> Parsed<Self> {
        let lines = Vec::from_iter(text.lines().take(SAMPLE));
        let &(last_line, _) = lines.last().ok_or(FileFault::Empty)?;
        let separator = match reader.separator {
            Some(letter) => checked_separator(letter)?,
            None => best_separator(&lines[..lines.len().min(LINES_FOR_SEPARATOR)], kind.least),
        };
        let mut splitter = Splitter::new(separator);
        let mut rows = split_all(&lines, &mut splitter);
        let typical = typical_row(&rows, kind.least)
            .ok_or_else(|| Fault::malformed(last_line, format!("a row must be {}", kind.in_words)))?;
        let mut top = match reader.header {
            Some(true) => Top { start: 1, header: Some(0), counts: None },
            Some(false) => Top { start: 0, header: None, counts: None },
            None => Top::of(&rows, &typical, kind, separator),
        };
        let sample = rows.split_off(top.start);
        let first_line = sample.first().ok_or(FileFault::Empty)?.0;
        let mut lines = text.lines();
        for _ in 0..top.start {
            lines.next();
        }
        let mut table = Self {
            lines,
            split: splitting_by(splitter),
            separator,
            headings: vec![Heading::default(); typical.len()],
            header: Header::None,
            header_fields: Vec::new(),
            sample,
            counts: top.counts.take(),
        };
        reading.format = "table";
        reading.note(format!("fields parted by {}, rows from line {first_line}", name_of(separator)));
        if let Some(header) = top.header {
            let (line, fields) = rows.swap_remove(header);
            let is_indented =
                text.raw_lines().any(|(number, content)| number == line && content.starts_with(' '));
            table.set_header(line, fields, is_indented, reader)?;
        } else if reader.header.is_none() {
            table.look_for_commented_header(text);
        }
        Ok(table)
    }

    fn set_header(
        &mut self,
        line: u64,
        fields: Vec<TextField<'t>>,
        is_indented: bool,
        reader: &Reader,
    ) -> Parsed<()> {
        let width = self.headings.len();
        self.headings = headings_of(&fields);
        (self.header, self.header_fields) = (Header::Row, fields);
        if self.headings.len() + 1 == width && self.lacks_first_heading(line, is_indented, reader)? {
            self.headings.insert(0, Heading::default());
        }
        self.headings.resize(width.max(self.headings.len()), Heading::default());
        Ok(())
    }

    /// For a header that is one field short. R and pandas write no heading over the names of the rows.
    fn lacks_first_heading(&self, line: u64, is_indented: bool, reader: &Reader) -> Parsed<bool> {
        let would_end_in_fractions = named_ends(&self.headings)
            .first()
            .is_some_and(|ends| ends.iter().any(|column| self.sampled(column + 1).any(is_fraction)));
        if would_end_in_fractions {
            return Ok(false);
        }
        // R's row names never repeat, and pandas starts such a header with a space.
        let never_repeats = self.sampled(0).count() == HashSet::<&str>::from_iter(self.sampled(0)).len();
        if never_repeats || is_indented || reader.literal || reader.ends[0].is_some() || reader.site.is_some()
        {
            return Ok(true);
        }
        let complaint = "the header is one field short, so either the first column or the last has no heading: \
                         give the places of the columns, with --from 2 --to 3 or with --from 1 --to 2";
        Err(Fault::ambiguous(line, complaint))
    }

    /// Takes the last comment before the rows, if it has a word for each column and calls two of them ends.
    fn look_for_commented_header(&mut self, text: &'t Text) {
        let first_line = self.first_line();
        let above = text.raw_lines().take_while(|&(line, _)| line < first_line).last();
        let Some(comment) = above.and_then(|(_, content)| content.trim_start().strip_prefix(['#', '%']))
        else {
            return;
        };
        for separator in [self.separator, SPACE] {
            let headings = headings_of(&Splitter::new(separator).fields(comment));
            let has_i_and_j = headings.windows(2).any(|pair| pair[0].plain == "i" && pair[1].plain == "j");
            if headings.len() == self.headings.len() && (has_i_and_j || !named_ends(&headings).is_empty()) {
                (self.headings, self.header) = (headings, Header::Comment);
                return;
            }
        }
    }
}

fn checked_separator(letter: char) -> Parsed<u8> {
    let is_fit =
        letter == ' ' || letter == '\t' || (letter.is_ascii_punctuation() && !"\"#.-".contains(letter));
    if is_fit { Ok(letter as u8) } else { Err(Fault::absent(format!("{letter:?} cannot separate fields"))) }
}

fn name_of(separator: u8) -> String {
    match separator {
        SPACE => "spaces".into(),
        b'\t' => "tabs".into(),
        other => format!("`{}`", char::from(other)),
    }
}

fn headings_of(fields: &[TextField<'_>]) -> Vec<Heading> {
    fields.iter().map(|field| Heading::new(field)).collect()
}

fn split_all<'t>(lines: &[(u64, &'t str)], splitter: &mut Splitter) -> Vec<Row<'t>> {
    lines.iter().map(|&(number, line)| (number, splitter.fields(line))).collect()
}

fn best_separator(lines: &[(u64, &str)], least: usize) -> u8 {
    let (mut best, mut best_score) = (SEPARATORS[0], Score::default());
    for separator in SEPARATORS {
        let score = score(&split_all(lines, &mut Splitter::new(separator)), separator, least);
        if score > best_score {
            (best, best_score) = (separator, score);
        }
    }
    best
}

/// How well a separator does. Only rows that it parts soundly count, and the earlier field decides first.
#[derive(Default, PartialEq, PartialOrd)]
struct Score {
    rows_ending_in_a_number: usize,
    their_fields: usize,
    rows: usize,
    fields: usize,
}

fn score(rows: &[Row<'_>], separator: u8, least: usize) -> Score {
    let mut score = Score::default();
    for (_, fields) in rows {
        let Some(last) = fields.last() else { continue };
        if fields.len() < least || !fields.iter().all(|field| is_one_field(field, separator)) {
            continue;
        }
        // Between spaces, `1,234,567` is more likely a row than a number.
        if real(last).is_some() || (separator != SPACE && is_numeric(last)) {
            score.rows_ending_in_a_number += 1;
            score.their_fields += fields.len();
        }
        score.rows += 1;
        score.fields += fields.len();
    }
    score
}

/// Whether it shows no sign of being several fields, parted by another separator.
fn is_one_field(field: &str, separator: u8) -> bool {
    let is_vector =
        bracketed(field).is_some_and(|within| !within.contains([')', ']']) || within.contains("np."));
    if is_vector || real(field).is_some() {
        return true;
    }
    let words = || field.split([' ', '\t', ';', '|']).filter(|word| !word.is_empty());
    let is_several_numbers = words().count() > 1 && words().all(|word| real(word).is_some());
    let has_another_separator = separator == SPACE && field.contains([',', ';', '|']);
    !is_several_numbers && !has_another_separator
}

/// The last row of the commonest width.
fn typical_row<'t>(rows: &[Row<'t>], least: usize) -> Option<Vec<TextField<'t>>> {
    let mut of_width = HashMap::<usize, usize>::new();
    for (_, fields) in rows {
        *of_width.entry(fields.len()).or_default() += 1;
    }
    let full =
        rows.iter().map(|(_, fields)| fields).filter(|fields| fields.len() - empty_lead(fields) >= least);
    // Between widths that are as common, a last field such as `#OK` is more likely a comment than a column.
    let ends_plainly = |fields: &[TextField<'_>]| fields.last().is_some_and(|last| !last.starts_with('#'));
    full.max_by_key(|fields| (of_width[&fields.len()], ends_plainly(fields))).cloned()
}

fn empty_lead(fields: &[TextField<'_>]) -> usize {
    fields.iter().take_while(|field| field.is_empty()).count()
}

/// What comes before the rows. Places are among the lines of the sample.
struct Top {
    start: usize,
    header: Option<usize>,
    counts: Option<(u64, Vec<u64>)>,
}

impl Top {
    fn of(rows: &[Row<'_>], typical: &[TextField<'_>], kind: RowKind, separator: u8) -> Self {
        let names = empty_lead(typical)..empty_lead(typical) + kind.names;
        let mut start = 0;
        while start < rows.len()
            && is_title_or_header(&rows[start].1, &rows[start + 1..], typical, names.clone())
        {
            start += 1;
        }
        let header = find_header(&rows[..start], typical.len(), separator);
        let mut counts = None;
        if let Some((line, fields)) = rows.get(start)
            && header.is_none()
            && fields.len() < typical.len()
        {
            counts = whole_numbers(fields).map(|numbers| (*line, numbers));
        }
        Self { start: start + usize::from(counts.is_some()), header, counts }
    }
}

/// `None` unless every field is one.
fn whole_numbers(fields: &[TextField<'_>]) -> Option<Vec<u64>> {
    fields.iter().map(|field| field.parse().ok()).collect()
}

/// Whether a row that comes before any data is a title or a header: it has words where the data have numbers, and
/// names no site that the `later` rows do.
fn is_title_or_header(
    fields: &[TextField<'_>],
    later: &[Row<'_>],
    typical: &[TextField<'_>],
    names: std::ops::Range<usize>,
) -> bool {
    let is_number = |field: &TextField<'_>| real(field).is_some();
    let is_site = |name: &TextField<'_>| {
        later
            .iter()
            .any(|(_, row)| row != fields && row.get(names.clone()).is_some_and(|own| own.contains(name)))
    };
    if fields.len() != typical.len() {
        let looks_like_a_row = fields.get(names.clone()).is_some_and(|own| own.iter().all(is_site));
        return !looks_like_a_row
            && 2 * fields.iter().filter(|field| is_number(field)).count() <= fields.len();
    }
    // What pandas writes for columns that have no names.
    if fields[0].is_empty()
        && !typical[0].is_empty()
        && fields[1..].iter().zip(0..).all(|(field, place)| *field == place.to_string())
    {
        return true;
    }
    // What it has in the columns where the data have numbers.
    let (mut numbers, mut words) = (0, 0);
    for (field, below) in fields.iter().zip(typical) {
        if !is_number(below) || field.is_empty() {
            continue;
        }
        if is_number(field) {
            numbers += 1;
        } else {
            words += 1;
        }
    }
    let names_the_ends = numbers == 0 && !named_ends(&headings_of(fields)).is_empty();
    // One word alone could be a site's name.
    let fewest_words = if names_the_ends { 1 } else { 2 };
    if numbers == 0 && words >= fewest_words {
        return true;
    }
    (names_the_ends || words > numbers) && !fields[names.clone()].iter().any(is_site)
}

/// Among the lines before the rows, the last that names the ends of an edge, or else the first as wide as a row.
fn find_header(above: &[Row<'_>], width: usize, separator: u8) -> Option<usize> {
    // With white space between fields, a heading of two words would be two headings.
    let is_as_wide =
        |fields: &[TextField<'_>]| fields.len() == width || (separator != SPACE && fields.len() > width);
    let names_the_ends = |(_, fields): &Row<'_>| {
        (is_as_wide(fields) || fields.len() + 1 == width) && !named_ends(&headings_of(fields)).is_empty()
    };
    let names_a_quantity = |(_, fields): &Row<'_>| {
        fields.len() + 1 == width
            && headings_of(fields).iter().any(|heading| heading.is_weight() || heading.is_volume())
    };
    above
        .iter()
        .rposition(names_the_ends)
        .or_else(|| above.iter().position(|(_, fields)| is_as_wide(fields)))
        .or_else(|| above.iter().rposition(names_a_quantity))
}
