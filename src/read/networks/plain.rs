//! A plain table of edges.

use super::draft::{Draft, by_name};
use super::matrix;
use crate::read::Reader;
use crate::read::fault::{Fault, Parsed};
use crate::read::labels::Label;
use crate::read::table::number::real;
use crate::read::table::{RowKind, TextTable};
use crate::read::text::Text;

pub(super) const ROW: RowKind = RowKind { names: 2, least: 2, in_words: "two sites, and perhaps a weight" };

pub(super) fn read(text: &Text, reader: &Reader, draft: &mut Draft) -> Parsed<()> {
    let mut table = TextTable::plain(text, ROW, reader, &mut draft.reading)?;
    let is_guessing = reader.ends == [None, None] && !reader.literal;
    if is_guessing && matrix::could_be(&table) {
        let complaint = "it could be an adjacency matrix (--matrix), or a list of edges (--from 1 --to 2)";
        return Err(Fault::ambiguous(table.first_line(), complaint));
    }
    let ends = table.ends(reader)?;
    if is_guessing && !ends.are_named {
        table.check_no_rival(ends.columns)?;
    }
    let first_row_is_unsure =
        !table.has_header() && reader.header.is_none() && reader.skip == 0 && !reader.literal;
    if first_row_is_unsure {
        check_not_numbered_headings(&table)?;
        draft.unheaded = Some(table.first_line());
    }
    let used = table.used();
    if !ends.are_named && !table.has_header() {
        warn_of_words_left_out(&table, ends.columns, draft);
    }
    draft.gather(&mut table, ends.columns, &used, reader, &mut by_name)?;
    match table.counts.clone() {
        Some((line, counts)) if could_count(&counts, draft, 0) => declare_counted(line, counts[0], draft),
        None if first_row_is_unsure && used.len() == 2 => check_first_row_counts_nothing(&table, draft),
        _ => table.check_no_counts(),
    }
}

/// Without its index, pandas heads columns that have no names `0,1,2`, which is also an edge.
fn check_not_numbered_headings(table: &TextTable<'_>) -> Parsed<()> {
    let is_numbered = table.sample[0].1.iter().zip(0..).all(|(field, place)| *field == place.to_string());
    let has_a_point = |field: &str| field.contains('.') && real(field).is_some();
    let stands_out = |column: usize| table.sampled(column).skip(1).all(has_a_point);
    if is_numbered && table.sample.len() > 3 && (2..table.headings.len()).any(stands_out) {
        let complaint = "it could number the columns (--header yes), or be an edge (--header no)";
        return Err(Fault::ambiguous(table.first_line(), complaint));
    }
    Ok(())
}

/// A name with a space in it spills into the next column.
fn warn_of_words_left_out(table: &TextTable<'_>, ends: [usize; 2], draft: &mut Draft) {
    let are_words = |column: usize| table.sampled(column).all(|field| real(field).is_none());
    let third = ends[1] + 1;
    if table.separator == b' '
        && table.used().contains(&third)
        && are_words(third)
        && ends.into_iter().any(are_words)
    {
        draft.reading.warn(format!(
            "column {} holds words, which could be parts of names: put names that have spaces in quotes, or give --from and --to",
            third + 1
        ));
    }
}

/// Whether a line such as `SITES EDGES` tells the truth of the edges from this one on.
fn could_count(counts: &[u64], draft: &Draft, first_edge: usize) -> bool {
    let (ends, edges) = (&draft.ends[2 * first_edge..], (draft.edge_count() - first_edge) as u64);
    let could_be_sites = |sites: u64| {
        ends.iter().all(|&site| site < sites) || ends.iter().all(|site| (1..=sites).contains(site))
    };
    match *counts {
        [sites, count] => count == edges && could_be_sites(sites),
        [count] => count == edges || (could_be_sites(count) && ends.iter().any(|&site| site + 1 >= count)),
        _ => false,
    }
}

fn declare_counted(line: u64, first_count: u64, draft: &mut Draft) -> Parsed<()> {
    draft.reading.note(format!("line {line} counts what follows"));
    let could_be_sites = draft.ends.iter().all(|&site| site <= first_count);
    // A lone count of the edges says nothing of the sites.
    if first_count != draft.edge_count() as u64 && could_be_sites {
        draft.declare(line, Label::from(!draft.ends.contains(&0)), first_count)?;
    }
    Ok(())
}

/// In two columns, a line of `SITES EDGES` looks like an edge.
fn check_first_row_counts_nothing(table: &TextTable<'_>, draft: &Draft) -> Parsed<()> {
    /// Among fewer edges, the first often looks so by chance.
    const FEWEST_EDGES: usize = 4;
    let Some(&[sites, edges]) = draft.ends.first_chunk().filter(|_| draft.edge_count() >= FEWEST_EDGES)
    else {
        return Ok(());
    };
    let most = draft.ends[2..].iter().copied().max().unwrap_or(0);
    if sites <= most.saturating_add(1).max(edges)
        && could_count(&[sites, edges], draft, 1)
        && !draft.labeller.has_texts()
    {
        let line = table.first_line();
        let complaint =
            format!("it could count the sites and edges (--skip {line}), or be an edge (--header no)");
        return Err(Fault::ambiguous(line, complaint));
    }
    Ok(())
}
