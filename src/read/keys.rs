//! Systre keys, alone or in an archive. A key is the dimension d, then `u v s1 … sd` for each edge,
//! with sites counted from 1.

use super::net::{Builder, Draft, Edges, Repeats};
use super::{Fault, Parsed, text};

/// Lines of `tag value`, if the text is an archive. A net is the last `key` before its `id`.
pub(super) fn archive(text: &str) -> Option<Vec<Draft>> {
    let tagged = text::lines(text).filter_map(|(line, content)| {
        let (tag, value) = content.trim().split_once(char::is_whitespace).unwrap_or((content.trim(), ""));
        Some((
            line,
            ["key", "id", "end"].into_iter().find(|known| tag.eq_ignore_ascii_case(known))?,
            value.trim(),
        ))
    });
    let starts_as_a_key = |value: &str| {
        value.split_whitespace().take(4).filter(|word| word.parse::<i64>().is_ok()).count() == 4
    };
    tagged.clone().find(|&(_, tag, value)| tag == "key" && starts_as_a_key(value))?;
    let (mut drafts, mut open) = (Vec::<Draft>::new(), false);
    for (line, tag, value) in tagged {
        match (tag, drafts.last_mut().filter(|_| open)) {
            ("key", _) => drafts.push(Draft { name: None, line: Some(line), edges: key(line, value) }),
            ("id", Some(draft)) => draft.name = Some(value.into()),
            ("id", None) => {
                let edges = Err(Fault::malformed(line, format!("no key comes before the id {value:.40?}")));
                drafts.push(Draft { name: Some(value.into()), line: Some(line), edges });
            }
            _ => {}
        }
        open = tag == "key";
    }
    Some(drafts)
}

/// One key to a line, or one key with its dimension on a line of its own, if that is what the text is.
pub(super) fn bare(text: &str) -> Option<Vec<Draft>> {
    let is_number = |word: &str| word.parse::<i64>().is_ok();
    // Any title comes first.
    let lines = || {
        text::lines(text).skip_while(|(_, content)| !content.split_whitespace().next().is_some_and(is_number))
    };
    let (first_line, first) = lines().next()?;
    let words = Vec::from_iter(first.split_whitespace().take(1 << 10));
    let dimension: usize =
        words[0].parse().ok().filter(|dimension| (1..=crate::limits::MAX_DIMENSION).contains(dimension))?;
    let draft = |line, content: &str| Draft { name: None, line: Some(line), edges: key(line, content) };
    if words.len() == 1 {
        let rows = Vec::from_iter(lines().skip(1).map(|(_, content)| content));
        let is_edge = |row: &&str| row.split_whitespace().count() == dimension + 2;
        return rows
            .iter()
            .all(is_edge)
            .then(|| vec![draft(first_line, &format!("{first} {}", rows.join(" ")))]);
    }
    // A row of a plain list is too short for two edges, or has a 0 where a site would be.
    let names_sites = words[1..]
        .chunks(dimension + 2)
        .take(2)
        .all(|edge| edge.iter().take(2).all(|word| word.parse::<u64>().is_ok_and(|site| site > 0)));
    let as_wide = |(_, content): (u64, &str)| content.split_whitespace().count() == words.len();
    let is_a_list = lines().nth(1).is_some()
        && lines().all(as_wide)
        && !lines().all(|(line, content)| key(line, content).is_ok());
    let is_key = words.len() > 2 * (dimension + 2) && names_sites && !is_a_list;
    is_key.then(|| lines().map(|(line, content)| draft(line, content)).collect())
}

fn key(line: u64, text: &str) -> Parsed<Edges> {
    let words = Vec::from_iter(text.split_whitespace());
    let width = words.first().and_then(|word| word.parse::<u8>().ok()).filter(|&dimension| dimension > 0);
    let width =
        usize::from(width.ok_or_else(|| Fault::malformed(line, "a key starts with its dimension".into()))?)
            + 2;
    if !(words.len() - 1).is_multiple_of(width) {
        let complaint = format!(
            "a key in {} dimensions has {width} numbers for each edge, but this has {} in all",
            width - 2,
            words.len() - 1
        );
        return Err(Fault::malformed(line, complaint));
    }
    let mut builder = Builder::default();
    for edge in words[1..].chunks(width) {
        if let Some(site) = edge[..2].iter().find(|site| site.parse::<u64>().is_err()) {
            return Err(Fault::malformed(line, format!("the site {site:.40?} is not a number from 1 up")));
        }
        builder.push(line, [edge[0], edge[1]], edge[2..].iter())?;
    }
    builder.finish(Some(line), Repeats::Merge)
}
