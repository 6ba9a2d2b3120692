//! Gavrog's blocks, from `PERIODIC_GRAPH` to `END`.

use std::borrow::Cow;

use super::fields::{SPACE, Splitter};
use super::net::{Builder, Draft, Repeats};
use super::{Fault, Parsed, number, text};
use crate::FileFault;

const GRAPH: &str = "PERIODIC_GRAPH";
const WITH_SPACE_GROUPS: [&str; 3] = ["CRYSTAL", "NET", "TILING"];

/// The blocks, if the text is made of them.
pub(super) fn parse(text: &str) -> Option<Vec<Draft>> {
    let kind_of = |content: &str| {
        [GRAPH].into_iter().chain(WITH_SPACE_GROUPS).find(|kind| content.trim().eq_ignore_ascii_case(kind))
    };
    let is_end = |content: &str| content.trim().eq_ignore_ascii_case("end");
    let kinds = || text::lines(text).filter_map(|(_, content)| kind_of(content));
    // A plain list may have `Net` for a title.
    if !kinds().any(|kind| kind == GRAPH)
        && (kinds().next().is_none() || !text::lines(text).any(|(_, content)| is_end(content)))
    {
        return None;
    }
    let mut lines = text::lines(text).peekable();
    let mut splitter = Splitter::new(SPACE);
    let mut drafts = Vec::new();
    while let Some((start, content)) = lines.next() {
        let Some(kind) = kind_of(content) else {
            // Anything may come before the first block, but edges after an END have lost theirs.
            let stray = Err(Fault::malformed(start, "it lies outside any block".into()));
            drafts.extend((!drafts.is_empty()).then_some(Draft {
                name: None,
                line: Some(start),
                edges: stray,
            }));
            while lines.next_if(|(_, content)| kind_of(content).is_none()).is_some() {}
            continue;
        };
        let within = std::iter::from_fn(|| {
            lines.next_if(|(_, content)| !is_end(content) && kind_of(content).is_none())
        });
        let rows = Vec::from_iter(within.map(|(line, content)| (line, splitter.words(content))));
        let name =
            rows.iter().find(|(_, words)| words.first().is_some_and(|word| is_one_of(word, &["name", "id"])));
        let edges = match (lines.next_if(|(_, content)| is_end(content)), kind) {
            (None, _) => Err(Fault::malformed(start, format!("this {kind} block has no END"))),
            (_, GRAPH) => edges(&rows).and_then(|builder| builder.finish(Some(start), Repeats::Merge)),
            _ => Err(Fault { line: Some(start), cause: FileFault::SpaceGroup(kind) }),
        };
        drafts.push(Draft { name: name.map(|(_, words)| words[1..].join(" ")), line: Some(start), edges });
    }
    Some(drafts)
}

fn is_one_of(word: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

/// A row that starts with a letter starts with a keyword, which stays in force. The rows of other
/// keywords than those for edges are skipped.
fn edges(rows: &[(u64, Vec<Cow<'_, str>>)]) -> Parsed<Builder> {
    const KEYWORDS: [&str; 4] = ["edge", "edges", "bond", "bonds"];
    let (mut builder, mut in_force) = (Builder::default(), "edge");
    let is_edge = |words: &[Cow<'_, str>]| {
        words.len() > 2 && words[2..].iter().all(|word| number::whole(word).is_some())
    };
    for (line, words) in rows {
        let mut words = &words[..];
        if let Some(first) = words.first().filter(|first| first.starts_with(char::is_alphabetic)) {
            // Gavrog would take `A B 0 0 1` for an unknown keyword, and lose the edge.
            let named_sites =
                is_edge(words) && is_one_of(in_force, &["edge", "edges", "bond", "bonds", "name", "id"]);
            if is_one_of(first, &KEYWORDS)
                || is_one_of(first, &["name", "id"])
                || !named_sites
                || first.contains('_')
            {
                (in_force, words) = (first, &words[1..]);
                if !is_one_of(in_force, &KEYWORDS) {
                    continue;
                }
            }
        }
        // A name takes one row, so edges may follow it with no keyword.
        if !words.is_empty() && (is_one_of(in_force, &KEYWORDS) || is_one_of(in_force, &["name", "id"])) {
            let [from, to, shifts @ ..] = words else {
                return Err(Fault::malformed(*line, "an edge is two sites and their shifts".into()));
            };
            builder.push(*line, [from, to], shifts.iter())?;
        }
    }
    Ok(builder)
}
