//! Matrix Market: a banner, the size, and then the entries, with rows and columns counted from 1.

use std::path::Path;

use super::draft::{Draft, check_count, check_edge_limit, counts, numbered};
use super::matrix::{Entries, merge_mirrored};
use crate::read::Reader;
use crate::read::fault::{Fault, Parsed};
use crate::read::labels::Labeller;
use crate::read::table::TextTable;
use crate::read::text::{Lines, Text};

/// The Network Repository's files have one `%` where there should be two.
pub(super) fn is_declared(text: &Text, _: &Path) -> bool {
    let banner = text.first_line().1;
    let name = banner.trim_start_matches('%').get(.."matrixmarket".len());
    banner.starts_with('%') && name.is_some_and(|name| name.eq_ignore_ascii_case("matrixmarket"))
}

pub(super) fn read(text: &Text, _: &Path, reader: &Reader, draft: &mut Draft) -> Parsed<()> {
    let (banner_line, banner) = text.first_line();
    let banner = banner.to_lowercase();
    let [_, "matrix", layout, field, symmetry, ..] = Vec::from_iter(banner.split_whitespace())[..] else {
        return Err(Fault::malformed(
            banner_line,
            "the banner must be %%MatrixMarket matrix LAYOUT TYPE SYMMETRY",
        ));
    };
    let is_symmetric = match symmetry {
        "general" => false,
        "symmetric" | "skew-symmetric" | "hermitian" => true,
        _ => return Err(Fault::malformed(banner_line, format!("the symmetry {symmetry:.40?} is not known"))),
    };
    let mut lines = text.lines();
    let (line, size) = lines.next().unwrap_or((banner_line, ""));
    let (shape, entries) = match (layout, counts(size).as_deref()) {
        ("coordinate", Some(&[rows, columns, entries])) => {
            ([rows, columns], Some(check_edge_limit(line, entries)?))
        }
        ("array", Some(&[rows, columns])) if field != "complex" => ([rows, columns], None),
        _ => {
            return Err(Fault::malformed(
                line,
                "the size must be ROWS COLUMNS ENTRIES, or for a real array ROWS COLUMNS",
            ));
        }
    };
    let is_square = shape[0] == shape[1];
    if is_symmetric && !is_square {
        return Err(Fault::malformed(line, "a symmetric matrix must be square"));
    }
    // The columns of a matrix that is not square are sites of their own.
    let before_columns = if is_square { 0 } else { shape[0] };
    draft.declare(line, 1, before_columns.saturating_add(shape[1]))?;
    if !is_square {
        draft.reading.note(format!("it is not square, so column 1 is site {}", before_columns + 1));
    }
    if let Some(entries) = entries {
        let headings = match field {
            "pattern" => &["row", "column"][..],
            "complex" => &["row", "column", "real", "imaginary"],
            _ => &["row", "column", "weight"],
        };
        let mut table = TextTable::spaced(lines, headings)?;
        let ends = table.declared_ends(reader)?;
        let mut ends_of = |_: &mut Labeller, line: u64, [row, column]: [&str; 2]| {
            let from = numbered(line, row, 1..=shape[0])?;
            let to = before_columns + numbered(line, column, 1..=shape[1])?;
            Ok(Some([from, to]))
        };
        let all = Vec::from_iter(0..headings.len());
        draft.gather(&mut table, ends, &all, reader, &mut ends_of)?;
        check_count(line, "entries", entries, draft.edge_count())?;
    } else {
        read_array(lines, line, shape, symmetry, reader, draft)?;
    }
    if is_square && !is_symmetric {
        merge_mirrored(draft);
    }
    Ok(())
}

/// Every entry, column by column. With a symmetry, only those on and below the diagonal, or if skew, below it.
fn read_array(
    lines: Lines<'_>,
    size_line: u64,
    [rows, columns]: [u64; 2],
    symmetry: &str,
    reader: &Reader,
    draft: &mut Draft,
) -> Parsed<()> {
    let first_row = |column: u64| match symmetry {
        "general" => 1,
        "skew-symmetric" => column + 1,
        _ => column,
    };
    let before_columns = if rows == columns { 0 } else { rows };
    let mut places = (1..=columns)
        .flat_map(|column| (first_row(column)..=rows).map(move |row| [row, before_columns + column]));
    let mut entries = Entries::new(reader);
    for (line, content) in lines {
        for entry in content.split_whitespace() {
            let ends = places
                .next()
                .ok_or_else(|| Fault::malformed(line, "it has more entries than its size allows"))?;
            entries.push_unless_zero(draft, line, ends, entry)?;
        }
    }
    if places.next().is_some() {
        return Err(Fault::malformed(
            size_line,
            "it has fewer entries than its size needs: is it cut short?",
        ));
    }
    entries.finish(draft)
}
