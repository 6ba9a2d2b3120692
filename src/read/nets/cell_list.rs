//! A cell as a table of `u v s1 … sd`, such as the neighbour lists of ASE and pymatgen.
//!
//! Each choice of columns that could be meant is tried, and the table is read if just one of them makes a cell.

use std::collections::HashSet;

use super::builder::{Builder, CellEdges, OnRepeat};
use super::{USE_SWEEP, shifts};
use crate::FileFault;
use crate::read::fault::{Fault, Parsed};
use crate::read::table::fields::{bracketed, without_numpy};
use crate::read::table::{RowKind, TextTable};
use crate::read::text::Text;
use crate::read::{Reader, Reading};

const ROW: RowKind = RowKind {
    names: 2,
    least: 3,
    in_words: "two sites and a shift along each axis, as in 0 1 0 -1; a finite graph is for `sweep`",
};

/// One choice of columns.
#[derive(Clone, PartialEq)]
struct Columns {
    ends: [usize; 2],
    shifts: Vec<usize>,
}

pub(super) fn parse(text: &Text, reader: &Reader, reading: &mut Reading) -> Parsed<CellEdges> {
    let mut table = TextTable::plain(text, ROW, reader, reading)?;
    let (mut fitting, mut first_fault) = (Vec::new(), None);
    for columns in choices(&table, reader)? {
        match read(&mut table, &columns, reader) {
            Ok(edges) => fitting.push((columns, edges)),
            Err(fault) => _ = first_fault.get_or_insert(fault),
        }
    }
    if let [(first, _), (second, _), ..] = &fitting[..] {
        return Err(either(&table, first, second));
    }
    let Some((Columns { ends, shifts }, edges)) = fitting.pop() else {
        return Err(first_fault.unwrap_or(FileFault::Empty.into()));
    };
    check_counts(&table, &edges, reading)?;
    reading.take("from", table.column(ends[0]));
    reading.take("to", table.column(ends[1]));
    for (&column, axis) in shifts.iter().zip(1..) {
        let role = if shifts.len() == 1 { "shift".into() } else { format!("shift {axis}") };
        reading.take(&role, table.column(column));
    }
    reading.leave_out(table.used().into_iter().map(|column| table.column(column)));
    Ok(edges)
}

/// The likeliest first.
fn choices(table: &TextTable<'_>, reader: &Reader) -> Parsed<Vec<Columns>> {
    let ends = table.ends(reader)?;
    if let Some(names) = &reader.shifts {
        let all = Vec::from_iter(0..table.headings.len());
        let shifts = names.iter().map(|name| table.find(name, &all)).collect::<Parsed<Vec<_>>>()?;
        if HashSet::<&usize>::from_iter(shifts.iter().chain(&ends.columns)).len() < shifts.len() + 2 {
            return Err(Fault::absent(
                "--shifts names a column twice, or one of the ends: name those with --from and --to",
            ));
        }
        return Ok(vec![Columns { ends: ends.columns, shifts }]);
    }
    let mut choices = Vec::new();
    for shifts in shifts::readings(table, ends.columns) {
        choices.push(Columns { ends: ends.columns, shifts });
    }
    if !ends.are_named
        && let [_, second, third, _, ..] = table.candidates(reader.literal)[..]
        && could_be_an_index(table, ends.columns[0], [second, third])
    {
        for mut shifts in shifts::readings(table, [second, third]) {
            shifts.retain(|&column| column != ends.columns[0]);
            choices.push(Columns { ends: [second, third], shifts });
        }
    }
    Ok(choices)
}

/// A first column that never repeats is suspect: each site would start one edge, and the net would be chains at most.
fn could_be_an_index(table: &TextTable<'_>, first: usize, later_ends: [usize; 2]) -> bool {
    let rows = table.sample.len();
    let never_repeats = HashSet::<&str>::from_iter(table.sampled(first)).len() == rows;
    let later_sites = HashSet::<&str>::from_iter(later_ends.iter().flat_map(|&column| table.sampled(column)));
    // With no more edges than sites, the later columns would make chains too. The sample of a large cell may
    // well have fewer edges than sites, so all the rows count.
    never_repeats && table.row_count() > later_sites.len()
}

