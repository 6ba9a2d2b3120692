//! A table whose rows start with the names of sites and go on with numbers. This finds its
//! separator, where its rows start, and what its header calls the columns.

use std::borrow::Cow;

use super::fields::{SPACE, Splitter};
use super::number::real;
use super::{Fault, Parsed, text};
use crate::FileFault;

/// In order of preference.
const SEPARATORS: [u8; 5] = [b';', b'\t', b'|', b',', SPACE];
/// The lines that are looked at to tell the layout.
const SAMPLE: usize = 200;
/// What headers call the two ends of an edge.
const ENDS: [[&str; 2]; 12] = [
    ["from", "to"],
    ["source", "target"],
    ["src", "dst"],
    ["start", "end"],
    ["tail", "head"],
    ["u", "v"],
    ["v1", "v2"],
    ["node1", "node2"],
    ["site1", "site2"],
    ["pore1", "pore2"],
    ["vertex1", "vertex2"],
    ["atom1", "atom2"],
];
/// What they call a column that only counts the rows. The first two also do in a table of sites.
const INDICES: [&str; 12] =
    ["", "unnamed0", "id", "index", "idx", "no", "nr", "row", "edge", "edgeid", "bond", "throat"];

type Row<'t> = (u64, Vec<Cow<'t, str>>);

pub(super) struct Table<'t> {
    text: &'t str,
    splitter: Splitter,
    first_line: u64,
    header: Option<Row<'t>>,
    /// The fields of a row, or the most of them if there is a header.
    width: usize,
    /// The columns of the names.
    pub names: Vec<usize>,
    /// The other columns, each with its heading in plain letters, which is empty with no header.
    pub others: Vec<(usize, String)>,
}

