//! The words and numbers of the formats that are plain lines of text: OBJ, MTL, STL and PLY.

use crate::files::{Problem, Source};

/// Files that were joined end to end have byte-order marks in the middle.
#[inline]
pub(super) fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// The words of a text. Large files are nearly all ASCII, so it goes by bytes where it can.
#[derive(Clone)]
pub(super) struct Words<'a> {
    /// What has not been read yet.
    pub rest: &'a str,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    /// Words that may hold any character.
    #[cold]
    fn next_by_characters(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start_matches(is_separator);
        let (word, rest) = text.split_at(text.find(is_separator).unwrap_or(text.len()));
        self.rest = rest;
        (!word.is_empty()).then_some(word)
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let is_blank = |byte: u8| matches!(byte, b' ' | b'\t'..=b'\r');
        let bytes = self.rest.as_bytes();
        let mut start = 0;
        while start < bytes.len() && is_blank(bytes[start]) {
            start += 1;
        }
        let mut end = start;
        while end < bytes.len() && matches!(bytes[end], b'!'..=b'~') {
            end += 1;
        }
        if end < bytes.len() && !is_blank(bytes[end]) {
            return self.next_by_characters();
        }
        let (read, rest) = self.rest.split_at(end);
        self.rest = rest;
        (start < end).then_some(read.split_at(start).1)
    }
}

/// An error at a slice of the text.
pub(super) fn error_at(source: &Source, part: &str, message: impl Into<String>) -> Problem {
    Problem::at(source, source.span_of(part), message)
}

/// `word` is a slice of `source`, where an error can point.
#[inline]
pub(super) fn read_number(source: &Source, word: &str) -> Result<f64, Problem> {
    match word.parse() {
        Ok(number) => Ok(number),
        Err(_) => read_odd_number(source, word),
    }
}

#[cold]
fn read_odd_number(source: &Source, word: &str) -> Result<f64, Problem> {
    // Microsoft's C libraries print -nan(ind), nan(snan), 1.#QNAN, -1.#IND00 or 1.#INF.
    let unsigned = word.trim_start_matches(['-', '+']).to_ascii_lowercase();
    if ["nan(", "1.#", "1,#"]
        .iter()
        .any(|start| unsigned.starts_with(start))
    {
        return Ok(f64::NAN);
    }
    // Fortran marks the exponent of a double with a D.
    if let Ok(number) = word.replace(['d', 'D'], "e").parse() {
        return Ok(number);
    }
    if parse_with_comma(word).is_some() {
        let problem = error_at(source, word, format!("`{word:.40}` has a decimal comma"));
        return Err(problem.help("export the file with decimal points: 1.5, not 1,5".to_owned()));
    }
    Err(error_at(
        source,
        word,
        format!("`{word:.40}` is not a number"),
    ))
}

/// Reads a number that may have a decimal comma.
pub(super) fn parse_with_comma(word: &str) -> Option<f32> {
    word.replace(',', ".").parse().ok()
}
