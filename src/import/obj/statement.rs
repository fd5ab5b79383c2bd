//! The lines of OBJ and MTL files: a keyword and its words, perhaps continued with a backslash.

use crate::files::{Problem, Source};
use crate::import::words::{Words, error_at, is_separator, read_number};

/// The statements that end in a name, as do all that start with `map_`.
const TAKE_A_NAME: [&str; 10] = [
    "usemtl", "newmtl", "o", "g", "mtllib", "bump", "norm", "disp", "decal", "refl",
];

#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub source: &'a Source,
    pub keyword: &'a str,
    /// All that follows the keyword, without its comment.
    pub rest: &'a str,
}

/// A statement that outlives the text around it.
pub(super) struct KeptStatement(Source);

/// The first `N` numbers of a statement.
pub(super) struct Numbers<const N: usize> {
    /// Padded with zeros.
    pub values: [f64; N],
    /// How many were written, which may be more.
    pub count: usize,
}

pub(super) struct Statements<'a> {
    source: &'a Source,
    next_line: usize,
}

pub(super) fn statements(source: &Source) -> Statements<'_> {
    Statements {
        source,
        next_line: 0,
    }
}

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    #[inline]
    fn next(&mut self) -> Option<Statement<'a>> {
        while self.next_line < self.source.text.len() {
            let line = logical_line(&self.source.text[self.next_line..]);
            self.next_line += line.len() + 1;
            if let Some(statement) = Statement::parse(self.source, line) {
                return Some(statement);
            }
        }
        None
    }
}

/// The first line of a text, together with those that continue it.
#[inline]
fn logical_line(text: &str) -> &str {
    let mut start = 0;
    while let Some(length) = memchr::memchr(b'\n', &text.as_bytes()[start..]) {
        let end = start + length;
        // An exporter's comment may well end in a Windows folder, and that continues nothing.
        let is_continued = text.as_bytes()[start..end].trim_ascii_end().last() == Some(&b'\\')
            && !text.trim_start().starts_with('#');
        if !is_continued {
            return &text[..end];
        }
        start = end + 1;
    }
    text
}

#[inline]
fn without_comment<'a>(keyword: &str, rest: &'a str) -> &'a str {
    for at in memchr::memchr_iter(b'#', rest.as_bytes()) {
        let before = &rest[..at];
        let after = &rest[at + 1..];
        let starts_comment = if takes_name(keyword) {
            // A name may hold a #, or even start with one; a comment stands apart, after the name.
            before.ends_with(is_separator)
                && after.starts_with(is_separator)
                && !before.trim().is_empty()
        } else {
            // Microsoft's C library prints a NaN or an infinity as 1.#QNAN or 1.#INF.
            !(before.ends_with("1.") && after.starts_with(['I', 'J', 'Q', 'R', 'S']))
        };
        if starts_comment {
            return before;
        }
    }
    rest
}

fn takes_name(keyword: &str) -> bool {
    let starts_with_map = keyword
        .get(..4)
        .is_some_and(|start| start.eq_ignore_ascii_case("map_"));
    starts_with_map
        || TAKE_A_NAME
            .iter()
            .any(|name| name.eq_ignore_ascii_case(keyword))
}

impl<'a> Statement<'a> {
    /// The statement whose [`start`](Self::start) this is.
    pub fn at(source: &'a Source, start: usize) -> Self {
        Self::parse(source, logical_line(&source.text[start..])).expect("a statement starts here")
    }

    /// `None` for a blank line or a comment.
    #[inline]
    fn parse(source: &'a Source, line: &'a str) -> Option<Self> {
        let mut words = Words::new(line);
        let keyword = words.next()?;
        if keyword.as_bytes()[0] == b'#' {
            return None;
        }
        let rest = without_comment(keyword, words.rest).trim_matches(is_separator);
        Some(Self {
            source,
            keyword,
            rest,
        })
    }

    /// Where its keyword is in the text.
    #[inline]
    pub fn start(&self) -> usize {
        self.source.span_of(self.keyword).start
    }

    pub fn keep(&self) -> KeptStatement {
        let end = self.source.span_of(self.rest).end;
        KeptStatement(self.source.excerpt(self.start()..end))
    }

    #[inline]
    pub fn words(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut words = Words::new(self.rest);
        std::iter::from_fn(move || {
            loop {
                let word = words.next()?;
                if !matches!(word.as_bytes(), [.., b'\\']) {
                    return Some(word);
                }
                let word = word.trim_end_matches('\\');
                if !word.is_empty() {
                    return Some(word);
                }
            }
        })
    }

    /// An error at a slice of this statement.
    pub fn error_at(&self, part: &str, message: impl Into<String>) -> Problem {
        error_at(self.source, part, message)
    }

    #[inline]
    pub fn numbers<const N: usize>(&self, at_least: usize) -> Result<Numbers<N>, Problem> {
        let mut values = [0.0; N];
        let mut count = 0;
        for word in self.words() {
            if count < N {
                values[count] = read_number(self.source, word)?;
            }
            count += 1;
        }
        // One NaN makes the whole of a vector unusable, so the lack of the others does no harm.
        if count < at_least && !values.iter().any(|value| value.is_nan()) {
            let keyword = self.keyword;
            let message = format!("`{keyword}` needs at least {at_least} numbers, and has {count}");
            return Err(self.error_at(keyword, message));
        }
        Ok(Numbers { values, count })
    }
}

impl KeptStatement {
    pub fn get(&self) -> Statement<'_> {
        Statement::at(&self.0, 0)
    }
}