impl<'t> Table<'t> {
    /// A row has `names` names, and at least `least` fields in all. `row` says in words what it is.
    pub fn new(text: &'t str, names: usize, least: usize, row: &str) -> Parsed<Self> {
        let lines = Vec::from_iter(text::lines(text).take(SAMPLE));
        let &(last_line, _) = lines.last().ok_or(FileFault::Empty)?;
        let sample = |splitter: &mut Splitter| {
            Vec::from_iter(lines.iter().map(|&(number, line)| (number, splitter.words(line))))
        };
        let mut splitters = SEPARATORS.map(Splitter::new);
        let scores = splitters.each_mut().map(|splitter| score(&sample(splitter), splitter.separator, least));
        let (_, mut splitter) = scores
            .into_iter()
            .zip(splitters)
            .rev()
            .max_by_key(|&(score, _)| score)
            .expect("there are separators");
        let rows = sample(&mut splitter);

        // A typical row is the last of the commonest width.
        let filled = |fields: &[Cow<'_, str>]| fields.iter().skip_while(|field| field.is_empty()).count();
        let how_common = |row: &&Row<'_>| rows.iter().filter(|other| other.1.len() == row.1.len()).count();
        let typical = rows.iter().filter(|row| filled(&row.1) >= least).max_by_key(how_common);
        let typical = &typical.ok_or_else(|| Fault::malformed(last_line, format!("a row must be {row}")))?.1;
        let lead = typical.len() - filled(typical);
        let start = (0..rows.len())
            .find(|&index| !is_heading(&rows, index, typical, lead..lead + names))
            .ok_or(FileFault::Empty)?;

        let headings = |fields: &[Cow<'_, str>]| Vec::from_iter(fields.iter().map(|field| plain(field)));
        let above = || rows[..start].iter().rev().filter(|row| row.1.len() + 1 >= typical.len());
        let labelled = above().find(|row| ends(&headings(&row.1)).is_some());
        // With white space between fields, a heading of two words would be two headings.
        let as_wide = |row: &&Row<'_>| {
            row.1.len() == typical.len() || (splitter.separator != SPACE && row.1.len() > typical.len())
        };
        let header = labelled
            .filter(|row| as_wide(row) || row.1.len() < typical.len())
            .or_else(|| above().rfind(as_wide))
            .cloned();
        let mut headings = header.as_ref().map_or(vec![String::new(); typical.len()], |row| headings(&row.1));
        let counts_rows = || {
            (1..)
                .zip(&rows[start..])
                .all(|(count, row)| row.1.first().is_some_and(|field| *field == count.to_string()))
        };
        if headings.len() < typical.len() {
            // R writes no heading over the numbers of the rows.
            headings.insert(if counts_rows() { 0 } else { headings.len() }, "index".into());
        }
        let is_index = |column: usize| {
            header.is_some()
                && INDICES[..if names == 1 { 2 } else { INDICES.len() }].contains(&&*headings[column])
        };
        let is_used = |column: usize| {
            rows[start..].iter().any(|row| row.1.get(column).is_some_and(|field| !field.is_empty()))
        };
        let columns =
            Vec::from_iter((lead..headings.len()).filter(|&column| !is_index(column) && is_used(column)));
        let columns = if columns.len() < least { Vec::from_iter(lead..headings.len()) } else { columns };
        let names = ends(&headings).filter(|_| names == 2).map_or(columns[..names].to_vec(), Vec::from);
        let others = columns
            .into_iter()
            .filter(|column| !names.contains(column))
            .map(|column| (column, headings[column].clone()))
            .collect();
        Ok(Self { text, splitter, first_line: rows[start].0, header, width: headings.len(), names, others })
    }

    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    pub fn first_line(&self) -> u64 {
        self.first_line
    }

    /// Calls `each` with the line number and the fields of every row. Those of `needed` and of the
    /// names are there, and are not empty.
    pub fn rows(
        &mut self,
        needed: &[usize],
        mut each: impl FnMut(u64, &[Cow<'t, str>]) -> Parsed<()>,
    ) -> Parsed<()> {
        let (mut fields, first_line) = (Vec::new(), self.first_line);
        for (line, content) in text::lines(self.text).skip_while(|&(line, _)| line < first_line) {
            self.splitter.split(content, &mut fields);
            // Files that were joined repeat their header.
            if self.header.as_ref().is_some_and(|header| header.1 == fields) {
                continue;
            }
            let (found, width) = (fields.len(), self.width);
            if found > width || (found < width && self.header.is_none()) {
                let hint = if found > width && self.splitter.separator == b',' {
                    ": a decimal comma needs quotes, or ; between fields"
                } else {
                    ""
                };
                return Err(Fault::malformed(
                    line,
                    format!("it has {found} field(s) where the table has {width}{hint}"),
                ));
            } else if let Some(column) = self
                .names
                .iter()
                .chain(needed)
                .find(|&&column| fields.get(column).is_none_or(|field| field.is_empty()))
            {
                return Err(Fault::malformed(line, format!("field {} is missing", column + 1)));
            }
            each(line, &fields)?;
        }
        Ok(())
    }
}

/// How well a separator does: the sound rows that end in a number and their fields, then all sound rows and theirs.
fn score(rows: &[Row<'_>], separator: u8, least: usize) -> [usize; 4] {
    let is_whole_field = |field: &Cow<'_, str>| {
        let several_numbers = field
            .split([' ', '\t', ';', '|'])
            .filter(|word| !word.is_empty())
            .map(real)
            .collect::<Option<Vec<_>>>();
        let stray = separator == SPACE && field.contains([',', ';', '|']) && real(field).is_none();
        !stray && several_numbers.is_none_or(|numbers| numbers.len() < 2)
    };
    let sound = || {
        rows.iter()
            .map(|row| &row.1)
            .filter(|fields| fields.len() >= least && fields.iter().all(is_whole_field))
    };
    let numeric = || sound().filter(|fields| real(&fields[fields.len() - 1]).is_some());
    [numeric().count(), numeric().map(Vec::len).sum(), sound().count(), sound().map(Vec::len).sum()]
}

/// Whether a row that comes before any data is a title or a header: it has words where the data
/// have numbers, and names no site that they do.
fn is_heading(
    rows: &[Row<'_>],
    index: usize,
    typical: &[Cow<'_, str>],
    names: std::ops::Range<usize>,
) -> bool {
    let (fields, later) = (&rows[index].1, &rows[index + 1..]);
    let is_number = |field: &Cow<'_, str>| real(field).is_some();
    let numeric =
        || fields.iter().zip(typical).filter(|(field, typical)| is_number(typical) && !field.is_empty());
    let numbers = numeric().filter(|(field, _)| is_number(field)).count();
    let words = numeric().count() - numbers;
    let is_site = |name: &Cow<'_, str>| {
        later
            .iter()
            .any(|row| row.1 != *fields && row.1.get(names.clone()).is_some_and(|own| own.contains(name)))
    };
    if fields.len() != typical.len() {
        let looks_like_a_row = fields.get(names.clone()).is_some_and(|own| own.iter().all(is_site));
        return !looks_like_a_row
            && 2 * fields.iter().filter(|field| is_number(field)).count() <= fields.len();
    }
    let labelled = numbers == 0 && ends(&Vec::from_iter(fields.iter().map(|field| plain(field)))).is_some();
    let all_words = numbers == 0 && words > 1;
    (labelled && words > 0)
        || all_words
        || ((labelled || words > numbers) && !fields[names.clone()].iter().any(is_site))
}

/// The columns that these headings call the two ends of an edge.
fn ends(headings: &[String]) -> Option<[usize; 2]> {
    let place = |name: &str| headings.iter().position(|heading| heading == name);
    ENDS.iter().filter_map(|[from, to]| Some([place(from)?, place(to)?])).min()
}

/// In lower case, with only its letters and digits, and without a unit in brackets.
fn plain(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
