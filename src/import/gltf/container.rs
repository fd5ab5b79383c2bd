//! From a file's bytes to its JSON and, in a GLB, its binary chunk.

use crate::files::{Problem, Source, decode};
use gltf_json::Root;
use std::path::Path;

pub(super) fn parse<'a>(path: &Path, bytes: &'a [u8]) -> Result<(Root, Option<&'a [u8]>), Problem> {
    let (json, binary) = if bytes.starts_with(b"glTF") {
        split_glb(bytes).map_err(|message| Problem::new(path, message))?
    } else {
        (bytes, None)
    };
    let source = Source::new(path, decode(json, None));
    if source.text.starts_with("version https://git-lfs") {
        return Err(
            Problem::new(path, "this is a Git LFS pointer, not the model")
                .help("run `git lfs pull`".to_owned()),
        );
    }
    let locate =
        |error: serde_json::Error| Problem::in_json(&source, &error, "this is not valid glTF");
    let mut loose: serde_json::Value = serde_json::from_str(&source.text).map_err(locate)?;
    if let Some(version) = loose["asset"]["version"]
        .as_str()
        .filter(|version| !version.starts_with("2."))
    {
        return Err(Problem::new(
            path,
            format!("this is glTF {version}; Veduta reads glTF 2.0"),
        ));
    }
    // Only the text has lines to point at, so it is tried first; the repaired form is the second chance.
    let root = serde_json::from_str(&source.text).or_else(|error| {
        supply_optional_keys(&mut loose);
        serde_json::from_str(&loose.to_string()).map_err(|_| locate(error))
    })?;
    Ok((root, binary))
}

/// Fills in the keys that the specification lets a file omit but gltf-json demands.
fn supply_optional_keys(root: &mut serde_json::Value) {
    fn objects<'a>(
        parent: &'a mut serde_json::Value,
        key: &str,
    ) -> impl Iterator<Item = &'a mut serde_json::Value> + use<'a> {
        parent
            .get_mut(key)
            .and_then(serde_json::Value::as_array_mut)
            .into_iter()
            .flatten()
            .filter(|item| item.is_object())
    }
    for scene in objects(root, "scenes").filter(|scene| scene.get("nodes").is_none()) {
        scene["nodes"] = serde_json::json!([]);
    }
    for animation in objects(root, "animations") {
        if let Some(channels) = animation
            .get_mut("channels")
            .and_then(serde_json::Value::as_array_mut)
        {
            channels.retain(|channel| !channel["target"]["node"].is_null());
        }
    }
}

fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), String> {
    let word = |at: usize| {
        bytes
            .get(at..)
            .and_then(|rest| rest.first_chunk())
            .map(|word| u32::from_le_bytes(*word) as usize)
    };
    match (word(4), word(8)) {
        (Some(2), Some(length)) if length <= bytes.len() => {}
        (Some(2), Some(length)) => {
            return Err(format!(
                "the GLB is cut short: its header says {length} bytes, and it has {}",
                bytes.len()
            ));
        }
        (Some(version), Some(_)) => {
            return Err(format!(
                "this is GLB version {version}; Veduta reads version 2"
            ));
        }
        _ => return Err("the GLB is cut short within its header".to_owned()),
    }
    let chunk = |at: usize, kind: &[u8; 4]| -> Result<Option<&[u8]>, String> {
        let (Some(length), true) = (word(at), bytes.get(at + 4..at + 8) == Some(kind)) else {
            return Ok(None);
        };
        let content = bytes[at + 8..].get(..length);
        content.map(Some).ok_or_else(|| {
            format!("the GLB's chunk at byte {at} says {length} bytes, which runs past the end of the file")
        })
    };
    let json = chunk(12, b"JSON")?.ok_or("the GLB does not start with a JSON chunk")?;
    Ok((json, chunk(20 + json.len(), b"BIN\0")?))
}
