//! Which two columns of a table are the ends of its edges. They are taken only if no other two fit as well.

use std::collections::HashSet;

use super::heading::named_ends;
use super::number::{is_fraction, real};
use super::{Header, TextTable};
use crate::read::Reader;
use crate::read::fault::{Fault, Parsed};

/// With fewer rows, a column that never repeats or two that share their values mean nothing.
const FEWEST_ROWS: usize = 3;
/// A column that rises through this many rows counts them, or counts the sites of a tree.
const RISING_ROWS: usize = 20;
/// Two columns name the same sites if at least this share of the values of one are in the other.
const SHARED: f64 = 0.5;
/// And plainly so, if that holds of each with this share.
const SHARED_BOTH_WAYS: f64 = 0.3;
/// Two columns that are equal in more than one row in this many are not the ends of edges.
const ROWS_PER_LOOP: usize = 50;
/// Fractions in up to one row of this many are more likely slips, which are reported with their lines.
const ROWS_PER_SLIP: usize = 3;

/// The two columns, and whether anything but their place says so.
pub(in crate::read) struct Ends {
    pub columns: [usize; 2],
    pub are_named: bool,
}

impl TextTable<'_> {
    /// Those that the user or the header names, or else the first two that could be.
    pub fn ends(&self, reader: &Reader) -> Parsed<Ends> {
        if let Some(columns) = self.ends_from(reader)? {
            return Ok(Ends { columns, are_named: true });
        }
        let mut named = named_ends(&self.headings);
        if named.is_empty() {
            named.extend(self.i_and_j());
        }
        let by_place = self.ends_by_place(reader.literal);
        let columns = match named[..] {
            [] => return Ok(Ends { columns: by_place?, are_named: false }),
            [only] => only,
            [first, ..] if by_place == Ok(first) => first,
            [first, second, ..] => return Err(self.either(first, second)),
        };
        if !reader.literal && !columns.iter().all(|&column| self.could_name_sites(column)) {
            let complaint = format!(
                "{} are headed as the ends of edges, but hold fractions: name the ends with --from and --to",
                self.listed(&columns)
            );
            return Err(Fault::ambiguous(self.first_line(), complaint));
        }
        Ok(Ends { columns, are_named: true })
    }

    /// For a format whose first two columns are the ends, whatever the user says.
    pub fn declared_ends(&self, reader: &Reader) -> Parsed<[usize; 2]> {
        match self.ends_from(reader)? {
            None | Some([0, 1]) => Ok([0, 1]),
            _ => Err(Fault::absent(
                "its format fixes the ends of the edges: to read it as a plain table, give --skip",
            )),
        }
    }

    /// Those that the user names.
    pub fn ends_from(&self, reader: &Reader) -> Parsed<Option<[usize; 2]>> {
        let all = Vec::from_iter(0..self.headings.len());
        let columns = match &reader.ends {
            [None, None] => return Ok(None),
            [Some(from), Some(to)] => [self.find(from, &all)?, self.find(to, &all)?],
            _ => return Err(Fault::absent("name both ends, with --from and --to")),
        };
        if columns[0] == columns[1] {
            return Err(Fault::absent("--from and --to name the same column"));
        }
        Ok(Some(columns))
    }

    /// `i` and `j` are ends unless they are the shifts of a cell, which come after two ends.
    fn i_and_j(&self) -> Option<[usize; 2]> {
        let i = self.headings.windows(2).position(|pair| pair[0].plain == "i" && pair[1].plain == "j")?;
        let before =
            self.used().into_iter().filter(|&column| column < i && !self.headings[column].is_index());
        (before.count() < 2).then_some([i, i + 1])
    }

    fn could_name_sites(&self, column: usize) -> bool {
        let fractions = self.sampled(column).filter(|field| is_fraction(field)).count();
        ROWS_PER_SLIP * fractions <= self.sampled(column).count()
    }

    /// The columns that could be ends, in order.
    pub fn candidates(&self, literal: bool) -> Vec<usize> {
        let mut columns = self.used();
        columns.retain(|&column| {
            let heading = &self.headings[column];
            // `w` may be a site, as `u` and `v` are.
            let is_quantity = (heading.is_weight() && heading.plain != "w") || heading.is_volume();
            !is_quantity && (literal || self.could_name_sites(column))
        });
        let mut without_index = columns.clone();
        without_index.retain(|&column| self.header == Header::None || !self.headings[column].is_index());
        if without_index.len() >= 2 { without_index } else { columns }
    }

    fn ends_by_place(&self, literal: bool) -> Parsed<[usize; 2]> {
        let candidates = self.candidates(literal);
        let [from, to, ..] = candidates[..] else {
            let complaint = "no two columns could be the ends of edges, as a fraction is not taken for a site: \
                             name them with --from and --to";
            return Err(Fault::ambiguous(self.first_line(), complaint));
        };
        // After a column that is no end, there is no order to go by.
        let is_passed_over =
            |&column: &usize| column < to && column != from && !self.could_name_sites(column);
        match candidates.get(2) {
            Some(&third) if self.used().iter().any(is_passed_over) => {
                Err(self.either([from, to], [to, third]))
            }
            _ => Ok([from, to]),
        }
    }

    /// For a finite graph whose ends are taken by their place. Refuses it if the second and third columns fit as well,
    /// as they do where the first is an index or a time.
    pub fn check_no_rival(&self, ends: [usize; 2]) -> Parsed<()> {
        let Some(&third) = self.candidates(false).iter().find(|&&column| column > ends[1]) else {
            return Ok(());
        };
        let [first, second, last] =
            [ends[0], ends[1], third].map(|column| Vec::from_iter(self.sampled(column)));
        let are_full = first.len() >= FEWEST_ROWS && second.len() == first.len() && last.len() == first.len();
        if are_full && later_pair_fits(&first, &second, &last) {
            return Err(self.either(ends, [ends[1], third]));
        }
        Ok(())
    }

    /// The error for two readings that both fit.
    pub fn either(&self, first: [usize; 2], second: [usize; 2]) -> Fault {
        let flags = |[from, to]: [usize; 2]| format!("--from {} --to {}", from + 1, to + 1);
        let complaint = format!(
            "the ends of an edge could be {} ({}), or {} ({})",
            self.listed(&first),
            flags(first),
            self.listed(&second),
            flags(second)
        );
        Fault::ambiguous(self.first_line(), complaint)
    }
}

