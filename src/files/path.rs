//! Comparing paths that are spelt differently.

use std::path::{Component, Path, PathBuf};

/// Resolves `.` and `..` by the text alone.
pub(super) fn normalize(path: &Path) -> PathBuf {
    let mut normalized = PathBuf::new();
    for component in path.components() {
        let last = normalized.components().next_back();
        let ends_in_name = matches!(last, Some(Component::Normal(_)));
        match component {
            Component::CurDir => {}
            Component::ParentDir if ends_in_name => {
                normalized.pop();
            }
            _ => normalized.push(component),
        }
    }
    normalized
}

/// The same for every spelling of a file's path.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| normalize(path))
}
