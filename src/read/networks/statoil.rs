//! Statoil's pore networks: `X_link1.dat` has the throats, and `X_link2.dat` and `X_node2.dat` beside it the volumes.
//!
//! Pore −1 is the inlet and pore 0 the outlet. Each throat that ends there gets a site of its own, which has no volume.
//! So nothing that leaves by one throat comes back in by another.

use std::path::{Path, PathBuf};

use super::draft::{Draft, check_count, check_edge_limit, counts, numbered};
use super::site_rows::{SiteGatherer, SiteRows};
use crate::FileFault;
use crate::limits::MAX_SIZE;
use crate::read::fault::{Fault, Parsed};
use crate::read::labels::{Label, Labeller};
use crate::read::reader::Named;
use crate::read::table::TextTable;
use crate::read::table::number::Numbers;
use crate::read::table::values::NONE;
use crate::read::text::Text;
use crate::read::{Reader, Reading};

const LINK1: [&str; 6] = ["throat", "from", "to", "radius", "shape", "length"];
const LINK2: [&str; 8] = ["throat", "from", "to", "from length", "to length", "length", "volume", "clay"];
const NODE2: [&str; 5] = ["pore", "volume", "radius", "shape", "clay"];

/// The file of the same network that ends in this `part`, if the name is one of Statoil's.
fn sibling(path: &Path, part: &str) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    let (stem, ending) = name.split_at_checked(name.len().checked_sub("link1.dat".len())?)?;
    let is_statoil =
        ["link1.dat", "link2.dat", "node1.dat", "node2.dat"].contains(&ending.to_lowercase().as_str());
    let part = if ending.starts_with(['L', 'N']) && ending.ends_with("DAT") {
        part.to_uppercase()
    } else {
        part.into()
    };
    is_statoil.then(|| path.with_file_name(format!("{stem}{part}{}", &ending["link1".len()..])))
}

pub(super) fn is_declared(text: &Text, path: &Path) -> bool {
    let mut lines = text.lines().map(|(_, content)| content);
    let is_a_count = lines.next().and_then(counts).is_some_and(|counts| counts.len() == 1);
    let is_throat = |(content, number): (&str, u64)| {
        let words = Vec::from_iter(content.split_whitespace().take(LINK1.len() + 1));
        words.len() == LINK1.len() && words[0] == number.to_string() && words[3].contains('.')
    };
    let mut first_rows = lines.zip(1..=3).peekable();
    let is_another_part = sibling(path, "link1").is_some_and(|link1| link1 != path && link1.is_file());
    is_another_part || (is_a_count && first_rows.peek().is_some() && first_rows.all(is_throat))
}

pub(super) fn read(text: &Text, path: &Path, reader: &Reader, draft: &mut Draft) -> Parsed<()> {
    if let Some(link1) = sibling(path, "link1").filter(|link1| link1 != path) {
        return Err(Fault::absent(format!("it is a part of a Statoil network: give {}", link1.display())));
    }
    let faces = read_throats(text, reader, draft)?;
    let [link2, node2] = ["link2", "node2"].map(|part| sibling(path, part).filter(|path| path.is_file()));
    let wants_volumes = reader.of_edges.volume.as_deref() != Some(NONE);
    match link2.filter(|_| wants_volumes) {
        Some(path) => {
            read_throat_volumes(&path, text, reader, draft).map_err(|fault| within(&path, fault))?
        }
        None if wants_volumes => {
            draft.reading.warn("no link2.dat lies beside it, so the throats have no volume")
        }
        None => {}
    }
    match node2 {
        Some(path) => {
            draft.sites = Some(read_pores(&path, reader, &faces).map_err(|fault| within(&path, fault))?)
        }
        None => draft.reading.warn(
            "no node2.dat lies beside it, so the pores have no volumes, and those on no throat are missing",
        ),
    }
    draft.reading.note(format!(
        "{} throats from the inlet and {} to the outlet, each with a site of its own",
        faces[0].len(),
        faces[1].len()
    ));
    draft.faces = Some(faces);
    Ok(())
}

/// A fault of another file than the one that the user named.
fn within(path: &Path, fault: Fault) -> Fault {
    FileFault::Refused(fault.in_file(path).into()).into()
}

/// The settings with the radius for a weight, inverted, unless the user says otherwise.
fn weighing_by_radius(reader: &Reader, named: &Named) -> (Named, Option<bool>) {
    let weight = named.weight.clone().unwrap_or("radius".into());
    let inverse = reader.inverse.or(Some(weight.eq_ignore_ascii_case("radius")));
    (Named { weight: Some(weight), volume: named.volume.clone() }, inverse)
}

