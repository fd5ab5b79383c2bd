//! Finding the file that a model means, however its exporter spelt the path.

use super::assets::Assets;
use percent_encoding::percent_decode_str;
use std::path::{Path, PathBuf};

/// Of a longer path, only so many of the last names are tried.
const MOST_NAMES_TRIED: usize = 32;

/// Whether a reference has a scheme other than `file`. One letter is a Windows drive, not a scheme.
pub(crate) fn is_url(reference: &str) -> bool {
    let Some((scheme, _)) = reference.split_once("://") else {
        return false;
    };
    let is_scheme_character = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
    scheme.len() > 1
        && scheme.chars().all(is_scheme_character)
        && !scheme.eq_ignore_ascii_case("file")
}

impl Assets {
    /// The file that `reference` means, counting from `folder`; or why there is none.
    ///
    /// Every path that is tried is watched, so a scene reloads when a missing file arrives.
    pub fn find(&mut self, folder: &Path, reference: &str) -> Result<PathBuf, String> {
        if is_url(reference) {
            let cause =
                "it is a URL, and Veduta never fetches one; download it and name the file instead";
            return Err(cause.to_owned());
        }
        let exact = folder.join(reference);
        if !reference.is_empty() && self.watch(&exact) {
            return Ok(exact);
        }
        let written = reference.trim().trim_matches('"').replace('\\', "/");
        let written = written.strip_prefix("file://").unwrap_or(&written);
        let unescaped = percent_decode_str(written).decode_utf8_lossy();
        for spelling in [written, &unescaped] {
            if let Some(path) = self.guess(folder, spelling) {
                return Ok(path);
            }
        }
        Err("it does not exist".to_owned())
    }

    /// Exporters write paths from their own machine. This tries the whole path, then fewer and
    /// fewer of its folders, and then a `textures` folder.
    fn guess(&mut self, folder: &Path, spelling: &str) -> Option<PathBuf> {
        let names: Vec<&str> = spelling
            .split('/')
            .filter(|name| !name.is_empty())
            .collect();
        let file_name = *names.last()?;
        if spelling.starts_with('/')
            && let Some(path) = self.try_in_any_case(Path::new("/"), &names)
        {
            return Some(path);
        }
        for dropped in names.len().saturating_sub(MOST_NAMES_TRIED)..names.len() {
            if let Some(path) = self.try_in_any_case(folder, &names[dropped..]) {
                return Some(path);
            }
        }
        self.try_in_any_case(folder, &["textures", file_name])
    }

    fn try_in_any_case(&mut self, start: &Path, names: &[&str]) -> Option<PathBuf> {
        let mut path = start.to_owned();
        for name in names {
            path = join_in_any_case(&path, name);
        }
        let exists = self.watch(&path);
        if exists && !path.is_dir() {
            Some(path)
        } else {
            None
        }
    }
}

/// The folder's entry of that name; or else the first that differs only in letter case.
fn join_in_any_case(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    // An empty path means the current folder, but cannot be listed.
    let Ok(entries) = Path::new(".").join(folder).read_dir() else {
        return exact;
    };
    let wanted = name.to_lowercase();
    let names = entries.flatten().map(|entry| entry.file_name());
    let matches = names.filter(|found| found.to_string_lossy().to_lowercase() == wanted);
    match matches.min() {
        Some(found) => folder.join(found),
        None => exact,
    }
}