fn read(table: &mut TextTable<'_>, Columns { ends, shifts }: &Columns, reader: &Reader) -> Parsed<CellEdges> {
    if shifts.is_empty() {
        return Err(Fault::malformed(
            table.first_line(),
            format!("no column could be a shift from cell to cell: {USE_SWEEP}"),
        ));
    }
    let mut builder = Builder::default();
    table.rows(&[&ends[..], shifts].concat(), |line, fields| {
        let mut components = Vec::new();
        for &column in shifts {
            match bracketed(&fields[column]) {
                Some(vector) => components
                    .extend(vector.split([',', ' ']).filter(|part| !part.is_empty()).map(without_numpy)),
                None => components.push(&*fields[column]),
            }
        }
        builder.push(line, [&fields[ends[0]], &fields[ends[1]]], &components)
    })?;
    if !reader.literal {
        builder.check_for_slips()?;
    }
    let is_unsure = !reader.literal && reader.shifts.is_none();
    let sites = HashSet::<&str>::from_iter(ends.iter().flat_map(|&column| table.sampled(column))).len();
    if is_unsure && looks_finite(&builder, sites) {
        let places = places(shifts);
        let complaint = format!(
            "{} could be shifts from cell to cell (--shifts {places}), but look like weights or times: {USE_SWEEP}",
            table.listed(shifts)
        );
        return Err(Fault::ambiguous(table.first_line(), complaint));
    }
    builder.finish(None, if reader.simple { OnRepeat::Merge } else { OnRepeat::AllOrNone })
}

/// A cell of several sites has edges within it, and edges that lead back along an axis. Weights and times do neither.
fn looks_finite(builder: &Builder, sites: usize) -> bool {
    /// A cell of fewer sites may well have no edge within it.
    const FEWEST_SITES: usize = 3;
    let (rows, axes) = (builder.vectors().count(), builder.vectors().next().map_or(0, <[i64]>::len));
    let is_like_weights = |axis: usize| {
        let shifts = builder.vectors().map(|vector| vector[axis]);
        let mostly_long = 2 * shifts.clone().filter(|&shift| shift > 1).count() > rows;
        shifts.clone().all(|shift| shift > 0)
            || (mostly_long && axes == 1 && shifts.clone().all(|shift| shift >= 0))
    };
    sites >= FEWEST_SITES && (0..axes).any(is_like_weights)
}

fn either(table: &TextTable<'_>, first: &Columns, second: &Columns) -> Fault {
    if first.ends != second.ends {
        return table.either(first.ends, second.ends);
    }
    let described =
        |Columns { shifts, .. }: &Columns| format!("{} (--shifts {})", table.listed(shifts), places(shifts));
    Fault::ambiguous(
        table.first_line(),
        format!("the shifts could be {}, or {}", described(first), described(second)),
    )
}

/// These columns as `--shifts` takes them.
fn places(columns: &[usize]) -> String {
    Vec::from_iter(columns.iter().map(|column| (column + 1).to_string())).join(",")
}

/// A short first line may count the sites, the edges and the axes, in any order.
fn check_counts(table: &TextTable<'_>, edges: &CellEdges, reading: &mut Reading) -> Parsed<()> {
    let Some((line, counts)) = &table.counts else { return Ok(()) };
    let mut truths = vec![edges.sites, edges.list.len(), table.row_count(), edges.list[0].2.len()];
    for &count in counts {
        match truths.iter().position(|&truth| truth as u64 == count) {
            Some(place) => _ = truths.swap_remove(place),
            None => return table.check_no_counts(),
        }
    }
    reading.note(format!("line {line} counts what follows"));
    Ok(())
}
