//! From a file's bytes to its JSON and, in a GLB, its binary chunk.
//!
//! A GLB is a header (the magic "glTF", a version and a length) and then chunks (a length, a type
//! and the content). Every number is a little-endian `u32`.

use crate::files::{Problem, Source, decode};
use gltf_json::Root;
use serde_json::{Value, json};
use std::path::Path;

const GLB_HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

pub(super) struct Container<'a> {
    pub root: Root,
    pub binary: Option<&'a [u8]>,
}

struct Chunks<'a> {
    json: &'a [u8],
    binary: Option<&'a [u8]>,
}

impl<'a> Container<'a> {
    pub fn parse(path: &Path, bytes: &'a [u8]) -> Result<Self, Problem> {
        let chunks = if bytes.starts_with(b"glTF") {
            split_glb(bytes).map_err(|message| Problem::new(path, message))?
        } else {
            Chunks {
                json: bytes,
                binary: None,
            }
        };
        let source = Source::new(path, decode(chunks.json, None));
        Ok(Self {
            root: parse_json(&source)?,
            binary: chunks.binary,
        })
    }
}

fn parse_json(source: &Source) -> Result<Root, Problem> {
    if source.text.starts_with("version https://git-lfs") {
        let problem = Problem::new(&source.path, "this is a Git LFS pointer, not the model");
        return Err(problem.help("run `git lfs pull`".to_owned()));
    }
    let locate = |error| Problem::in_json(source, &error, "this is not valid glTF");

    // Another version would fail on some key, and hide the real cause.
    let mut untyped: Value = serde_json::from_str(&source.text).map_err(locate)?;
    if let Some(version) = untyped["asset"]["version"].as_str()
        && !version.starts_with("2.")
    {
        let message = format!("this is glTF {version}; Veduta reads glTF 2.0");
        return Err(Problem::new(&source.path, message));
    }

    // Only the text has lines to point at, so it is tried first, and its error is the one shown.
    let error = match serde_json::from_str(&source.text) {
        Ok(root) => return Ok(root),
        Err(error) => error,
    };
    repair_optional_keys(&mut untyped);
    serde_json::from_str(&untyped.to_string()).map_err(|_| locate(error))
}

/// Makes up for the keys that the specification lets a file omit but gltf-json demands.
fn repair_optional_keys(root: &mut Value) {
    if let Some(Value::Array(scenes)) = root.get_mut("scenes") {
        for scene in scenes.iter_mut().filter_map(Value::as_object_mut) {
            scene.entry("nodes").or_insert(json!([]));
        }
    }
    if let Some(Value::Array(animations)) = root.get_mut("animations") {
        for animation in animations {
            if let Some(Value::Array(channels)) = animation.get_mut("channels") {
                channels.retain(|channel| !channel["target"]["node"].is_null());
            }
        }
    }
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
