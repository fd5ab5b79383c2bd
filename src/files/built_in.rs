//! The project's own config/ and assets/, which are built into the program.

use super::path::normalize;
use include_dir::{Dir, include_dir};
use std::path::{Path, PathBuf};

/// Paths that start with this name the built-in files.
pub(crate) const BUILT_IN: &str = "<built-in>";

static FOLDERS: [(&str, Dir<'_>); 2] = [
    ("config", include_dir!("$CARGO_MANIFEST_DIR/config")),
    ("assets", include_dir!("$CARGO_MANIFEST_DIR/assets")),
];

/// `None` unless the path names a built-in file.
pub(super) fn contents(path: &Path) -> Option<&'static [u8]> {
    let path = normalize(path.strip_prefix(BUILT_IN).ok()?);
    for (name, folder) in &FOLDERS {
        if let Ok(inside) = path.strip_prefix(name) {
            return Some(folder.get_file(inside)?.contents());
        }
    }
    None
}

/// The path of every built-in file.
pub(super) fn paths() -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for (name, top) in &FOLDERS {
        let prefix = Path::new(BUILT_IN).join(name);
        let mut waiting = vec![top];
        while let Some(folder) = waiting.pop() {
            paths.extend(folder.files().map(|file| prefix.join(file.path())));
            waiting.extend(folder.dirs());
        }
    }
    paths
}