/// Whether the `second` and `third` columns would do for ends as well as the `first` and `second`.
fn later_pair_fits(first: &[&str], second: &[&str], third: &[&str]) -> bool {
    if loops(second, third) > first.len() / ROWS_PER_LOOP {
        return false;
    }
    // A chain or a ring, written in order, has a first column that never repeats and is no index.
    if is_chain(first, second) && !is_chain(second, third) {
        return false;
    }
    let [firsts, seconds, thirds] =
        [first, second, third].map(|column| HashSet::<&str>::from_iter(column.iter().copied()));
    let common = seconds.intersection(&thirds).count() as f64;
    let shares = [common / seconds.len() as f64, common / thirds.len() as f64];

    // The first column may be of another kind, such as times.
    if firsts.is_disjoint(&seconds) && shares.iter().all(|&share| share >= SHARED_BOTH_WAYS) {
        return true;
    }
    // It may be an index, which would make as many sites as there are edges.
    let makes_more_sites =
        firsts.union(&seconds).count() > seconds.union(&thirds).count() || loops(first, second) > 0;
    if firsts.len() == first.len() && makes_more_sites && shares.iter().any(|&share| share >= SHARED) {
        return true;
    }
    // The first rows of a large graph may share no sites at all, and then only its rise gives an index away.
    let are_alike = real(second[0]).is_some() == real(third[0]).is_some();
    is_rising(first) && are_alike && !is_chain(first, second)
}

/// The edges that would lead from a site to itself.
fn loops(from: &[&str], to: &[&str]) -> usize {
    from.iter().zip(to).filter(|(from, to)| from == to).count()
}

/// Whether each edge starts where the one before it ends, or the other way round.
fn is_chain(from: &[&str], to: &[&str]) -> bool {
    let last = from.len() - 1;
    from[1..] == to[..last] || to[1..] == from[..last]
}

fn is_rising(column: &[&str]) -> bool {
    let rises = |pair: &[&str]| real(pair[0]).is_some() && real(pair[0]) < real(pair[1]);
    column.len() >= RISING_ROWS && column.windows(2).all(rises)
}
