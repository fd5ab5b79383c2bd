//! Finding files by glob patterns.

use super::built_in::{self, BUILT_IN};
use super::path::normalize;
use glob::{MatchOptions, Pattern, PatternError};
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

/// The files that match a pattern with `*`, `?`, `[…]` or `**`, in order, without hidden ones.
pub(crate) fn expand_pattern(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, PatternError> {
    // The folder's own name may hold brackets or stars, which are no part of the pattern.
    let escaped_folder = Pattern::escape(&folder.to_string_lossy());
    // A name may be stored composed or, as macOS has it, decomposed.
    let mut spellings = vec![pattern.to_owned()];
    if !pattern.is_ascii() {
        spellings.extend([pattern.nfc().collect::<String>(), pattern.nfd().collect()]);
    }
    let mut found = Vec::new();
    for spelling in spellings {
        let pattern = Path::new(&escaped_folder).join(spelling);
        if folder.starts_with(BUILT_IN) {
            found.extend(match_built_in(&pattern)?);
        } else {
            found.extend(match_on_disk(&pattern)?);
        }
    }
    found.sort();
    found.dedup();
    Ok(found)
}

fn match_built_in(pattern: &Path) -> Result<Vec<PathBuf>, PatternError> {
    let pattern = Pattern::new(&normalize(pattern).to_string_lossy())?;
    let options = MatchOptions {
        require_literal_separator: true,
        require_literal_leading_dot: true,
        ..MatchOptions::default()
    };
    let mut paths = built_in::paths();
    paths.retain(|path| pattern.matches_path_with(path, options));
    Ok(paths)
}

fn match_on_disk(pattern: &Path) -> Result<Vec<PathBuf>, PatternError> {
    let readable = glob::glob(&pattern.to_string_lossy())?.flatten();
    Ok(readable
        .filter(|path| path.is_file() && !is_hidden(path))
        .collect())
}

fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
