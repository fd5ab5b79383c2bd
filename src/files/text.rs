//! From a file's bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// A text file, or some whole lines of one.
#[derive(Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub text: String,
    /// How many of the file's lines come before this text.
    lines_before: usize,
    /// Found when a line number is first needed.
    line_starts: OnceLock<Vec<usize>>,
}

/// A line of a [`Source`].
pub(super) struct Line {
    /// Counted from 1.
    pub number: usize,
    /// Its first byte.
    pub start: usize,
}

impl Source {
    pub fn new(path: &Path, text: String) -> Self {
        Self::after_lines(path, text, 0)
    }

    /// The part of a file that follows so many lines.
    pub fn after_lines(path: &Path, text: String, lines_before: usize) -> Self {
        Self {
            path: path.to_owned(),
            text,
            lines_before,
            line_starts: OnceLock::new(),
        }
    }

    /// A copy of the lines that hold `span`, for problems that are found after the text is dropped.
    pub fn excerpt(&self, span: Range<usize>) -> Self {
        let line = self.line_at(span.start);
        let after = &self.text[span.end..];
        let end = span.end + after.find('\n').unwrap_or(after.len());
        let text = self.text[line.start..end].to_owned();
        Self::after_lines(&self.path, text, line.number - 1)
    }

    /// The line that holds a byte.
    pub(super) fn line_at(&self, byte: usize) -> Line {
        let starts = self.line_starts.get_or_init(|| {
            let mut starts = vec![0];
            starts.extend(memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at + 1));
            starts
        });
        let number = starts.partition_point(|&start| start <= byte);
        Line {
            number: self.lines_before + number,
            start: starts[number - 1],
        }
    }

    /// Where a slice of this very text lies in it.
    pub fn span_of(&self, part: &str) -> Range<usize> {
        let text_address = self.text.as_ptr().addr();
        let start = part.as_ptr().addr().saturating_sub(text_address);
        start..start + part.len()
    }

    /// The folder from which the paths in this file count.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

/// Decodes by the byte-order mark; then as UTF-16 or UTF-8 if the bytes look it; then as
/// `declared`, or else as Windows-1252. Lines that end in a bare carriage return get line feeds.
pub(crate) fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> String {
    // `Encoding::decode` lets a byte-order mark overrule the guess.
    let (text, ..) = guess_encoding(bytes, declared).decode(bytes);
    tidy(text.into_owned())
}

/// Like [`decode`], but plain UTF-8 stays where it is, which halves the memory for a large file.
pub(crate) fn decode_owned(bytes: Vec<u8>) -> String {
    if looks_like_utf16(&bytes) || Encoding::for_bom(&bytes).is_some() {
        return decode(&bytes, None);
    }
    match String::from_utf8(bytes) {
        Ok(text) => tidy(text),
        Err(error) => decode(error.as_bytes(), None),
    }
}

pub(crate) fn looks_like_utf16(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [1..=127, 0, ..] | [0, 1..=127, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..]
    )
}

fn tidy(mut text: String) -> String {
    // Old DOS tools end a file with Ctrl-Z, and some exporters pad it with zeros.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\n') {
        text
    } else {
        text.replace('\r', "\n")
    }
}

fn guess_encoding(bytes: &[u8], declared: Option<&'static Encoding>) -> &'static Encoding {
    // Every format starts with an ASCII character, which UTF-16 pairs with a zero.
    match bytes {
        [1..=127, 0, ..] => return UTF_16LE,
        [0, 1..=127, ..] => return UTF_16BE,
        _ => {}
    }
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    // The bytes have just shown a declaration of UTF-8 or UTF-16 to be wrong.
    match declared {
        Some(encoding) if encoding.is_ascii_compatible() && encoding != UTF_8 => encoding,
        _ => WINDOWS_1252,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let text = "name = \"caffè €\"\n";
        let marked = format!("\u{feff}{text}");
        let utf16 = |text: &str, byte_order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(byte_order).collect()
        };
        let forms: [Vec<u8>; 7] = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            b"name = \"caff\xe8 \x80\"\n".to_vec(),
            text.replace('\n', "\r").into_bytes(),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes, None), text, "{bytes:?}");
            assert_eq!(decode_owned(bytes), text);
        }
    }
}
