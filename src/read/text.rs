//! From a file to lines of text.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Fault, Parsed};
use crate::limits::MAX_INPUT_BYTES;
use crate::{FileFault, memory};

pub(super) fn load(path: &Path) -> Parsed<String> {
    let refused = |error: io::Error| {
        Fault::from(FileFault::Io { kind: error.kind(), reason: format!("cannot read: {error}") })
    };
    // Before opening, which on a pipe would block.
    let metadata = fs::metadata(path).map_err(refused)?;
    if !metadata.is_file() {
        return Err(refused(io::Error::new(ErrorKind::InvalidInput, "not a regular file")));
    } else if metadata.len() > MAX_INPUT_BYTES {
        return Err(FileFault::TooLarge.into());
    }
    let mut file = File::open(path).map_err(refused)?.take(1 << 12);
    let mut bytes = memory::allocate(metadata.len() as usize + 1)
        .map_err(|error| refused(io::Error::new(ErrorKind::OutOfMemory, error)))?;
    // The start alone tells most files that are not text.
    file.read_to_end(&mut bytes).map_err(refused)?;
    let encoding = encoding_of(&bytes)?;
    file.set_limit(MAX_INPUT_BYTES);
    file.read_to_end(&mut bytes).map_err(refused)?;
    let text = match encoding {
        Some(encoding) => {
            let (text, damaged) = encoding.decode_with_bom_removal(&bytes);
            if damaged { Err(FileFault::NotText) } else { Ok(text.into_owned()) }?
        }
        // Any code page keeps digits and separators, and keeps different names different.
        None => String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    // East Asian keyboards have wide forms of all of ASCII, digits included.
    let narrow = |letter: char| {
        u32::from(letter)
            .checked_sub(0xfee0)
            .filter(|code| (0x21..0x7f).contains(code))
            .and_then(char::from_u32)
    };
    let is_narrow = text.is_ascii() || text.chars().all(|letter| narrow(letter).is_none());
    Ok(if is_narrow { text } else { text.chars().map(|letter| narrow(letter).unwrap_or(letter)).collect() })
}

/// The encoding that a file's first bytes declare or betray.
fn encoding_of(start: &[u8]) -> Parsed<Option<&'static Encoding>> {
    let pairs = start.as_chunks::<2>().0;
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    if start.starts_with(b"PK\x03\x04") || pairs.contains(&[0, 0]) {
        Err(FileFault::NotText.into())
    } else if let Some((declared, _)) = Encoding::for_bom(start) {
        Ok(Some(declared))
    } else if let Some(side) = (0..2).find(|&side| 2 * zeros(side) > pairs.len()) {
        Ok(Some([UTF_16BE, UTF_16LE][side]))
    } else if start.contains(&0) {
        Err(FileFault::NotText.into())
    } else {
        Ok(None)
    }
}

/// The lines that hold anything but a comment, each with its number. A line ends in LF, CR LF or CR.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    let text = text.trim_end_matches(['\x1a', '\n', '\r']);
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let is_blank = |line: &str| {
        line.chars().all(|letter| letter.is_whitespace() || matches!(letter, ',' | ';' | '|' | '"'))
    };
    let lines =
        (1..).zip(lines).map(|(number, line)| (number, without_comment(line.trim_start_matches('\u{feff}'))));
    lines.filter(move |(_, line)| !is_blank(line))
}

/// A comment starts with `#` outside quotes and outside a word. A whole line may also start with
/// `%` or `//`, and a spreadsheet may have put it in quotes.
fn without_comment(line: &str) -> &str {
    let start = line.trim_start().trim_start_matches('"');
    if opens_comment(start) || start.starts_with('%') || start.starts_with("//") || start.starts_with("```") {
        return "";
    } else if !line.contains('#') {
        return line;
    }
    let (mut quoted, mut within_word) = (false, false);
    for (place, letter) in line.char_indices() {
        if !quoted && !within_word && opens_comment(line[place..].strip_prefix('"').unwrap_or(&line[place..]))
        {
            return &line[..place];
        }
        quoted ^= letter == '"';
        within_word = !letter.is_whitespace() && !matches!(letter, ',' | ';' | '|');
    }
    line
}

/// A spreadsheet's `#N/A` or `#DIV/0!` is a field that has gone wrong, and no comment.
fn opens_comment(text: &str) -> bool {
    let word = text.split([' ', '\t', ',', ';', '|', '"']).next().unwrap_or_default();
    let shouted = word.len() > 2 && !word.contains(char::is_lowercase) && word.ends_with(['!', '?']);
    word.starts_with('#') && !shouted && !["#N/A", "#NV", "#N/D"].contains(&word)
}
