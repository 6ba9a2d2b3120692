//! Finite networks from files. Each format has a file here, which leaves a [`Draft`].

mod draft;
mod edge_list;
mod konect;
mod matrix;
mod matrix_market;
mod networkx;
mod openpnm;
mod pajek;
mod plain;
mod repeats;
mod site_rows;
mod statoil;

use std::path::Path;

use self::draft::Draft;
pub use self::edge_list::{EdgeList, SiteTable};
use self::site_rows::SiteRows;
use super::fault::{Fault, Parsed};
use super::table::values::NONE;
use super::text::Text;
use super::{Reader, Reading, foreign, nets};
use crate::Result;

/// A format that declares itself.
struct Format {
    name: &'static str,
    is_declared: fn(&Text, &Path) -> bool,
    read: fn(&Text, &Path, &Reader, &mut Draft) -> Parsed<()>,
}

const FORMATS: [Format; 6] = [
    Format { name: "Matrix Market", is_declared: matrix_market::is_declared, read: matrix_market::read },
    Format { name: "KONECT", is_declared: konect::is_declared, read: konect::read },
    Format { name: "Pajek", is_declared: pajek::is_declared, read: pajek::read },
    Format { name: "OpenPNM", is_declared: openpnm::is_declared, read: openpnm::read },
    Format { name: "Statoil", is_declared: statoil::is_declared, read: statoil::read },
    Format { name: "networkx", is_declared: networkx::is_declared, read: networkx::read },
];

/// The name of the format of a finite network that this file declares, if it does.
pub(super) fn declared_format(text: &Text, path: &Path) -> Option<&'static str> {
    FORMATS.iter().find(|format| (format.is_declared)(text, path)).map(|format| format.name)
}

impl Reader {
    /// Reads a finite network: a table of `from to` and perhaps a weight and a volume, or a file of Matrix Market,
    /// Pajek, KONECT, networkx, OpenPNM or Statoil. The format is told from the contents.
    ///
    /// # Errors
    /// If a file cannot be read, is faulty or ambiguous, lacks a column that is named, or is past a
    /// [limit](crate::limits).
    pub fn edges(&self, path: impl AsRef<Path>) -> Result<EdgeList> {
        self.edges_at(path.as_ref())
    }

    fn edges_at(&self, path: &Path) -> Result<EdgeList> {
        let mut draft = self.draft(path).map_err(|fault| fault.in_file(path))?;
        if let Some(path) = &self.sites {
            let rows =
                SiteRows::read(path, self, &mut draft.labeller).map_err(|fault| fault.in_file(path))?;
            draft.sites = Some(rows);
        }
        self.check_all_is_used(&draft).map_err(|fault| fault.in_file(path))?;
        draft.finish(path, self)
    }

    fn draft(&self, path: &Path) -> Parsed<Draft> {
        let mut reading = Reading::of(path);
        let text = Text::load(path, self, &mut reading)?;
        let mut draft = Draft::new(reading);
        if self.matrix {
            matrix::read(&text, self, &mut draft)?;
        } else if let Some(format) =
            FORMATS.iter().find(|format| self.skip == 0 && (format.is_declared)(&text, path))
        {
            draft.reading.format = format.name;
            (format.read)(&text, path, self, &mut draft)?;
        } else {
            foreign::refuse(&text)?;
            if nets::is_declared(&text) {
                return Err(Fault::absent(
                    "it holds periodic nets and no finite graph: give it as --lattice",
                ));
            }
            plain::read(&text, self, &mut draft)?;
        }
        Ok(draft)
    }

    /// A setting that nothing has heeded would leave the user believing that it held.
    fn check_all_is_used(&self, draft: &Draft) -> Parsed<()> {
        let of_sites = draft.sites.as_ref().map(|sites| &sites.reading);
        let is_taken =
            |reading: Option<&Reading>, role| reading.is_some_and(|reading| reading.has_taken(role));
        let is_named = |name: &Option<String>| name.as_deref().is_some_and(|name| name != NONE);
        let edges = Some(&draft.reading);
        let unheeded = [
            (self.ends != [None, None] && !is_taken(edges, "from"), "--from and --to"),
            (self.shifts.is_some(), "--shifts"),
            (self.of_edges.weight.is_some() && !is_taken(edges, "weight"), "--weight"),
            (
                is_named(&self.of_edges.volume)
                    && !is_taken(edges, "volume")
                    && !is_taken(of_sites, "volume"),
                "--volume",
            ),
            (self.site.is_some() && !is_taken(of_sites, "site"), "--site"),
            (self.of_sites.weight.is_some() && !is_taken(of_sites, "weight"), "the weights of the sites"),
            (is_named(&self.of_sites.volume) && !is_taken(of_sites, "volume"), "--site-volume"),
        ];
        match unheeded.into_iter().find(|&(is_unheeded, _)| is_unheeded) {
            Some((_, setting)) => {
                Err(Fault::absent(format!("it has no such column as is named for {setting}")))
            }
            None => Ok(()),
        }
    }
}