/// Returns the inlets and the outlets.
fn read_throats(text: &Text, reader: &Reader, draft: &mut Draft) -> Parsed<[Vec<Label>; 2]> {
    let mut lines = text.lines();
    let (line, count) = lines.next().unwrap_or_default();
    let count = check_edge_limit(line, count.trim().parse().unwrap_or(u64::MAX))?;
    let mut table = TextTable::spaced(lines, &LINK1)?;
    if table.ends_from(reader)?.is_some_and(|ends| ends != [1, 2]) {
        return Err(Fault::absent(
            "its format fixes the ends of the throats: to read it as a plain table, give --skip 1",
        ));
    }
    let (named, inverse) = weighing_by_radius(reader, &reader.of_edges);
    let settings = Reader { of_edges: Named { volume: None, ..named }, inverse, ..Reader::default() };
    let (mut faces, mut throat) = ([Vec::new(), Vec::new()], 0);
    let mut ends_of = |labeller: &mut Labeller, line: u64, names: [&str; 2]| {
        throat += 1;
        let mut site_of = |name: &str| {
            let Some(face) = ["-1", "0"].iter().position(|&reservoir| reservoir == name) else {
                return numbered(line, name, 1..=MAX_SIZE);
            };
            let site = labeller.label(line, &format!("{} of throat {throat}", ["inlet", "outlet"][face]));
            faces[face].push(site);
            Ok(site)
        };
        Ok(Some([site_of(names[0])?, site_of(names[1])?]))
    };
    draft.gather(&mut table, [1, 2], &[0, 3, 4, 5], &settings, &mut ends_of)?;
    check_count(line, "throats", count, draft.edge_count())?;
    // A throat may have both its ends at one face.
    for face in &mut faces {
        face.dedup();
    }
    Ok(faces)
}

fn read_throat_volumes(path: &Path, link1: &Text, reader: &Reader, draft: &mut Draft) -> Parsed<()> {
    let text = Text::load(path, &Reader::default(), &mut draft.reading)?;
    let mut table = TextTable::spaced(text.lines(), &LINK2)?;
    let column = table.find(reader.of_edges.volume.as_deref().unwrap_or("volume"), &[6, 7])?;
    let (mut volumes, mut throats) = (Numbers::new("volume", Some('.')), link1.lines().skip(1));
    table.rows(&[0, 1, 2, column], |line, fields| {
        let throat = throats.next().map_or("", |(_, content)| content);
        if !throat.split_whitespace().take(3).eq(fields[..3].iter().map(|field| &**field)) {
            return Err(Fault::malformed(line, "this throat is not the one that link1.dat has in its place"));
        }
        volumes.push(line, &fields[column])
    })?;
    if throats.next().is_some() {
        return Err(
            FileFault::Malformed("it has fewer throats than link1.dat: is it cut short?".into()).into()
        );
    }
    draft.values.volumes = Some(volumes.finish(false)?.0);
    // Its place is in another file, so it stands after the columns of this one.
    let heading = Some(format!("{} of link2.dat", LINK2[column]));
    draft.reading.take("volume", crate::read::reading::Column { place: column + 1, heading });
    Ok(())
}

fn read_pores(path: &Path, reader: &Reader, faces: &[Vec<Label>; 2]) -> Parsed<SiteRows> {
    let mut reading = Reading::of(path);
    let text = Text::load(path, &Reader::default(), &mut reading)?;
    let mut table = TextTable::spaced(text.lines(), &NODE2)?;
    reading.format = "Statoil";
    reading.take("site", table.column(0));
    let (of_sites, inverse) = weighing_by_radius(reader, &reader.of_sites);
    let settings = Reader { of_sites, inverse, of_edges: reader.of_edges.clone(), ..Reader::default() };
    let mut gatherer = SiteGatherer::new(&table, &[1, 2, 3, 4], &settings, reading)?;
    table.rows(&[0, 1, 2], |line, fields| {
        gatherer.push(line, numbered(line, &fields[0], 1..=MAX_SIZE)?, fields)
    })?;
    let mut rows = gatherer.finish(path)?;
    for &site in faces.iter().flatten() {
        rows.labels.push(site);
        rows.lines.push(0);
        // A reservoir resists nothing.
        for weights in rows.values.weights.iter_mut() {
            weights.push(f64::NEG_INFINITY);
        }
        for volumes in rows.values.volumes.iter_mut() {
            volumes.push(0.0);
        }
    }
    Ok(rows)
}
