//! Formats that are recognised and not read, each with a way to convert it.

use super::fault::Parsed;
use super::table::number::real;
use super::text::Text;
use crate::FileFault;

/// The lines in which a format must show itself.
const LOOKED_AT: usize = 400;

/// Refuses a file of any of these formats.
pub(super) fn refuse(text: &Text) -> Parsed<()> {
    let lines = Vec::from_iter(text.raw_lines().take(LOOKED_AT).map(|(_, line)| line.trim()));
    let has = |start: &str| lines.iter().any(|line| line.starts_with(start));
    let is_xml = lines.iter().find(|line| !line.is_empty()).is_some_and(|line| line.starts_with('<'));
    let is_xml_with = |tag: &str| is_xml && lines.iter().any(|line| line.contains(tag));
    let (format, advice) = if is_xml_with("<graphml") {
        ("GraphML", by_networkx("read_graphml('FILE')"))
    } else if is_xml_with("<gexf") {
        ("GEXF", by_networkx("read_gexf('FILE')"))
    } else if is_gml(&lines) {
        ("GML", by_networkx("read_gml('FILE', label='id')"))
    } else if has("data_") && (has("_") || has("loop_")) {
        ("CIF", by_ase("cif"))
    } else if is_poscar(&lines) {
        ("POSCAR", by_ase("vasp"))
    } else {
        return Ok(());
    };
    Err(FileFault::Foreign { format, advice }.into())
}

/// Pajek's format keeps the sites that are on no edge.
fn by_networkx(read: &str) -> String {
    format!("convert it with python -c \"import networkx as nx; nx.write_pajek(nx.{read}, 'graph.net')\"")
}

fn by_ase(format: &str) -> String {
    format!(
        "it has atoms and no bonds, so list the neighbours within a CUTOFF in ångström with python -c \"import ase.io, \
         ase.neighborlist as n, numpy; numpy.savetxt('cell.txt', numpy.c_[n.neighbor_list('ijS', ase.io.read('FILE', \
         format='{format}'), CUTOFF)], '%d', header='i j Sx Sy Sz')\""
    )
}

/// `graph [`, on one line or two.
fn is_gml(lines: &[&str]) -> bool {
    for (index, line) in lines.iter().enumerate() {
        let Some(rest) = line.strip_prefix("graph") else { continue };
        let next = if rest.is_empty() { lines.get(index + 1).unwrap_or(&"") } else { rest };
        if next.trim_start().starts_with('[') {
            return true;
        }
    }
    false
}

/// A title, a scale and three axes, and soon after them the kind of the coordinates.
fn is_poscar(lines: &[&str]) -> bool {
    let numbers = |line: &str| line.split_whitespace().take_while(|word| real(word).is_some()).count();
    let names_coordinates =
        |line: &&str| numbers(line) == 0 && line.starts_with(['d', 'D', 'c', 'C', 'k', 'K']);
    lines.len() > 7
        && matches!(numbers(lines[1]), 1 | 3)
        && lines[2..5].iter().all(|line| numbers(line) == 3)
        && lines[5..7].iter().any(|line| numbers(line) > 0)
        && lines[6..].iter().take(3).any(names_coordinates)
}
