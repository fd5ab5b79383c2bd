//! The tokens of the classic encoding: brackets, braces, quoted strings and words. Commas count as
//! white space, and a comment runs from `#` to the end of its line.

use super::tree::{Span, Token};
use crate::files::{Problem, Source};

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    source: &'a Source,
    /// The byte at which the next token is looked for.
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, at: 0 }
    }

    /// Takes the next token. At the end of the file, that is blank.
    pub fn take(&mut self) -> Result<Token<'a>, Problem> {
        self.skip_blanks();
        let start = self.at;
        let rest = &self.source.text.as_bytes()[start..];
        let length = match rest.first() {
            None => 0,
            Some(b'{' | b'}' | b'[' | b']') => 1,
            Some(b'"') => string_length(rest).ok_or_else(|| {
                Span::from(start..start + 1).error(self.source, "this string is never closed")
            })?,
            Some(_) => word_length(rest),
        };
        self.at += length;
        Ok(Token {
            text: &self.source.text[start..self.at],
            span: (start..self.at).into(),
        })
    }

    pub fn peek(&self) -> Result<Token<'a>, Problem> {
        self.clone().take()
    }

    /// Takes the next token only if it is this one.
    pub fn take_if(&mut self, text: &str) -> Result<bool, Problem> {
        let is_next = self.peek()?.text == text;
        if is_next {
            self.take()?;
        }
        Ok(is_next)
    }

    fn skip_blanks(&mut self) {
        let bytes = self.source.text.as_bytes();
        let mut is_in_comment = false;
        while let Some(&byte) = bytes.get(self.at) {
            match byte {
                b'#' => is_in_comment = true,
                b'\n' | b'\r' => is_in_comment = false,
                _ if is_in_comment || is_blank(byte) => {}
                _ => return,
            }
            self.at += 1;
        }
    }
}

impl Token<'_> {
    /// Whether it is a number, a truth value or a string, and so part of a field's value.
    pub(super) fn is_literal(self) -> bool {
        let starts_value = |first: char| first.is_ascii_digit() || "+-.\"".contains(first);
        self.text.starts_with(starts_value)
            || ["true", "false", "nan", "inf"]
                .iter()
                .any(|word| self.text.eq_ignore_ascii_case(word))
    }

    /// Whether it can be a name. The standard forbids some that exporters write, such as `2.001`.
    pub(super) fn is_word(self) -> bool {
        self.text.bytes().next().is_some_and(is_in_word)
    }
}

fn is_blank(byte: u8) -> bool {
    byte <= b' ' || byte == b','
}

fn is_in_word(byte: u8) -> bool {
    !is_blank(byte) && !matches!(byte, b'{' | b'}' | b'[' | b']' | b'"' | b'#')
}

fn word_length(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| is_in_word(byte)).count()
}

/// With both its quotes. A backslash takes the meaning from a quote or a backslash after it.
fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}
