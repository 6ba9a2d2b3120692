//! From text to lines, without comments. A line ends in LF, CR LF or CR.

/// The lines over which a quoted field may go on. An opening quote that is not closed within them was a slip.
const LONGEST_QUOTE: usize = 8;
/// What parts the cells of a row that a spreadsheet has saved.
const CELL_ENDS: [char; 4] = [',', ';', '|', '\t'];

#[derive(Clone)]
pub(in crate::read) struct Lines<'t> {
    rest: &'t str,
    /// That of the last line taken.
    number: u64,
}

pub(super) fn raw(text: &str, skipped: u64) -> impl Iterator<Item = (u64, &str)> + Clone {
    let mut lines = Lines::new(text, skipped);
    std::iter::from_fn(move || lines.next_raw().map(|line| (lines.number, line)))
}

impl<'t> Lines<'t> {
    pub(super) fn new(text: &'t str, skipped: u64) -> Self {
        // Old programs end a file with Ctrl-Z.
        let mut lines = Self { rest: text.trim_end_matches(['\x1a', '\n', '\r']), number: 0 };
        while lines.number < skipped && lines.next_raw().is_some() {}
        lines
    }

    fn next_raw(&mut self) -> Option<&'t str> {
        // Files that were joined each begin with a byte-order mark.
        self.rest = self.rest.trim_start_matches('\u{feff}');
        if self.rest.is_empty() {
            return None;
        }
        let end =
            self.rest.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(self.rest.len());
        let (line, ending) = self.rest.split_at(end);
        // A file that was converted twice has CR CR LF.
        let after = ["\n", "\r\n", "\r\r\n", "\r"].into_iter().find_map(|mark| ending.strip_prefix(mark));
        (self.rest, self.number) = (after.unwrap_or(""), self.number + 1);
        Some(line)
    }

    /// If `line` leaves a quoted field open, takes the lines up to its close too. `from_line` starts where it does.
    fn through_quote(&mut self, line: &'t str, from_line: &'t str) -> &'t str {
        let is_odd = |line: &str| line.matches('"').count() % 2 == 1;
        let opens_a_field = || {
            let mut before_quotes = line.match_indices('"').step_by(2).map(|(place, _)| &line[..place]);
            before_quotes.any(|before| before.is_empty() || before.ends_with(CELL_ENDS))
        };
        if !is_odd(line) || !opens_a_field() {
            return line;
        }
        let mut ahead = self.clone();
        for _ in 0..LONGEST_QUOTE {
            match ahead.next_raw() {
                Some(next) if is_odd(next) => {
                    *self = ahead;
                    return from_line[..from_line.len() - self.rest.len()].trim_end_matches(['\n', '\r']);
                }
                _ => {}
            }
        }
        line
    }
}

impl<'t> Iterator for Lines<'t> {
    type Item = (u64, &'t str);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let from_line = self.rest.trim_start_matches('\u{feff}');
            let (line, number) = (self.next_raw()?, self.number);
            let mut content = without_comment(line);
            if content.len() == line.len() && line.contains('"') {
                content = without_comment(self.through_quote(line, from_line));
            }
            if !is_blank(content) {
                return Some((number, content));
            }
        }
    }
}

/// An empty row of a table, or a rule under its header.
fn is_blank(line: &str) -> bool {
    let is_filler = |letter: char| letter.is_whitespace() || CELL_ENDS.contains(&letter) || letter == '"';
    let is_rule =
        || line.chars().all(|letter| is_filler(letter) || "-=+:".contains(letter)) && line.contains("--");
    line.chars().all(is_filler) || is_rule()
}

/// A comment starts with `#` outside quotes and outside a word. A whole line may also start with
/// `%` or `//`, and a spreadsheet may have put it in quotes.
fn without_comment(line: &str) -> &str {
    let start = line.trim_start().trim_start_matches('"');
    if start.starts_with('%') || start.starts_with("//") || start.starts_with("```") {
        return "";
    } else if !line.contains('#') {
        return line;
    }
    let (mut is_quoted, mut is_within_word) = (false, false);
    for (place, letter) in line.char_indices() {
        let (before, rest) = line.split_at(place);
        let rest = rest.strip_prefix('"').unwrap_or(rest);
        if !is_quoted && !is_within_word && rest.starts_with('#') && !is_error_cell(before, rest) {
            return before;
        }
        is_quoted ^= letter == '"';
        is_within_word = !letter.is_whitespace() && !CELL_ENDS.contains(&letter);
    }
    line
}

/// Whether `rest`, which starts with `#`, starts with a spreadsheet's word for an error. In every language that is in
/// capitals, as `#N/A`, `#WERT!`, `#Н/Д` and `#YOK` are. A cell that is too narrow shows as `####`.
fn is_error_cell(before: &str, rest: &str) -> bool {
    let length = rest.find(|letter: char| letter == ' ' || letter == '"' || CELL_ENDS.contains(&letter));
    let (word, after) = rest.split_at(length.unwrap_or(rest.len()));
    let is_shouted = word.contains(char::is_alphabetic) && !word.contains(char::is_lowercase);
    if is_shouted && (word.ends_with(['!', '?']) || word.contains('/') || word == "#NV") {
        return true;
    }
    let is_too_narrow = word.len() >= 3 && word.bytes().all(|byte| byte == b'#');
    if !is_too_narrow && (!is_shouted || word.contains(char::is_numeric)) {
        return false;
    }
    // With no such mark it could be a comment, unless it stands where a cell would, in a row that is no header.
    let after = after.trim_start_matches('"');
    match after.strip_prefix(CELL_ENDS) {
        Some(next) => {
            !next.starts_with(' ')
                && (!before.is_empty()
                    || next.contains(|letter: char| !letter.is_uppercase() && letter.is_alphanumeric()))
        }
        None => after.is_empty() && before.ends_with(CELL_ENDS),
    }
}
