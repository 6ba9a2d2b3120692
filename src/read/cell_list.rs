//! A cell as a plain list of `u v s1 … sd`.

use super::Parsed;
use super::labels::natural_order;
use super::net::{Builder, Edges, Repeats};
use super::table::Table;

/// Columns with these headings are no shifts.
const REMARKS: [&str; 12] = [
    "weight", "length", "distance", "note", "notes", "comment", "comments", "remark", "remarks", "label",
    "name", "type",
];

pub(super) fn parse(text: &str) -> Parsed<Edges> {
    let mut table = Table::new(text, 2, 3, "two sites and a shift along each axis, as in 0 1 0 -1")?;
    table.others.sort_by_cached_key(|(_, heading)| natural_order(heading));
    let shifts = table.others.iter().filter(|(_, heading)| !REMARKS.contains(&heading.as_str()));
    let shifts = Vec::from_iter(shifts.map(|&(column, _)| column));
    let names = table.names.clone();
    let mut builder = Builder::default();
    table.rows(&shifts, |line, fields| {
        builder.push(
            line,
            [&fields[names[0]], &fields[names[1]]],
            shifts.iter().map(|&column| &fields[column]),
        )
    })?;
    builder.finish(None, Repeats::AllOrNone)
}
