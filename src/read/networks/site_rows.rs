//! A table with a row for each site: weights, volumes, and columns of labels.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::draft::is_heading;
use super::edge_list::SiteTable;
use crate::read::fault::{Fault, Parsed};
use crate::read::labels::{Label, Labeller, Names};
use crate::read::reader::Named;
use crate::read::table::fields::TextField;
use crate::read::table::heading::Heading;
use crate::read::table::number::is_fraction;
use crate::read::table::values::{Gatherer, NONE, Values};
use crate::read::table::{RowKind, TextTable};
use crate::read::text::Text;
use crate::read::{Reader, Reading};
use crate::{FileFault, Result};

const ROW: RowKind = RowKind { names: 1, least: 2, in_words: "a site, and its weight, volume or label" };
/// A column with more different values holds no labels.
const MOST_LABELS: usize = 16;
const YES: [&str; 7] = ["true", "1", "1.0", "yes", "y", "t", "x"];
const NO: [&str; 7] = ["false", "0", "0.0", "no", "n", "f", ""];

pub(super) struct SiteRows {
    pub path: PathBuf,
    pub reading: Reading,
    /// The site of each row, and its line.
    pub labels: Vec<Label>,
    pub lines: Vec<u64>,
    pub values: Values,
    pub marks: Vec<Marks>,
}

/// A column of labels, such as `True` and `False`, or `inlet` and `outlet`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Marks {
    column: usize,
    pub heading: Heading,
    /// The rows, and later the sites, that have each label. It is in lower case, and is no word for "no".
    holders: BTreeMap<String, Vec<usize>>,
}

/// Gathers [`SiteRows`] row by row.
pub(super) struct SiteGatherer {
    reading: Reading,
    labels: Vec<Label>,
    lines: Vec<u64>,
    gatherer: Gatherer,
    marks: Vec<Marks>,
}

impl SiteGatherer {
    /// Chooses `among` these columns.
    pub fn new(
        table: &TextTable<'_>,
        among: &[usize],
        reader: &Reader,
        mut reading: Reading,
    ) -> Parsed<Self> {
        let is_here = |name: &String| name == NONE || (is_heading(name) && table.find(name, among).is_ok());
        let volume = reader.of_sites.volume.clone().or(reader.of_edges.volume.clone().filter(is_here));
        let named = Named { volume, weight: reader.of_sites.weight.clone() };
        let gatherer = Gatherer::new(table, among, &named, reader, &mut reading)?;
        reading.leave_out(among.iter().map(|&column| table.column(column)));
        let headed = among.iter().filter(|&&column| !table.headings[column].is_blank());
        let marks = headed.map(|&column| Marks {
            column,
            heading: table.headings[column].clone(),
            holders: BTreeMap::new(),
        });
        Ok(Self { reading, labels: Vec::new(), lines: Vec::new(), gatherer, marks: marks.collect() })
    }

    pub fn rows(&self) -> usize {
        self.labels.len()
    }

    pub fn push(&mut self, line: u64, site: Label, fields: &[TextField<'_>]) -> Parsed<()> {
        let row = self.rows();
        self.marks.retain_mut(|marks| marks.add(row, fields.get(marks.column).map_or("", |field| field)));
        self.labels.push(site);
        self.lines.push(line);
        self.gatherer.push(line, fields)
    }

    pub fn finish(mut self, path: &Path) -> Parsed<SiteRows> {
        let values = self.gatherer.finish(&mut self.reading)?;
        let Self { reading, labels, lines, marks, .. } = self;
        Ok(SiteRows { path: path.into(), reading, labels, lines, values, marks })
    }
}

impl Marks {
    /// Returns whether it may still be a column of labels.
    fn add(&mut self, row: usize, field: &str) -> bool {
        if !NO.iter().any(|no| field.eq_ignore_ascii_case(no)) {
            self.holders.entry(field.to_lowercase()).or_default().push(row);
        }
        self.holders.len() <= MOST_LABELS
    }

