//! The lines of OBJ and MTL files: a keyword and its words, perhaps continued with a backslash.

use crate::files::{Problem, Source};

#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub source: &'a Source,
    pub keyword: &'a str,
    /// All that follows the keyword, without its comment.
    pub rest: &'a str,
}

/// The first `N` numbers of a statement.
pub(super) struct Numbers<const N: usize> {
    /// Padded with zeros.
    pub values: [f32; N],
    /// How many were written.
    pub count: usize,
}

pub(super) fn statements(source: &Source) -> impl Iterator<Item = Statement<'_>> {
    logical_lines(source).filter_map(|line| Statement::parse(source, line))
}

/// Each line together with those that continue it, as one slice of the text.
fn logical_lines(source: &Source) -> impl Iterator<Item = &str> {
    let mut lines = source.text.split('\n');
    std::iter::from_fn(move || {
        let first = lines.next()?;
        let mut last = first;
        // An exporter's comment may well end in a Windows folder, and that continues nothing.
        while last.trim_end().ends_with('\\') && !first.trim_start().starts_with('#') {
            let Some(next) = lines.next() else { break };
            last = next;
        }
        Some(&source.text[source.span_of(first).start..source.span_of(last).end])
    })
}

/// Files that were joined end to end have byte-order marks in the middle.
fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

fn without_comment<'a>(keyword: &str, rest: &'a str) -> &'a str {
    let takes_name = matches!(keyword, "usemtl" | "newmtl" | "o" | "g" | "mtllib")
        || keyword.starts_with("map_");
    for (at, _) in rest.match_indices('#') {
        let before = &rest[..at];
        let after = &rest[at + 1..];
        // A name may hold a #, or even start with one; a comment stands apart, after the name.
        let stands_apart = before.ends_with(is_separator) && after.starts_with(is_separator);
        if !takes_name || (stands_apart && !before.trim().is_empty()) {
            return before;
        }
    }
    rest
}

/// Reads a number that may have a decimal comma.
pub(super) fn parse_with_comma(word: &str) -> Option<f32> {
    word.replace(',', ".").parse().ok()
}

impl<'a> Statement<'a> {
    /// `None` for a blank line or a comment.
    fn parse(source: &'a Source, line: &'a str) -> Option<Self> {
        let line = line.trim_matches(is_separator);
        if line.is_empty() || line.starts_with('#') {
            return None;
        }
        let (keyword, rest) = line.split_at(line.find(is_separator).unwrap_or(line.len()));
        let rest = without_comment(keyword, rest).trim_matches(is_separator);
        Some(Self {
            source,
            keyword,
            rest,
        })
    }

    pub fn words(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.rest
            .split(is_separator)
            .map(|word| word.trim_end_matches('\\'))
            .filter(|word| !word.is_empty())
    }

    /// An error at a slice of this statement.
    pub fn error_at(&self, part: &str, message: impl Into<String>) -> Problem {
        Problem::at(self.source, self.source.span_of(part), message)
    }

    pub fn numbers<const N: usize>(&self, at_least: usize) -> Result<Numbers<N>, Problem> {
        let mut values = [0.0; N];
        let mut count = 0;
        for word in self.words().take(N) {
            values[count] = self.number(word)?;
            count += 1;
        }
        // The numbers after a 1.#QNAN were taken for a comment, so their lack is no mistake.
        if count < at_least && !values.iter().any(|value| value.is_nan()) {
            let keyword = self.keyword;
            let message = format!("`{keyword}` needs at least {at_least} numbers, and has {count}");
            return Err(self.error_at(keyword, message));
        }
        Ok(Numbers { values, count })
    }

    fn number(&self, word: &str) -> Result<f32, Problem> {
        // Microsoft's C library prints a NaN or an infinity as 1.#QNAN or 1.#INF.
        let after_word = &self.source.text[self.source.span_of(word).end..];
        if after_word.starts_with('#') && word.ends_with("1.") {
            return Ok(f32::NAN);
        }
        if let Ok(number) = word.parse() {
            return Ok(number);
        }
        if parse_with_comma(word).is_some() {
            let problem = self.error_at(word, format!("`{word:.40}` has a decimal comma"));
            return Err(
                problem.help("export the file with decimal points: 1.5, not 1,5".to_owned())
            );
        }
        Err(self.error_at(word, format!("`{word:.40}` is not a number")))
    }
}
