//! From a file's bytes to its JSON and, in a GLB, its binary chunk.
//!
//! A GLB is a header (the magic "glTF", a version and a length) and then chunks (a length, a type
//! and the content). Every number is a little-endian `u32`.

use super::json::Json;
use super::report::JsonFile;
use crate::files::{Problem, Source, decode};
use std::path::Path;

const GLB_HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

pub(super) struct Container<'a> {
    pub json: JsonFile,
    pub binary: Option<&'a [u8]>,
}

struct Chunks<'a> {
    json: &'a [u8],
    binary: Option<&'a [u8]>,
}

impl<'a> Container<'a> {
    pub fn parse(path: &Path, bytes: &'a [u8]) -> Result<Self, Problem> {
        let is_binary = bytes.starts_with(b"glTF");
        let chunks = if is_binary {
            split_glb(bytes).map_err(|message| Problem::new(path, message))?
        } else {
            Chunks {
                json: bytes,
                binary: None,
            }
        };
        let source = Source::new(path, decode(chunks.json, None));
        Ok(Self {
            json: JsonFile {
                root: parse_json(&source)?,
                source,
                is_binary,
            },
            binary: chunks.binary,
        })
    }
}

fn parse_json(source: &Source) -> Result<Json, Problem> {
    Json::parse(&source.text).map_err(|error| {
        // A bad escape is met within its own value, and only a full parse has its line.
        let located = serde_json::from_str::<serde_json::Value>(&source.text).err();
        Problem::in_json(source, &located.unwrap_or(error), "this is not valid glTF")
    })
}

fn split_glb(bytes: &[u8]) -> Result<Chunks<'_>, String> {
    let (Some(version), Some(length)) = (read_u32(bytes, 4), read_u32(bytes, 8)) else {
        return Err("the GLB is cut short within its header".to_owned());
    };
    if version != 2 {
        return Err(format!(
            "this is GLB version {version}; Veduta reads version 2"
        ));
    }
    if length > bytes.len() {
        return Err(format!(
            "the GLB is cut short: its header says {length} bytes, and it has {}",
            bytes.len()
        ));
    }
    let json = read_chunk(bytes, GLB_HEADER_BYTES, b"JSON")?
        .ok_or("the GLB does not start with a JSON chunk")?;
    let after_json = GLB_HEADER_BYTES + CHUNK_HEADER_BYTES + json.len();
    let binary = read_chunk(bytes, after_json, b"BIN\0")?;
    Ok(Chunks { json, binary })
}

/// The content of the chunk at a byte, or `None` if no chunk of that type starts there.
fn read_chunk<'a>(bytes: &'a [u8], at: usize, kind: &[u8; 4]) -> Result<Option<&'a [u8]>, String> {
    let Some(length) = read_u32(bytes, at) else {
        return Ok(None);
    };
    let Some(rest) = bytes[at + 4..].strip_prefix(kind) else {
        return Ok(None);
    };
    if length > rest.len() {
        return Err(format!(
            "the GLB's chunk at byte {at} says {length} bytes, which runs past the end of the file"
        ));
    }
    Ok(Some(&rest[..length]))
}

fn read_u32(bytes: &[u8], at: usize) -> Option<usize> {
    let four = bytes.get(at..)?.first_chunk()?;
    Some(u32::from_le_bytes(*four) as usize)
}
