//! KONECT: `% sym`, `% asym` or `% bip`, perhaps `% EDGES SITES SITES`, and then rows of two sites, a weight and a time.

use std::path::Path;

use super::draft::{Draft, check_edge_limit, counts, numbered};
use crate::limits::MAX_SIZE;
use crate::read::Reader;
use crate::read::fault::Parsed;
use crate::read::table::TextTable;
use crate::read::text::Text;

/// What the second word of the first line may be.
const KINDS_OF_WEIGHT: [&str; 12] = [
    "unweighted",
    "positive",
    "posweighted",
    "signed",
    "multisigned",
    "weighted",
    "multiweighted",
    "dynamic",
    "multiposweighted",
    "multiple",
    "rating",
    "multirating",
];

fn kind(text: &Text) -> Option<&str> {
    let mut words = text.first_line().1.strip_prefix('%')?.split_whitespace();
    let kind = words.next().filter(|kind| ["sym", "asym", "bip"].contains(kind))?;
    words.next().is_none_or(|weights| KINDS_OF_WEIGHT.contains(&weights)).then_some(kind)
}

pub(super) fn is_declared(text: &Text, _: &Path) -> bool {
    kind(text).is_some()
}

pub(super) fn read(text: &Text, _: &Path, reader: &Reader, draft: &mut Draft) -> Parsed<()> {
    let first_line = text.first_line().0;
    let (line, second) = text.raw_lines().find(|&(line, _)| line > first_line).unwrap_or((first_line, ""));
    let stated = second.strip_prefix('%').and_then(counts).unwrap_or_default();
    let stated_edges = stated.first().map(|&edges| check_edge_limit(line, edges)).transpose()?;

    let mut table = TextTable::spaced(text.lines(), &["from", "to", "weight", "time"])?;
    let (ends, used) = (table.declared_ends(reader)?, table.used());
    draft.gather(&mut table, ends, &used, reader, &mut |_, line, [from, to]| {
        Ok(Some([numbered(line, from, 1..=MAX_SIZE)?, numbered(line, to, 1..=MAX_SIZE)?]))
    })?;
    // Some files count an edge once however often it comes, so this is no reason to refuse.
    let found = draft.edge_count() as u64;
    if let Some(edges) = stated_edges
        && edges != found
    {
        draft.reading.warn(format!("it declares {edges} edges, and has {found}: is it cut short?"));
    }

    // The greatest site of each column, as stated or as seen.
    let stated_sites = |column: usize| stated.get(1 + column).copied();
    let (mut left, mut right) = (stated_sites(0).unwrap_or(0), stated_sites(1).unwrap_or(0));
    for &[from, to] in draft.ends.as_chunks().0 {
        (left, right) = (left.max(from), right.max(to));
    }
    let mut sites = left.max(right);
    match kind(text) {
        Some("bip") => {
            sites = left.saturating_add(right);
            draft.reading.note(format!(
                "it is bipartite, so site 1 of the second column is site {}",
                left.saturating_add(1)
            ));
            for site in draft.ends.iter_mut().skip(1).step_by(2) {
                *site = site.saturating_add(left);
            }
        }
        Some("asym") => draft.reading.warn("its edges are directed, and are taken to lead both ways"),
        _ => {}
    }
    if stated_sites(0).is_some() { draft.declare(line, 1, sites) } else { Ok(()) }
}
