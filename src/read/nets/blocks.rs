//! Gavrog's blocks, from `PERIODIC_GRAPH` to `END`.
//!
//! A row that starts with a letter starts with a keyword, which stays in force. The rows of any keyword but those for
//! edges and names are skipped. Unlike Gavrog, this takes `A B 0 0 1` for an edge between named sites.

use super::builder::{Builder, CellEdges, OnRepeat};
use super::net::NetDraft;
use crate::FileFault;
use crate::read::fault::{Fault, Parsed};
use crate::read::table::Row;
use crate::read::table::fields::{SPACE, Splitter, TextField};
use crate::read::table::number::whole;
use crate::read::text::Text;

const GRAPH: &str = "PERIODIC_GRAPH";
const WITH_SPACE_GROUPS: [&str; 3] = ["CRYSTAL", "NET", "TILING"];
const FOR_EDGES: [&str; 4] = ["edge", "edges", "bond", "bonds"];
const FOR_NAMES: [&str; 2] = ["name", "id"];
/// The rows of these are numbers, and may well look like edges.
const FOR_NUMBERS: [&str; 14] = [
    "node",
    "nodes",
    "vertex",
    "vertices",
    "atom",
    "atoms",
    "cell",
    "position",
    "positions",
    "coordinates",
    "face",
    "faces",
    "ring",
    "rings",
];
const FOR_WORDS: [&str; 10] =
    ["note", "notes", "comment", "desc", "description", "ref", "group", "spacegroup", "key", "version"];

pub(super) fn opens_a_graph(content: &str) -> bool {
    kind_of(content) == Some(GRAPH)
}

/// The kind of block that a line opens.
fn kind_of(content: &str) -> Option<&'static str> {
    let first = content.split_whitespace().next()?;
    let is_alone = first == content.trim();
    let other = WITH_SPACE_GROUPS.into_iter().find(|kind| is_alone && first.eq_ignore_ascii_case(kind));
    if first.eq_ignore_ascii_case(GRAPH) { Some(GRAPH) } else { other }
}

/// A name may follow.
fn is_end(content: &str) -> bool {
    content.split_whitespace().next().is_some_and(|first| first.eq_ignore_ascii_case("end"))
}

fn is_made_of_blocks(text: &Text) -> bool {
    let has = |test: fn(&str) -> bool| text.lines().any(|(_, content)| test(content));
    // A plain list may have `Net` for a title, so the other kinds need their END.
    has(opens_a_graph) || (has(opens_a_block) && has(is_end))
}

fn opens_a_block(content: &str) -> bool {
    kind_of(content).is_some()
}

/// The blocks, if the text is made of them.
pub(super) fn parse(text: &Text, literal: bool) -> Option<Vec<NetDraft>> {
    if !is_made_of_blocks(text) {
        return None;
    }
    let (mut lines, mut splitter) = (text.lines().peekable(), Splitter::new(SPACE));
    let mut drafts = Vec::new();
    while let Some((start, content)) = lines.next() {
        let Some(kind) = kind_of(content) else {
            // Anything may come before the first block, but edges after an END have lost theirs.
            if !drafts.is_empty() {
                let fault = Fault::malformed(start, "it lies outside any block");
                drafts.push(NetDraft::new(None, Some(start), Err(fault)));
            }
            while lines.next_if(|(_, content)| !opens_a_block(content)).is_some() {}
            continue;
        };
        let mut rows = Vec::new();
        while let Some((line, content)) =
            lines.next_if(|(_, content)| !is_end(content) && !opens_a_block(content))
        {
            rows.push((line, splitter.fields(content)));
        }
        let has_an_end = lines.next_if(|(_, content)| is_end(content)).is_some();
        let mut warnings = Vec::new();
        let edges = if !has_an_end {
            Err(Fault::malformed(start, format!("this {kind} block has no END")))
        } else if kind == GRAPH {
            edges(start, &rows, literal, &mut warnings)
        } else {
            Err(Fault::from(FileFault::SpaceGroup(kind)).on_line(start))
        };
        drafts.push(NetDraft { name: name_among(&rows), line: Some(start), edges, warnings });
    }
    Some(drafts)
}

