//! Tables: rows of fields under headings, as a spreadsheet or a program saves them.

pub(super) mod ends;
pub(super) mod fields;
pub(super) mod heading;
mod layout;
pub(super) mod number;
pub(super) mod values;

use self::fields::{Splitter, TextField};
use self::heading::Heading;
pub(super) use self::layout::RowKind;
use super::fault::{Fault, Parsed};
use super::reading::Column;
use super::text::Lines;

/// The rows from which the layout and the columns are told.
const SAMPLE: usize = 1000;

/// The number of a line, and its fields.
pub(super) type Row<'t> = (u64, Vec<TextField<'t>>);

/// Sets the fields of a line.
pub(super) type Split<'t> = Box<dyn FnMut(u64, &'t str, &mut Vec<TextField<'t>>) -> Parsed<()> + 't>;

pub(super) struct TextTable<'t> {
    /// From the first row on.
    lines: Lines<'t>,
    split: Split<'t>,
    /// 0 where a format has its own way to split a line.
    pub separator: u8,
    /// One for each column. All are blank if there is no header.
    pub headings: Vec<Heading>,
    pub header: Header,
    /// The header as it was split, since files that were joined repeat it.
    header_fields: Vec<TextField<'t>>,
    /// The first rows.
    pub sample: Vec<Row<'t>>,
    /// A line of whole numbers before the first row, which may count what follows.
    pub counts: Option<(u64, Vec<u64>)>,
}

/// Where the headings come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Header {
    None,
    Row,
    /// A comment just above the rows, as NumPy writes.
    Comment,
    /// The format fixes them.
    Declared,
}

impl<'t> TextTable<'t> {
    /// The table of a format that says what its columns are. A row may lack some at its end.
    pub fn declared(lines: Lines<'t>, mut split: Split<'t>, headings: Vec<Heading>) -> Parsed<Self> {
        let mut sample = Vec::new();
        for (line, content) in lines.clone().take(SAMPLE) {
            let mut fields = Vec::new();
            split(line, content, &mut fields)?;
            sample.push((line, fields));
        }
        let header_fields = Vec::new();
        Ok(Self {
            lines,
            split,
            separator: 0,
            headings,
            header: Header::Declared,
            header_fields,
            sample,
            counts: None,
        })
    }

    /// As [`declared`](Self::declared), with white space between the fields.
    pub fn spaced(lines: Lines<'t>, headings: &[&str]) -> Parsed<Self> {
        let headings = headings.iter().map(|heading| Heading::new(heading)).collect();
        Self::declared(lines, splitting_by(Splitter::new(fields::SPACE)), headings)
    }

    pub fn first_line(&self) -> u64 {
        self.sample.first().map_or(1, |row| row.0)
    }

    pub fn has_header(&self) -> bool {
        self.header != Header::None
    }

    /// For a table that has no line of counts, a short first row is a fault like any other.
    pub fn check_no_counts(&self) -> Parsed<()> {
        match &self.counts {
            Some((line, counts)) => {
                let (found, width) = (counts.len(), self.headings.len());
                let hint = "if it is no row, pass over it with --skip";
                Err(Fault::malformed(
                    *line,
                    format!("it has {found} field(s) where the table has {width}: {hint}"),
                ))
            }
            None => Ok(()),
        }
    }

    pub fn row_count(&self) -> usize {
        self.lines.clone().count()
    }

    /// The fields of a column in the sample, without the empty ones.
    pub fn sampled(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample
            .iter()
            .filter_map(move |(_, fields)| fields.get(column))
            .map(|field| &**field)
            .filter(|field| !field.is_empty())
    }

    /// The columns that hold anything.
    pub fn used(&self) -> Vec<usize> {
        (0..self.headings.len()).filter(|&column| self.sampled(column).next().is_some()).collect()
    }

    pub fn column(&self, index: usize) -> Column {
        let text = &self.headings[index].text;
        Column { place: index + 1, heading: (!text.is_empty()).then(|| text.clone()) }
    }

    /// These columns in words.
    pub fn listed(&self, columns: &[usize]) -> String {
        const LISTED: usize = 12;
        let mut words =
            Vec::from_iter(columns.iter().take(LISTED).map(|&index| self.column(index).to_string()));
        if columns.len() > LISTED {
            words.push("more".into());
        }
        match words.split_last() {
            Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
            _ => words.concat(),
        }
    }

    /// The column that the user calls `name`: one `among` these by its heading, or any by its place.
    pub fn find(&self, name: &str, among: &[usize]) -> Parsed<usize> {
        if let Ok(place) = name.trim().parse::<usize>() {
            let width = self.headings.len();
            let absent = || Fault::absent(format!("it has no column {place}: they go from 1 to {width}"));
            return place.checked_sub(1).filter(|&index| index < width).ok_or_else(absent);
        }
        let wanted = Heading::new(name.trim());
        let is_exact = |heading: &Heading| heading.text == wanted.text;
        let is_alike = |heading: &Heading| heading.is_called(&wanted);
        for fits in [&is_exact as &dyn Fn(&Heading) -> bool, &is_alike] {
            match Vec::from_iter(among.iter().copied().filter(|&index| fits(&self.headings[index])))[..] {
                [] => {}
                [index] => return Ok(index),
                [first, second, ..] => {
                    let complaint = format!(
                        "columns {} and {} are both called {name:.40?}: give the place of one",
                        first + 1,
                        second + 1
                    );
                    return Err(Fault::ambiguous(self.first_line(), complaint));
                }
            }
        }
        Err(Fault::absent(match self.header {
            Header::None => {
                format!("it has no header, so no column {name:.40?}: give a place from 1, or --header yes")
            }
            _ if among.is_empty() => format!("it has no column {name:.40?}, nor any other that could serve"),
            _ => format!("it has no column {name:.40?}, only {}", self.listed(among)),
        }))
    }

    /// Calls `each` with the line number and the fields of every row. Those that are `needed` are there, and not empty.
    pub fn rows(
        &mut self,
        needed: &[usize],
        mut each: impl FnMut(u64, &[TextField<'t>]) -> Parsed<()>,
    ) -> Parsed<()> {
        let (mut fields, width) = (Vec::new(), self.headings.len());
        for (line, content) in self.lines.clone() {
            (self.split)(line, content, &mut fields)?;
            if fields == self.header_fields {
                continue;
            }
            // In a cell of its own past the last column, a word in capitals is a comment after all.
            if fields.get(width).is_some_and(|field| field.starts_with('#')) {
                fields.truncate(width);
            }
            let found = fields.len();
            if found > width || (found < width && matches!(self.header, Header::None | Header::Comment)) {
                let hint = match found > width && self.separator == b',' {
                    true => ": a decimal comma needs quotes, or ; between fields",
                    false => "",
                };
                return Err(Fault::malformed(
                    line,
                    format!("it has {found} field(s) where the table has {width}{hint}"),
                ));
            }
            for &column in needed {
                if fields.get(column).is_none_or(|field| field.is_empty()) {
                    return Err(Fault::malformed(line, format!("field {} is missing", column + 1)));
                }
            }
            each(line, &fields)?;
        }
        Ok(())
    }
}

pub(super) fn splitting_by<'t>(mut splitter: Splitter) -> Split<'t> {
    Box::new(move |_, line, fields| {
        splitter.split(line, fields);
        Ok(())
    })
}
