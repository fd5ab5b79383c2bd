//! From a file's bytes to text.

use super::{Problem, read};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// A text file.
#[derive(Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(path: &Path, text: String) -> Self {
        Self {
            path: path.to_owned(),
            text,
            line_starts: OnceLock::new(),
        }
    }

    pub fn read(path: &Path) -> Result<Self, Problem> {
        let bytes = read(path)
            .map_err(|error| Problem::new(path, format!("cannot read the file: {error}")))?;
        Ok(Self::new(path, decode(&bytes, None)))
    }

    /// The number of the line that holds a byte, and where that line starts.
    pub fn line_at(&self, byte: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0)
                .chain(self.text.match_indices('\n').map(|(at, _)| at + 1))
                .collect()
        });
        let line = starts.partition_point(|&start| start <= byte);
        (line, starts[line - 1])
    }

    /// Where a part of this very text lies in it.
    pub fn span_of(&self, part: &str) -> std::ops::Range<usize> {
        let start = part
            .as_ptr()
            .addr()
            .saturating_sub(self.text.as_ptr().addr());
        start..start + part.len()
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

/// Decodes by the byte-order mark; then as UTF-16 or UTF-8 if the bytes look it; then as `declared`, or else
/// as Windows-1252. Lines that end in a bare carriage return are given line feeds.
pub(crate) fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> String {
    let encoding = match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => declared
            .filter(|encoding| encoding.is_ascii_compatible() && *encoding != encoding_rs::UTF_8)
            .unwrap_or(WINDOWS_1252),
    };
    let (text, ..) = encoding.decode(bytes);
    // Old DOS tools end a file with Ctrl-Z, and some exporters pad it with zeros.
    let text = text.trim_end_matches(['\x1a', '\0']);
    if text.contains('\n') {
        text.to_owned()
    } else {
        text.replace('\r', "\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let text = "name = \"caffè €\"\n";
        let utf16 = |bom: bool, order: fn(u16) -> [u8; 2]| {
            bom.then_some(0xfeff)
                .into_iter()
                .chain(text.encode_utf16())
                .flat_map(order)
                .collect()
        };
        let forms: [Vec<u8>; 7] = [
            format!("\u{feff}{text}").into_bytes(),
            utf16(true, u16::to_le_bytes),
            utf16(true, u16::to_be_bytes),
            utf16(false, u16::to_le_bytes),
            utf16(false, u16::to_be_bytes),
            b"name = \"caff\xe8 \x80\"\n".to_vec(),
            text.replace('\n', "\r").into_bytes(),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes, None), text, "{bytes:?}");
        }
    }
}
