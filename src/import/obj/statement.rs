//! The lines of OBJ and MTL files: a keyword and its words, perhaps continued with a backslash.

use crate::files::{Problem, Source};

#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub source: &'a Source,
    pub keyword: &'a str,
    /// All that follows the keyword, without its comment.
    pub rest: &'a str,
}

pub(super) fn statements(source: &Source) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = source.text.split('\n');
    let joined = std::iter::from_fn(move || {
        let first = lines.next()?;
        let mut last = first;
        // An exporter's comment may well end in a Windows folder, and that continues nothing.
        while last.trim_end().ends_with('\\') && !first.trim_start().starts_with('#') {
            let Some(next) = lines.next() else { break };
            last = next;
        }
        Some(&source.text[source.span_of(first).start..source.span_of(last).end])
    });
    joined.filter_map(move |line| {
        let line = line.trim_matches(is_gap);
        let (keyword, rest) = line.split_at(line.find(is_gap).unwrap_or(line.len()));
        // A name may hold a #, or even start with one; a comment stands apart.
        let is_name = ["usemtl", "newmtl", "o", "g", "mtllib"].contains(&keyword)
            || keyword.starts_with("map_");
        let starts_comment = |&at: &usize| {
            !is_name
                || (rest[..at].ends_with(is_gap)
                    && !rest[..at].trim().is_empty()
                    && rest[at + 1..].starts_with(is_gap))
        };
        let end = rest
            .match_indices('#')
            .map(|(at, _)| at)
            .find(starts_comment)
            .unwrap_or(rest.len());
        (!keyword.is_empty() && !keyword.starts_with('#')).then(|| Statement {
            source,
            keyword,
            rest: rest[..end].trim_matches(is_gap),
        })
    })
}

/// Files that were joined end to end have byte-order marks in the middle.
fn is_gap(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

impl<'a> Statement<'a> {
    pub fn words(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.rest
            .split(is_gap)
            .map(|word| word.trim_end_matches('\\'))
            .filter(|word| !word.is_empty())
    }

    /// An error at a part of this statement.
    pub fn error_at(&self, part: &str, message: impl Into<String>) -> Problem {
        Problem::at(self.source, self.source.span_of(part), message)
    }

    /// The first `N` numbers, padded with zeros, and how many there were.
    pub fn numbers<const N: usize>(&self, at_least: usize) -> Result<([f32; N], usize), Problem> {
        let (mut numbers, mut count) = ([0.0; N], 0);
        for (number, word) in numbers.iter_mut().zip(self.words()) {
            // Microsoft's C library prints a NaN or an infinity as 1.#QNAN or 1.#INF, whose tail reads as a comment.
            let is_cut = self.source.text[self.source.span_of(word).end..].starts_with('#')
                && word.ends_with("1.");
            *number = if is_cut {
                f32::NAN
            } else {
                word.parse().map_err(|_| self.not_a_number(word))?
            };
            count += 1;
        }
        if count >= at_least || numbers.iter().any(|number| number.is_nan()) {
            return Ok((numbers, count));
        }
        Err(self.error_at(
            self.keyword,
            format!(
                "`{}` needs at least {at_least} numbers, and has {count}",
                self.keyword
            ),
        ))
    }

    fn not_a_number(&self, word: &str) -> Problem {
        match word.replace(',', ".").parse::<f32>() {
            Ok(_) => self
                .error_at(word, format!("`{word:.40}` has a decimal comma"))
                .help("export the file with decimal points: 1.5, not 1,5".to_owned()),
            Err(_) => self.error_at(word, format!("`{word:.40}` is not a number")),
        }
    }
}
