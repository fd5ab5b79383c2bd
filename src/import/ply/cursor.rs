//! Reading a PLY file's rows, alike from text and from binary.

use super::header::{Element, Format, Scalar};
use crate::files::{Problem, Source};
use crate::import::limits::MAX_MESH_ELEMENTS;
use crate::import::words::{Words, read_number};
use std::path::Path;

/// What follows the header.
#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Text {
        source: &'a Source,
        /// Whether there are just as many lines as rows. If not, line ends mean nothing.
        has_row_per_line: bool,
    },
    Binary {
        path: &'a Path,
        /// The whole file, so that offsets count from its start.
        bytes: &'a [u8],
        format: Format,
    },
}

/// A place in the body.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    body: Body<'a>,
    at: usize,
    /// No value of the current row lies beyond this.
    limit: usize,
    /// The first place where a line had more values than its row.
    pub surplus: Option<usize>,
}

/// The numbers of one row.
#[derive(Default)]
pub(super) struct Row {
    /// Where it is in the body.
    pub start: usize,
    values: Vec<f64>,
    /// Where each property's values start, and then where the last one's end.
    bounds: Vec<usize>,
}

impl Row {
    #[inline]
    pub fn value(&self, property: usize) -> f64 {
        self.values[self.bounds[property]]
    }

    #[inline]
    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[self.bounds[property]..self.bounds[property + 1]]
    }
}

/// Why a row could not be read.
enum Fault {
    RanOut,
    Other(Problem),
}

impl<'a> Body<'a> {
    pub fn text(source: &'a Source, elements: &[Element<'_>]) -> Self {
        let written = elements
            .iter()
            .filter(|element| !element.properties.is_empty());
        let rows: u64 = written.map(|element| element.rows as u64).sum();
        let lines = source
            .text
            .split('\n')
            .filter(|line| !line.trim_ascii_start().is_empty());
        Self::Text {
            source,
            has_row_per_line: lines.count() as u64 == rows,
        }
    }

    fn bytes(self) -> &'a [u8] {
        match self {
            Self::Text { source, .. } => source.text.as_bytes(),
            Self::Binary { bytes, .. } => bytes,
        }
    }

    /// An error at a byte of the body. In text, it marks the rest of the line.
    pub fn error_at(self, at: usize, message: String) -> Problem {
        match self {
            Self::Text { source, .. } => {
                let rest = source.text[at..].trim_start();
                let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
                Problem::at(source, source.span_of(line.trim_end()), message)
            }
            Self::Binary { path, .. } => Problem::at_byte(path, at, message),
        }
    }
}

impl<'a> Cursor<'a> {
    pub fn new(body: Body<'a>, at: usize) -> Self {
        Self {
            body,
            at,
            limit: body.bytes().len(),
            surplus: None,
        }
    }

    /// Where there is more than padding after this place.
    pub fn unread_data(&self) -> Option<usize> {
        let is_padding = |byte: &u8| byte.is_ascii_whitespace() || *byte == 0;
        (!self.body.bytes()[self.at..].iter().all(is_padding)).then_some(self.at)
    }

    /// Reads row `number` of the element, counted from 0.
    #[inline]
    pub fn read_row(
        &mut self,
        element: &Element<'_>,
        number: usize,
        row: &mut Row,
    ) -> Result<(), Problem> {
        row.start = self.at;
        if let Body::Text {
            has_row_per_line: true,
            ..
        } = self.body
        {
            self.limit = self.end_of_line();
        }
        self.read_values(element, row)
            .map_err(|fault| self.explain(fault, element, number, row.start))?;
        if let Body::Text {
            has_row_per_line: true,
            source,
        } = self.body
        {
            if Words::new(&source.text[self.at..self.limit])
                .next()
                .is_some()
            {
                self.surplus.get_or_insert(self.at);
            }
            self.at = self.limit;
        }
        Ok(())
    }

    /// Passes over a row as quickly as the form of the file allows.
    #[inline]
    pub fn skip_row(
        &mut self,
        element: &Element<'_>,
        number: usize,
        scratch: &mut Row,
    ) -> Result<(), Problem> {
        match self.body {
            Body::Text {
                has_row_per_line: true,
                ..
            } => self.at = self.end_of_line(),
            Body::Text { .. } => self.read_row(element, number, scratch)?,
            Body::Binary { .. } => {
                let start = self.at;
                self.skip_bytes(element)
                    .map_err(|fault| self.explain(fault, element, number, start))?;
            }
        }
        Ok(())
    }

