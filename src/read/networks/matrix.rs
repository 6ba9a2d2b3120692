//! Adjacency matrices: a plain square table, and what all matrices share.

use super::draft::Draft;
use crate::read::Reader;
use crate::read::fault::{Fault, Parsed};
use crate::read::labels::Label;
use crate::read::table::TextTable;
use crate::read::table::number::{Numbers, real};
use crate::read::table::values::{check_invertible, invert};
use crate::read::text::Text;

/// No list of edges has this many columns of numbers and no header.
const WIDER_THAN_A_LIST: usize = 50;
/// The columns of the commonest list: two ends and a weight.
const WEIGHTED_LIST: usize = 3;

/// Whether the table is square, with the same names on both sides, or with a diagonal or entries like a matrix's.
pub(super) fn could_be(table: &TextTable<'_>) -> bool {
    let (rows, width) = (&table.sample, table.headings.len());
    if has_row_names(table) {
        return rows.len() >= 2;
    }
    let entries = || rows.iter().flat_map(|(_, fields)| fields).map(|field| real(field));
    if width < WEIGHTED_LIST || entries().any(|entry| entry.is_none()) {
        return false;
    }
    let is_binary = entries().all(|entry| entry == Some(0.0) || entry == Some(1.0));
    // Such a matrix need not be square: its rows and its columns may be two kinds of site.
    let is_too_wide = width >= WIDER_THAN_A_LIST || (is_binary && width > WEIGHTED_LIST + 1);
    if is_too_wide && !table.has_header() {
        return true;
    }
    if rows.len() != width {
        return false;
    }
    let entry = |row: usize, column: usize| rows[row].1.get(column).and_then(|field| real(field));
    let has_empty_diagonal = (0..width).all(|site| entry(site, site) == Some(0.0));
    let is_symmetric = (0..width).all(|row| (0..row).all(|column| entry(row, column) == entry(column, row)));
    // Three weighted edges may have zeros on the diagonal by chance.
    is_binary || (has_empty_diagonal && (width > WEIGHTED_LIST || is_symmetric))
}

/// Whether the first column repeats the header.
fn has_row_names(table: &TextTable<'_>) -> bool {
    let mut pairs = table.sample.iter().zip(table.headings.iter().skip(1));
    let is_square =
        table.sample.len() + 1 == table.headings.len() || table.headings.len() > WIDER_THAN_A_LIST;
    table.has_header()
        && is_square
        && pairs.all(|((_, fields), heading)| fields.first().is_some_and(|name| *name == heading.text))
}

pub(super) fn read(text: &Text, reader: &Reader, draft: &mut Draft) -> Parsed<()> {
    let mut table = TextTable::plain(text, super::plain::ROW, reader, &mut draft.reading)?;
    table.check_no_counts()?;
    draft.reading.format = "adjacency matrix";
    let (first, line) = (usize::from(has_row_names(&table)), table.first_line());
    let sites = table.headings.len() - first;
    if table.row_count() != sites {
        return Err(Fault::malformed(
            line,
            format!("a matrix must be square, and this has {} rows of {sites}", table.row_count()),
        ));
    }
    if table.has_header() {
        draft.titles = distinct(table.headings[first..].iter().map(|heading| heading.text.clone()).collect());
    }
    draft.declare(line, 0, sites as u64)?;
    let (mut entries, mut row) = (Entries::new(reader), 0);
    table.rows(&Vec::from_iter(0..first + sites), |line, fields| {
        for (entry, column) in fields[first..].iter().zip(0..) {
            entries.push_unless_zero(draft, line, [row, column], entry)?;
        }
        row += 1;
        Ok(())
    })?;
    entries.finish(draft)?;
    merge_mirrored(draft);
    Ok(())
}

/// These titles, if no two are the same.
pub(super) fn distinct(titles: Vec<String>) -> Option<Vec<String>> {
    let are_distinct = std::collections::HashSet::<&String>::from_iter(&titles).len() == titles.len();
    are_distinct.then_some(titles)
}

/// Gathers edges whose weights are in no column of a table.
pub(super) struct Entries {
    weights: Numbers,
    inverse: bool,
}

impl Entries {
    pub fn new(reader: &Reader) -> Self {
        Self { weights: Numbers::new("weight", reader.decimal), inverse: reader.inverse == Some(true) }
    }

    pub fn push(&mut self, draft: &mut Draft, line: u64, ends: [Label; 2], weight: &str) -> Parsed<()> {
        if self.inverse {
            check_invertible(line, weight)?;
        }
        draft.ends.extend(ends);
        self.weights.push(line, weight)
    }

    pub fn push_unless_zero(
        &mut self,
        draft: &mut Draft,
        line: u64,
        ends: [Label; 2],
        weight: &str,
    ) -> Parsed<()> {
        if real(weight) == Some(0.0) { Ok(()) } else { self.push(draft, line, ends, weight) }
    }

    pub fn finish(self, draft: &mut Draft) -> Parsed<()> {
        let (mut weights, doubt) = self.weights.finish(false)?;
        if self.inverse {
            draft.reading.note("each weight is 1 over the number in the file");
            invert(&mut weights);
        }
        draft.values.weights = Ok(weights);
        draft.values.doubts.extend(doubt);
        Ok(())
    }
}

/// A matrix of a graph has each edge on both sides of its diagonal. If these entries do, keeps one side. If some lack
/// their mirror image, the graph may be directed, and all are kept.
pub(super) fn merge_mirrored(draft: &mut Draft) {
    let ends = draft.ends.as_chunks::<2>().0;
    let weight = |edge: usize| draft.values.weights.as_ref().map_or(0, |weights| weights[edge].to_bits());
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (edge, &[row, column]) in ends.iter().enumerate() {
        // Declared sites are fewer than 2³².
        let entry = (row.min(column) << 32 | row.max(column), weight(edge));
        if row < column {
            above.push(entry);
        } else if row > column {
            below.push(entry);
        }
    }
    if above.is_empty() || below.is_empty() {
        return;
    }
    above.sort_unstable();
    below.sort_unstable();
    if above == below {
        draft.reading.note("each edge is on both sides of the diagonal, and counts once");
        let kept = Vec::from_iter((0..ends.len()).filter(|&edge| ends[edge][0] <= ends[edge][1]));
        draft.keep_edges(&kept);
    } else {
        draft
            .reading
            .warn("the matrix is not symmetric, and each entry is taken for an edge that leads both ways");
    }
}
