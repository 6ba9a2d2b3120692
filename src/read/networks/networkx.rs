//! The edge lists of networkx: two names and a Python dictionary, as in `(0, 1) (1, 1) {'weight': 2}`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use super::draft::{Draft, by_name};
use crate::read::Reader;
use crate::read::fault::{Fault, Parsed};
use crate::read::table::TextTable;
use crate::read::table::fields::{SPACE, TextField, outside_brackets};
use crate::read::table::heading::Heading;
use crate::read::text::Text;

/// Each key becomes a column, so there is a limit to them.
const MOST_KEYS: usize = 200;

pub(super) fn is_declared(text: &Text, _: &Path) -> bool {
    text.lines().next().is_some_and(|(_, content)| parts(content).is_some())
}

/// What comes before the dictionary, the separator, and what is within its braces.
fn parts(content: &str) -> Option<(&str, u8, &str)> {
    let (names, dictionary) = content.trim_end().strip_suffix('}')?.split_once('{')?;
    let separator = names.bytes().last().filter(|byte| b" \t,;|".contains(byte))?;
    Some((&names[..names.len() - 1], separator, dictionary))
}

pub(super) fn read(text: &Text, _: &Path, reader: &Reader, draft: &mut Draft) -> Parsed<()> {
    let mut headings = vec![Heading::new("from"), Heading::new("to")];
    let mut column_of = HashMap::new();
    for (line, content) in text.lines() {
        for (key, _) in items(parts(content).map_or("", |parts| parts.2)) {
            if headings.len() > MOST_KEYS {
                return Err(Fault::malformed(
                    line,
                    format!("the edges have over {MOST_KEYS} different keys"),
                ));
            }
            column_of.entry(key).or_insert_with(|| {
                headings.push(Heading::new(key));
                headings.len() - 1
            });
        }
    }
    let width = headings.len();
    let split = Box::new(move |line, content, fields: &mut _| split_row(line, content, &column_of, fields));
    let mut table = TextTable::declared(text.lines(), split, headings)?;
    let ends = table.declared_ends(reader)?;
    draft.gather(&mut table, ends, &Vec::from_iter(0..width), reader, &mut by_name)
}

fn split_row<'t>(
    line: u64,
    content: &'t str,
    column_of: &HashMap<&str, usize>,
    fields: &mut Vec<TextField<'t>>,
) -> Parsed<()> {
    let (names, separator, dictionary) = parts(content)
        .ok_or_else(|| Fault::malformed(line, "it does not end in {…}, as the first row does"))?;
    fields.clear();
    fields.extend(outside_brackets(names, separator).into_iter().map(Cow::Borrowed));
    if fields.len() != 2 {
        let hint =
            if separator == SPACE { ": if names have spaces, write it with delimiter='\\t'" } else { "" };
        return Err(Fault::ambiguous(
            line,
            format!("it has {} names where an edge has two{hint}", fields.len()),
        ));
    }
    fields.resize(2 + column_of.len(), Cow::Borrowed(""));
    for (key, value) in items(dictionary) {
        fields[column_of[key]] = Cow::Borrowed(value);
    }
    Ok(())
}

/// The keys and values, without their quotes, and without the `np.float64(…)` of NumPy.
fn items(dictionary: &str) -> Vec<(&str, &str)> {
    let (mut items, mut start, mut colon) = (Vec::new(), 0, None);
    let (mut depth, mut quote) = (0usize, None);
    for (place, letter) in dictionary.char_indices().chain([(dictionary.len(), ',')]) {
        match (letter, quote) {
            (_, Some(open)) => quote = Some(open).filter(|_| letter != open),
            ('\'' | '"', _) => quote = Some(letter),
            ('(' | '[' | '{', _) => depth += 1,
            (')' | ']' | '}', _) => depth = depth.saturating_sub(1),
            (':', _) if depth == 0 => _ = colon.get_or_insert(place),
            (',', _) if depth == 0 => {
                items.extend(
                    colon.map(|colon| (bare(&dictionary[start..colon]), bare(&dictionary[colon + 1..place]))),
                );
                (start, colon) = (place + 1, None);
            }
            _ => {}
        }
    }
    items
}

fn bare(text: &str) -> &str {
    crate::read::table::fields::without_numpy(text.trim()).trim_matches(['\'', '"'])
}