    /// The end of the next line that is not blank.
    #[inline]
    fn end_of_line(&self) -> usize {
        let bytes = self.body.bytes();
        let line = bytes[self.at..].trim_ascii_start();
        bytes.len() - line.len() + memchr::memchr(b'\n', line).unwrap_or(line.len())
    }

    #[inline]
    fn read_values(&mut self, element: &Element<'_>, row: &mut Row) -> Result<(), Fault> {
        row.values.clear();
        row.bounds.clear();
        row.bounds.push(0);
        for property in &element.properties {
            for _ in 0..self.read_length(property.length_type)? {
                row.values.push(self.read_value(property.value_type)?);
            }
            row.bounds.push(row.values.len());
        }
        Ok(())
    }

    #[inline]
    fn skip_bytes(&mut self, element: &Element<'_>) -> Result<(), Fault> {
        for property in &element.properties {
            let size = self
                .read_length(property.length_type)?
                .saturating_mul(property.value_type.size());
            if size > self.limit - self.at {
                return Err(Fault::RanOut);
            }
            self.at += size;
        }
        Ok(())
    }

    /// How many values a property has.
    #[inline]
    fn read_length(&mut self, length_type: Option<Scalar>) -> Result<usize, Fault> {
        let Some(length_type) = length_type else {
            return Ok(1);
        };
        let start = self.at;
        let length = self.read_value(length_type)?;
        if length != f64::from(length as u32) || length > MAX_MESH_ELEMENTS as f64 {
            let message =
                format!("a list cannot have {length} values; the limit is {MAX_MESH_ELEMENTS}");
            return Err(Fault::Other(self.body.error_at(start, message)));
        }
        Ok(length as usize)
    }

    #[inline]
    fn read_value(&mut self, scalar: Scalar) -> Result<f64, Fault> {
        match self.body {
            Body::Text { source, .. } => {
                let mut words = Words::new(&source.text[self.at..self.limit]);
                let word = words.next().ok_or(Fault::RanOut)?;
                self.at = self.limit - words.rest.len();
                read_number(source, word).map_err(Fault::Other)
            }
            Body::Binary { bytes, format, .. } => {
                let value = decode(&bytes[self.at..], scalar, format).ok_or(Fault::RanOut)?;
                self.at += scalar.size();
                Ok(value)
            }
        }
    }

    #[cold]
    fn explain(
        &self,
        fault: Fault,
        element: &Element<'_>,
        number: usize,
        row_start: usize,
    ) -> Problem {
        let (name, rows, ordinal) = (element.name, element.rows, number + 1);
        let end = self.body.bytes().len();
        match fault {
            Fault::Other(problem) => problem,
            Fault::RanOut if self.limit < end => {
                let message =
                    format!("this `{name:.40}` has fewer values than the header describes");
                self.body.error_at(row_start, message)
            }
            Fault::RanOut => {
                let message =
                    format!("the file is cut short: it ends in `{name:.40}` {ordinal} of {rows}");
                self.body.error_at(end, message)
            }
        }
    }
}

/// The value that the bytes start with, if there are enough.
#[inline]
fn decode(bytes: &[u8], scalar: Scalar, format: Format) -> Option<f64> {
    #[inline]
    fn little_endian<const N: usize>(bytes: &[u8], format: Format) -> Option<[u8; N]> {
        let mut bytes = *bytes.first_chunk::<N>()?;
        if format == Format::BigEndian {
            bytes.reverse();
        }
        Some(bytes)
    }
    Some(match scalar {
        Scalar::I8 => i8::from_le_bytes(little_endian(bytes, format)?).into(),
        Scalar::U8 => u8::from_le_bytes(little_endian(bytes, format)?).into(),
        Scalar::I16 => i16::from_le_bytes(little_endian(bytes, format)?).into(),
        Scalar::U16 => u16::from_le_bytes(little_endian(bytes, format)?).into(),
        Scalar::I32 => i32::from_le_bytes(little_endian(bytes, format)?).into(),
        Scalar::U32 => u32::from_le_bytes(little_endian(bytes, format)?).into(),
        Scalar::I64 => i64::from_le_bytes(little_endian(bytes, format)?) as f64,
        Scalar::U64 => u64::from_le_bytes(little_endian(bytes, format)?) as f64,
        Scalar::F32 => f32::from_le_bytes(little_endian(bytes, format)?).into(),
        Scalar::F64 => f64::from_le_bytes(little_endian(bytes, format)?),
    })
}
