//! A PLY file's header, which is text in every form of the format, and describes the rest.

use crate::files::{Problem, Source, nearest_name};
use crate::import::limits::MAX_MESH_ELEMENTS;
use crate::import::words::{Words, error_at};

pub(super) struct Header<'a> {
    pub source: &'a Source,
    pub format: Format,
    pub elements: Vec<Element<'a>>,
    /// The names that `comment TextureFile` lines give.
    pub textures: Vec<&'a str>,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Text,
    LittleEndian,
    BigEndian,
}

/// A table, such as that of the vertices. Names are slices of the header, where problems can point.
pub(super) struct Element<'a> {
    pub name: &'a str,
    pub rows: usize,
    pub properties: Vec<Property<'a>>,
}

pub(super) struct Property<'a> {
    pub name: &'a str,
    pub value_type: Scalar,
    /// For a list, the type of the length that comes before its values.
    pub length_type: Option<Scalar>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

const SCALARS: [([&str; 2], Scalar); 10] = [
    (["char", "int8"], Scalar::I8),
    (["uchar", "uint8"], Scalar::U8),
    (["short", "int16"], Scalar::I16),
    (["ushort", "uint16"], Scalar::U16),
    (["int", "int32"], Scalar::I32),
    (["uint", "uint32"], Scalar::U32),
    (["long", "int64"], Scalar::I64),
    (["ulong", "uint64"], Scalar::U64),
    (["float", "float32"], Scalar::F32),
    (["double", "float64"], Scalar::F64),
];

impl Scalar {
    #[inline]
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub fn is_integer(self) -> bool {
        !matches!(self, Self::F32 | Self::F64)
    }
}

/// How many bytes the header takes, with the end of its last line. `None` if it never ends.
pub(super) fn header_length(bytes: &[u8]) -> Option<usize> {
    const LAST_WORD: &[u8] = b"end_header";
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let is_indent = |byte: &&u8| matches!(byte, b' ' | b'\t');
    let starts_line = |at: &usize| {
        bytes[..*at]
            .iter()
            .rev()
            .find(|byte| !is_indent(byte))
            .is_some_and(is_line_end)
    };
    let word = memchr::memmem::find_iter(bytes, LAST_WORD).find(starts_line)?;

    let after = word + LAST_WORD.len();
    let end = after + bytes[after..].iter().take_while(is_indent).count();
    // Where lines end in a bare carriage return, a line feed after it is the first byte of the data.
    let has_line_feeds = bytes[..word].contains(&b'\n');
    Some(match bytes[end..] {
        [b'\r', b'\n', ..] if has_line_feeds => end + 2,
        [b'\n' | b'\r', ..] => end + 1,
        _ => end,
    })
}

impl<'a> Header<'a> {
    pub fn parse(source: &'a Source) -> Result<Self, Problem> {
        let mut header = Self {
            source,
            format: Format::Text,
            elements: Vec::new(),
            textures: Vec::new(),
            warnings: Vec::new(),
        };
        let mut words = Words::new(&source.text);
        let magic = words.next().unwrap_or(&source.text);
        if !magic.eq_ignore_ascii_case("ply") {
            return Err(error_at(
                source,
                magic,
                "this is not a PLY file: it does not start with `ply`",
            ));
        }
        let mut format = None;
        for line in words.rest.lines() {
            let mut words = Words::new(line);
            match words.next() {
                None | Some("obj_info") => {}
                Some("comment") => header.read_comment(words),
                Some("format") => format = Some(header.read_format(line, words)?),
                Some("element") => header.read_element(line, words)?,
                Some("property") => header.read_property(line, words)?,
                Some("end_header") => {
                    header.format = format.ok_or_else(|| {
                        error_at(source, magic, "the header has no `format` line")
                    })?;
                    return Ok(header);
                }
                Some(word) => header.note_unknown(word),
            }
        }
        let end = &source.text[source.text.len()..];
        Err(error_at(
            source,
            end,
            "the file is cut short: its header has no `end_header`",
        ))
    }

    fn read_comment(&mut self, mut words: Words<'a>) {
        if words
            .next()
            .is_some_and(|word| word.eq_ignore_ascii_case("TextureFile"))
        {
            self.textures.push(words.rest.trim());
        }
    }

    fn read_format(&self, line: &str, mut words: Words<'a>) -> Result<Format, Problem> {
        match words.next() {
            Some("ascii") => Ok(Format::Text),
            Some("binary_little_endian") => Ok(Format::LittleEndian),
            Some("binary_big_endian") => Ok(Format::BigEndian),
            other => {
                let message =
                    "the format must be `ascii`, `binary_little_endian` or `binary_big_endian`";
                Err(error_at(self.source, other.unwrap_or(line), message))
            }
        }
    }

    fn read_element(&mut self, line: &str, mut words: Words<'a>) -> Result<(), Problem> {
        let (Some(name), Some(count)) = (words.next(), words.next()) else {
            return Err(error_at(
                self.source,
                line,
                "an element needs a name and a count, as in `element vertex 8`",
            ));
        };
        let Ok(rows) = count.parse::<u128>() else {
            return Err(error_at(
                self.source,
                count,
                format!("`{count:.40}` is not a count"),
            ));
        };
        if rows > MAX_MESH_ELEMENTS as u128 {
            let message = format!("the element has {rows} rows; the limit is {MAX_MESH_ELEMENTS}");
            return Err(error_at(self.source, count, message));
        }
        self.elements.push(Element {
            name,
            rows: rows as usize,
            properties: Vec::new(),
        });
        Ok(())
    }

    fn read_property(&mut self, line: &str, words: Words<'a>) -> Result<(), Problem> {
        let (length_type, value_type, name) = match words.collect::<Vec<_>>()[..] {
            ["list", length, value, name, ..] => {
                (Some(self.scalar(length)?), self.scalar(value)?, name)
            }
            [value, name, ..] if value != "list" => (None, self.scalar(value)?, name),
            _ => {
                let message = "a property needs a type and a name, as in `property float x` or `property list uchar int vertex_indices`";
                return Err(error_at(self.source, line, message));
            }
        };
        let Some(element) = self.elements.last_mut() else {
            return Err(error_at(
                self.source,
                line,
                "a property must follow an `element` line",
            ));
        };
        element.properties.push(Property {
            name,
            value_type,
            length_type,
        });
        Ok(())
    }

    fn scalar(&self, word: &str) -> Result<Scalar, Problem> {
        if let Some((_, scalar)) = SCALARS.iter().find(|(names, _)| names.contains(&word)) {
            return Ok(*scalar);
        }
        let problem = error_at(
            self.source,
            word,
            format!("`{word:.40}` is not a type of PLY"),
        );
        Err(problem.help(nearest_name(
            word,
            SCALARS.iter().flat_map(|(names, _)| *names),
        )))
    }

    /// Before the first element, such a line is a comment that lacks its keyword, as old versions of
    /// Blender wrote. After it, it may be a misspelt part of the description.
    fn note_unknown(&mut self, word: &str) {
        if !self.elements.is_empty() && self.warnings.is_empty() {
            let problem = error_at(
                self.source,
                word,
                format!("`{word:.40}` lines of the header are skipped"),
            );
            let hint = nearest_name(word, ["comment", "element", "property", "end_header"]);
            self.warnings.push(problem.help(hint).into_warning());
        }
    }
}
