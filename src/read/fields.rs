//! From a line to its fields.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

/// Stands for any run of white space.
pub(super) const SPACE: u8 = b' ';

pub(super) struct Splitter {
    pub separator: u8,
    /// For the lines that have quotes.
    reader: Reader,
}

impl Splitter {
    pub fn new(separator: u8) -> Self {
        Self { separator, reader: ReaderBuilder::new().delimiter(separator).build() }
    }

    /// Sets `fields` to those of `line`, trimmed, without the empty ones at the end.
    pub fn split<'t>(&mut self, line: &'t str, fields: &mut Vec<Cow<'t, str>>) {
        fields.clear();
        if line.contains('"') {
            fields.extend(self.split_quoted(line).into_iter().map(Cow::Owned));
        } else if self.separator == SPACE {
            fields.extend(line.split_whitespace().map(Cow::Borrowed));
        } else {
            fields.extend(line.split(char::from(self.separator)).map(|field| Cow::Borrowed(field.trim())));
        }
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
    }

    pub fn words<'t>(&mut self, line: &'t str) -> Vec<Cow<'t, str>> {
        let mut fields = Vec::new();
        self.split(line, &mut fields);
        fields
    }

    fn split_quoted(&mut self, line: &str) -> Vec<String> {
        let separator = char::from(self.separator);
        // A quote opens a field only at its very start.
        let tidy = match self.separator {
            SPACE => line.replace(char::is_whitespace, " "),
            _ => line.trim_start_matches(' ').replace(&format!("{separator} \""), &format!("{separator}\"")),
        };
        let mut input = tidy.as_bytes();
        let mut buffer = vec![0; tidy.len() + 1];
        let mut filled = 0;
        let mut fields = Vec::new();
        self.reader.reset();
        loop {
            let (result, read, written) = self.reader.read_field(input, &mut buffer[filled..]);
            (input, filled) = (&input[read..], filled + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => fields
                    .push(String::from_utf8_lossy(&buffer[..std::mem::take(&mut filled)]).trim().to_owned()),
                ReadFieldResult::End | ReadFieldResult::OutputFull => break,
            }
        }
        fields.retain(|field| self.separator != SPACE || !field.is_empty());
        fields
    }
}