fn name_among(rows: &[Row<'_>]) -> Option<String> {
    for (_, words) in rows {
        if let [keyword, name @ ..] = &words[..]
            && is_one_of(keyword, &FOR_NAMES)
        {
            return Some(name.join(" "));
        }
    }
    None
}

fn is_one_of(word: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

fn looks_like_an_edge(words: &[TextField<'_>]) -> bool {
    words.len() > 2 && words[2..].iter().all(|word| whole(word).is_some())
}

/// A row without its keyword, and the keyword in force there.
struct BlockRow<'a> {
    line: u64,
    keyword: &'a str,
    has_own_keyword: bool,
    words: &'a [TextField<'a>],
}

impl BlockRow<'_> {
    /// A name takes one row, so edges may follow it with no keyword.
    fn is_edge(&self) -> bool {
        is_one_of(self.keyword, &FOR_EDGES) || (is_one_of(self.keyword, &FOR_NAMES) && !self.has_own_keyword)
    }
}

fn entries<'a>(rows: &'a [Row<'a>]) -> Vec<BlockRow<'a>> {
    let (mut entries, mut keyword) = (Vec::new(), "edge");
    for (line, words) in rows {
        let Some(first) = words.first() else { continue };
        let is_known = [&FOR_EDGES[..], &FOR_NAMES, &FOR_NUMBERS, &FOR_WORDS]
            .iter()
            .any(|known| is_one_of(first, known));
        let is_a_site = !is_known && !first.contains('_') && looks_like_an_edge(words);
        let has_own_keyword = first.starts_with(char::is_alphabetic) && !is_a_site;
        if has_own_keyword {
            keyword = first;
        }
        entries.push(BlockRow {
            line: *line,
            keyword,
            has_own_keyword,
            words: &words[usize::from(has_own_keyword)..],
        });
    }
    entries.retain(|entry| !entry.words.is_empty());
    entries
}

fn edges(start: u64, rows: &[Row<'_>], literal: bool, warnings: &mut Vec<String>) -> Parsed<CellEdges> {
    let (edges, mut skipped): (Vec<_>, Vec<_>) = entries(rows).into_iter().partition(BlockRow::is_edge);
    skipped.retain(|entry| !is_one_of(entry.keyword, &FOR_NAMES));
    let mut builder = Builder::default();
    for &BlockRow { line, words, .. } in &edges {
        let [from, to, shifts @ ..] = words else {
            return Err(Fault::malformed(line, "an edge is two sites and their shifts"));
        };
        // As numbers, so that `01` is `1`.
        let [from, to] =
            [from, to].map(|name| name.parse::<u64>().map_or(name.to_string(), |number| number.to_string()));
        builder.push(line, [&from, &to], &Vec::from_iter(shifts.iter().map(|shift| &**shift)))?;
    }
    if !literal {
        builder.check_for_slips()?;
        check_no_edge_is_lost(&edges, &skipped)?;
        check_no_keyword_is_a_site(&edges)?;
    }
    if let Some(BlockRow { line, keyword, .. }) = skipped.first() {
        warnings.push(format!(
            "{} row(s) of the block are skipped, the first on line {line} under {keyword:.40}",
            skipped.len()
        ));
    }
    builder.finish(Some(start), OnRepeat::Merge)
}

/// After `NOTE between layers`, the edges that follow belong to the note.
fn check_no_edge_is_lost(edges: &[BlockRow<'_>], skipped: &[BlockRow<'_>]) -> Parsed<()> {
    let is_lost = |entry: &&BlockRow<'_>| {
        let is_as_wide = edges.first().is_none_or(|edge| edge.words.len() == entry.words.len());
        is_as_wide && looks_like_an_edge(entry.words) && !is_one_of(entry.keyword, &FOR_NUMBERS)
    };
    match skipped.iter().find(is_lost) {
        Some(BlockRow { line, keyword, .. }) => Err(Fault::ambiguous(
            *line,
            format!(
                "it looks like an edge, but comes under {keyword:.40}: put EDGES before it, or skip it with --literal"
            ),
        )),
        None => Ok(()),
    }
}

/// Among numbered sites, a word that only ever starts a row is a keyword that is not known here.
fn check_no_keyword_is_a_site(edges: &[BlockRow<'_>]) -> Parsed<()> {
    let is_a_word = |name: &TextField<'_>| name.starts_with(char::is_alphabetic);
    let are_numbered = edges.iter().all(|edge| !is_a_word(&edge.words[1]))
        && edges.iter().any(|edge| !is_a_word(&edge.words[0]));
    match edges.iter().find(|edge| are_numbered && !edge.has_own_keyword && is_a_word(&edge.words[0])) {
        Some(BlockRow { line, words, .. }) => Err(Fault::ambiguous(
            *line,
            format!(
                "{:.40} could be a keyword or a site: put a # before the row, or take it for a site with --literal",
                words[0]
            ),
        )),
        None => Ok(()),
    }
}
