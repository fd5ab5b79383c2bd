//! Opening a file: unpacking it, and telling its encoding from its content.

use super::tree::File;
use super::{classic, elements, xml};
use crate::files::{MAX_FILE_BYTES, Problem, Source, decode};
use crate::import::assets::Assets;
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;
use typed_arena::Arena;

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// Owns the text that statements borrow.
#[derive(Default)]
pub(crate) struct Texts {
    sources: Arena<Source>,
    /// Values that differ from what is written, by an escape or a comment.
    rewritten: Arena<String>,
}

/// What both parsers work with.
pub(super) struct Input<'a, 'b> {
    pub source: &'a Source,
    texts: &'a Texts,
    assets: &'b mut Assets,
}

pub(crate) fn read_file<'a>(
    path: &Path,
    texts: &'a Texts,
    assets: &mut Assets,
) -> Result<File<'a>, Problem> {
    let bytes = assets
        .read(path)
        .and_then(unpack)
        .map_err(|error| Problem::unreadable(path, &error))?;
    let text = xml::with_declaration_first(decode(&bytes, xml::declared_encoding(&bytes)));
    drop(bytes);

    let source = &*texts.sources.alloc(Source::new(path, text));
    let input = Input {
        source,
        texts,
        assets,
    };
    if is_xml(source) {
        elements::read(&xml::parse(source)?, input)
    } else {
        classic::parse(input)
    }
}

/// Any file may be gzipped, whatever its name: VRML's exporters have always done that.
fn unpack(bytes: Cow<'static, [u8]>) -> io::Result<Cow<'static, [u8]>> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(bytes);
    }
    let unpack_into = |output: &mut dyn io::Write| {
        let mut unpacked = MultiGzDecoder::new(&*bytes).take(MAX_FILE_BYTES + 1);
        io::copy(&mut unpacked, output).map_err(|error| {
            io::Error::other(format!("its gzip data is damaged or cut short ({error})"))
        })
    };
    // It is measured first, so that a small file that unpacks to a huge one costs no memory.
    let length = unpack_into(&mut io::sink())?;
    if length > MAX_FILE_BYTES {
        return Err(io::Error::other(
            "unpacked, it is larger than the file size limit of 2 GiB",
        ));
    }
    let mut unpacked = Vec::with_capacity(length as usize);
    unpack_into(&mut unpacked)?;
    Ok(unpacked.into())
}

/// A file that starts like neither encoding is judged by its name, and then refused in its words.
fn is_xml(source: &Source) -> bool {
    let extension = source.path.extension().unwrap_or_default();
    match source.text.trim_start().as_bytes().first() {
        Some(b'<') => true,
        Some(b'#') => false,
        _ => extension.eq_ignore_ascii_case("x3d"),
    }
}

impl<'a> Input<'a, '_> {
    pub fn keep(&self, text: String) -> &'a str {
        self.texts.rewritten.alloc(text)
    }

    pub fn warn(&mut self, problem: Problem) {
        self.assets.report(problem.into_warning());
    }
}
