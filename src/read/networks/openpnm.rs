//! OpenPNM's CSV: one table that has the throats and the pores side by side, in columns of different lengths.

use std::path::Path;

use super::draft::{Draft, numbered};
use super::site_rows::SiteGatherer;
use crate::limits::MAX_SIZE;
use crate::read::fault::{Fault, Parsed};
use crate::read::labels::Labeller;
use crate::read::table::fields::{Splitter, TextField};
use crate::read::table::heading::Heading;
use crate::read::table::{TextTable, splitting_by};
use crate::read::text::Text;
use crate::read::{Reader, Reading};

const ENDS: [&str; 2] = ["throat.conns[0]", "throat.conns[1]"];

pub(super) fn is_declared(text: &Text, _: &Path) -> bool {
    text.lines().next().is_some_and(|(_, header)| ENDS.iter().all(|end| header.contains(end)))
}

/// From `throat.` or `pore.` on. The name of the network or of a phase may come before.
fn own_part(heading: &str) -> &str {
    let starts = ["throat.", "pore."].map(|owner| heading.find(owner));
    &heading[starts.into_iter().flatten().min().unwrap_or(0)..]
}

/// Whether a row has a value in any of these columns. The shorter columns end in blanks or NaNs.
fn has_any(fields: &[TextField<'_>], columns: &[usize]) -> bool {
    for &column in columns {
        let Some(field) = fields.get(column) else { continue };
        if !field.is_empty() && !field.eq_ignore_ascii_case("nan") {
            return true;
        }
    }
    false
}

pub(super) fn read(text: &Text, path: &Path, reader: &Reader, draft: &mut Draft) -> Parsed<()> {
    let mut lines = text.lines();
    let (header_line, header) = lines.next().unwrap_or_default();
    let separator =
        [b';', b'\t', b','].into_iter().find(|byte| header.as_bytes().contains(byte)).unwrap_or(b' ');
    let mut splitter = Splitter::new(separator);
    let written = splitter.fields(header);
    let headings =
        written.iter().map(|text| Heading { text: text.to_string(), ..Heading::new(own_part(text)) });
    let mut table = TextTable::declared(lines, splitting_by(splitter), headings.collect())?;
    table.separator = separator;

    let columns_of = |start: &str| {
        Vec::from_iter((0..written.len()).filter(|&column| own_part(&written[column]).starts_with(start)))
    };
    let (throats, pores) = (columns_of("throat."), columns_of("pore."));
    let ends = match (table.ends_from(reader)?, &columns_of(ENDS[0])[..], &columns_of(ENDS[1])[..]) {
        (Some(named), ..) => named,
        (None, &[from], &[to]) => [from, to],
        _ => {
            return Err(Fault::ambiguous(
                header_line,
                "it has not just one throat.conns: name the ends with --from and --to",
            ));
        }
    };
    let mut edges = draft.begin(&table, ends, &throats, reader)?;
    let mut of_pores = Reading::of(path);
    of_pores.format = "its pores";
    let mut sites = SiteGatherer::new(&table, &pores, reader, of_pores)?;

    let mut by_number = |_: &mut Labeller, line: u64, [from, to]: [&str; 2]| {
        Ok(Some([numbered(line, from, 0..=MAX_SIZE - 1)?, numbered(line, to, 0..=MAX_SIZE - 1)?]))
    };
    let mut rows = 0;
    table.rows(&[], |line, fields| {
        if has_any(fields, &ends) {
            draft.push_row(&mut edges, line, fields, ends, &mut by_number)?;
        }
        // A pore has no name but the number of its row.
        if has_any(fields, &pores) {
            if sites.rows() != rows {
                return Err(Fault::malformed(line, "the columns of the pores go on after a gap"));
            }
            sites.push(line, rows as u64, fields)?;
        }
        rows += 1;
        Ok(())
    })?;
    draft.values = edges.finish(&mut draft.reading)?;
    if sites.rows() > 0 {
        draft.sites = Some(sites.finish(path)?);
    }
    Ok(())
}
