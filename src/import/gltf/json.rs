//! Looking things up in a file's JSON, with errors that say where they are.

use gltf_json::Index;
use gltf_json::validation::Checked;
use serde::de::DeserializeOwned;
use std::fmt::Display;

/// The error says what is wrong, starting with the place: `meshes[2].primitives[0]: …`.
pub(super) type Result<T> = std::result::Result<T, String>;

/// The extensions of an object that gltf-json leaves as JSON, by name.
pub(super) type Extensions = serde_json::Map<String, serde_json::Value>;

/// Follows an index that the file gives, as in `item(&root.meshes, index, "meshes")`. The list may
/// also be of what has been made from each entry.
pub(super) fn item<'a, T, Entry>(list: &'a [T], index: Index<Entry>, name: &str) -> Result<&'a T> {
    list.get(index.value())
        .ok_or_else(|| format!("{name}[{index}] does not exist: there are {}", list.len()))
}

/// For `map_err`: puts the place in front of an error.
pub(super) fn within(name: &str, index: impl Display) -> impl Fn(String) -> String {
    move |message| format!("{name}[{index}]: {message}")
}

/// Reads an object's extension of that name, if it has one.
pub(super) fn extension<T: DeserializeOwned>(
    extensions: Option<&Extensions>,
    name: &str,
) -> Result<Option<T>> {
    let Some(value) = extensions.and_then(|extensions| extensions.get(name)) else {
        return Ok(None);
    };
    T::deserialize(value)
        .map(Some)
        .map_err(|error| format!("{name}: {error}"))
}

/// The value of one of the format's enumerations.
pub(super) fn valid<T: Copy>(checked: &Checked<T>, key: &str) -> Result<T> {
    match checked {
        Checked::Valid(value) => Ok(*value),
        Checked::Invalid => Err(format!("`{key}` has a value that glTF does not define")),
    }
}
