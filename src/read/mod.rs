//! Lattices and networks from the files that people have. `docs/lattices.md` describes the formats.
//!
//! Tables may come as a spreadsheet saves them: with any usual separator, encoding or line end, a
//! title, a header, comments and empty rows. Where a file could mean two things, the error names the
//! line and the cause. A file has at most [`MAX_INPUT_BYTES`](crate::limits::MAX_INPUT_BYTES).
//!
//! ```
//! use percolation::read;
//!
//! let file = tempfile::NamedTempFile::new()?;
//! std::fs::write(&file, "from;to;x;y\nA;B;0;0\nA;B;1;0\nA;B;0;1\n")?;
//! let honeycomb = read::net(&file, None)?.lattice()?;
//! assert_eq!((honeycomb.cell_sites(), honeycomb.coordination()), (2, 3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blocks;
mod cell_list;
mod columns;
mod edge_list;
mod fields;
mod keys;
mod labels;
mod net;
mod number;
mod site_table;
mod table;
mod text;

use std::path::Path;

pub use edge_list::{EdgeList, edges};
pub use net::Net;
pub use site_table::SiteTable;

use crate::{Error, FileFault, Result, names};

/// Every net in a file of Systre keys, an `.arc` archive, `PERIODIC_GRAPH` blocks or a plain list
/// of `u v s1 … sd`. The format is told from the contents.
///
/// # Errors
/// If the file cannot be read, or holds no net. A fault in one net of several is reported only by
/// that net's [`lattice`](Net::lattice).
pub fn nets(path: impl AsRef<Path>) -> Result<Vec<Net>> {
    let path = path.as_ref();
    let read = || {
        let text = text::load(path)?;
        let several = keys::archive(&text).or_else(|| blocks::parse(&text)).or_else(|| keys::bare(&text));
        let drafts = several
            .unwrap_or_else(|| vec![net::Draft { name: None, line: None, edges: cell_list::parse(&text) }]);
        match drafts.iter().all(|draft| draft.edges.is_err()) {
            true => {
                Err(drafts.into_iter().find_map(|draft| draft.edges.err()).unwrap_or(FileFault::Empty.into()))
            }
            false => Ok((1..).zip(drafts).map(|(place, draft)| Net::new(path, place, draft)).collect()),
        }
    };
    read().map_err(|fault: Fault| fault.in_file(path))
}

/// The net of this name, in any letter case, or at this place in the file counted from 1. With
/// `None`, the file must hold just one.
///
/// # Errors
/// As [`nets`], and if there is no such net or more than one.
pub fn net(path: impl AsRef<Path>, name: Option<&str>) -> Result<Net> {
    let mut all = nets(&path)?;
    let those = |fits: &dyn Fn(usize, &str) -> bool| {
        Vec::from_iter((0..all.len()).filter(|&index| fits(index, all[index].name())))
    };
    let wanted = name.map(str::trim);
    let tries = [
        those(&|_, own| wanted.is_none_or(|wanted| own == wanted)),
        those(&|_, own| wanted.is_some_and(|wanted| own.eq_ignore_ascii_case(wanted))),
        those(&|index, _| wanted.and_then(|wanted| wanted.parse().ok()) == Some(index + 1)),
    ];
    let count = all.len();
    let some = Vec::from_iter(all.iter().take(4).map(|net| format!("{:.40}", net.name()))).join(", ");
    let cause = match (tries.iter().find(|found| !found.is_empty()).map(Vec::as_slice), wanted) {
        (Some(&[index]), _) => return Ok(all.swap_remove(index)),
        (_, None) => {
            FileFault::Several(format!("it holds {count} nets, such as {some}: name one, as with --net"))
        }
        (Some(&[first, second, ..]), Some(name)) => FileFault::Several(format!(
            "nets {} and {} are both named {name:?}: choose one by that number",
            first + 1,
            second + 1
        )),
        (_, Some(name)) => FileFault::Absent(match names::nearest(name, all.iter().map(Net::name)) {
            Some(near) => format!("it holds no net named {name:?}: did you mean {near:?}?"),
            None => format!("it holds no net named {name:?}: its {count} start with {some}"),
        }),
    };
    Err(Fault::from(cause).in_file(path.as_ref()))
}

/// What is wrong, and on which line.
#[derive(Clone, Debug, PartialEq)]
struct Fault {
    line: Option<u64>,
    cause: FileFault,
}

type Parsed<T> = Result<T, Fault>;

impl From<FileFault> for Fault {
    fn from(cause: FileFault) -> Self {
        Self { line: None, cause }
    }
}

impl Fault {
    fn malformed(line: u64, complaint: String) -> Self {
        Self { line: Some(line), cause: FileFault::Malformed(complaint) }
    }

    fn ambiguous(line: u64, complaint: String) -> Self {
        Self { line: Some(line), cause: FileFault::Ambiguous(complaint) }
    }

    fn in_file(self, path: &Path) -> Error {
        Error::File { path: path.into(), line: self.line, cause: self.cause }
    }
}