    /// The sites that have this label, or with none, those that the column says "yes" of. `None` if it does not say
    /// yes or no.
    pub fn holders_of(&self, label: Option<&str>) -> Option<Vec<usize>> {
        match label {
            Some(label) => Some(self.holders.get(&label.trim().to_lowercase()).cloned().unwrap_or_default()),
            None if self.holders.keys().all(|label| YES.contains(&label.as_str())) => {
                Some(self.holders.values().flatten().copied().collect())
            }
            None => None,
        }
    }
}

impl SiteRows {
    /// `labeller` has met the edges.
    pub fn read(path: &Path, reader: &Reader, labeller: &mut Labeller) -> Parsed<Self> {
        let are_numbered = !labeller.has_texts();
        Self::read_with(path, reader, &mut |line, name| {
            if are_numbered && !reader.literal && !labeller.knows(name) {
                let complaint = format!(
                    "the sites are numbered, so {name:.40?} looks like a slip or a total: remove it, or give --literal"
                );
                return Err(Fault::ambiguous(line, complaint));
            }
            Ok(Some(labeller.label(line, name)))
        })
    }

    /// `site_of` gives the site of a name, or `None` to pass over its row.
    pub fn read_with(
        path: &Path,
        reader: &Reader,
        site_of: &mut dyn FnMut(u64, &str) -> Parsed<Option<Label>>,
    ) -> Parsed<Self> {
        let (mut reading, settings) =
            (Reading::of(path), Reader { site: reader.site.clone(), ..reader.for_another_table() });
        let text = Text::load(path, &settings, &mut reading)?;
        let mut table = TextTable::plain(&text, ROW, &settings, &mut reading)?;
        table.check_no_counts()?;
        let names = name_column(&table, reader)?;
        reading.take("site", table.column(names));
        let among = Vec::from_iter((0..table.headings.len()).filter(|&column| {
            // A column of labels may be empty throughout the sample.
            column != names && (!table.headings[column].is_blank() || table.sampled(column).next().is_some())
        }));
        let mut gatherer = SiteGatherer::new(&table, &among, reader, reading)?;
        table.rows(&[names], |line, fields| match site_of(line, &fields[names])? {
            Some(site) => gatherer.push(line, site, fields),
            None => Ok(()),
        })?;
        gatherer.finish(path)
    }

    /// Puts the rows in the order of the sites, each of which must have one.
    pub fn by_site(mut self, site_of_row: &[Label], names: &Names) -> Result<SiteTable> {
        const NO_ROW: usize = usize::MAX;
        let name = |site: usize| names.name(site).unwrap_or_default();
        let mut row_of_site = vec![NO_ROW; names.len()];
        for (row, &site) in site_of_row.iter().enumerate() {
            if std::mem::replace(&mut row_of_site[site as usize], row) != NO_ROW {
                let complaint = format!(
                    "site {:.40} is listed twice: if the sites are in another column, name it with --site",
                    name(site as usize)
                );
                return Err(Fault::ambiguous(self.lines[row], complaint).in_file(&self.path));
            }
        }
        if let Some(site) = row_of_site.iter().position(|&row| row == NO_ROW) {
            let complaint = format!("it has no row for site {:.40}", name(site));
            return Err(Fault::from(FileFault::Malformed(complaint)).in_file(&self.path));
        }
        self.values.keep_rows(&row_of_site);
        for holder in self.marks.iter_mut().flat_map(|marks| marks.holders.values_mut().flatten()) {
            *holder = site_of_row[*holder] as usize;
        }
        Ok(SiteTable { path: self.path, values: self.values, marks: self.marks, reading: self.reading })
    }
}

/// The one that the user or the header names, or else the first that could be.
fn name_column(table: &TextTable<'_>, reader: &Reader) -> Parsed<usize> {
    if let Some(name) = &reader.site {
        return table.find(name, &Vec::from_iter(0..table.headings.len()));
    }
    let mut fitting = table.used();
    fitting.retain(|&column| {
        let heading = &table.headings[column];
        !heading.is_weight()
            && !heading.is_volume()
            && (reader.literal || !table.sampled(column).any(is_fraction))
    });
    let is_distinct = |&column: &usize| {
        std::collections::HashSet::<&str>::from_iter(table.sampled(column)).len() == table.sample.len()
    };
    let headed = fitting.iter().find(|&column| table.headings[*column].is_site() && is_distinct(column));
    match (headed, &fitting[..]) {
        (Some(&column), _) => Ok(column),
        // After the index that pandas writes, and before a value.
        (None, &[index, column, ..])
            if table.has_header()
                && table.headings[index].is_blank()
                && is_distinct(&column)
                && table.used().len() > 2 =>
        {
            Ok(column)
        }
        (None, &[column, ..]) => Ok(column),
        (None, []) => {
            Err(Fault::ambiguous(table.first_line(), "no column could name the sites: name one with --site"))
        }
    }
}
