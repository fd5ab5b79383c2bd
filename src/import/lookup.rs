//! Finding the file that a model means, however its exporter spelt the path.

use super::assets::Assets;
use std::path::{Path, PathBuf};

pub(crate) fn is_url(reference: &str) -> bool {
    let scheme = reference
        .split_once("://")
        .map(|(scheme, _)| scheme)
        .filter(|scheme| !scheme.eq_ignore_ascii_case("file"));
    scheme.is_some_and(|scheme| {
        scheme.len() > 1
            && scheme
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    })
}

impl Assets {
    /// Tries the path as it is written, then with percent escapes decoded, then with fewer and fewer of its
    /// folders, then in a `textures` folder; each with either slash and in any letter case.
    pub(crate) fn find(&mut self, folder: &Path, reference: &str) -> Result<PathBuf, String> {
        if is_url(reference) {
            return Err(
                "it is a URL, and Veduta never fetches one; download it and name the file instead"
                    .to_owned(),
            );
        }
        let exact = folder.join(reference);
        if !reference.is_empty() && self.watch(&exact) {
            return Ok(exact);
        }
        let written = reference.trim().trim_matches('"').replace('\\', "/");
        let written = written.strip_prefix("file://").unwrap_or(&written);
        for spelling in [
            written,
            &percent_encoding::percent_decode_str(written).decode_utf8_lossy(),
        ] {
            let names: Vec<&str> = spelling
                .split('/')
                .filter(|name| !name.is_empty())
                .collect();
            let Some(file) = names.last() else { continue };
            let absolute = spelling
                .starts_with('/')
                .then(|| (Path::new("/"), names.clone()));
            let shortened = (names.len().saturating_sub(32)..names.len())
                .map(|dropped| (folder, names[dropped..].to_vec()));
            for (start, names) in absolute
                .into_iter()
                .chain(shortened)
                .chain([(folder, vec!["textures", file])])
            {
                let path = names
                    .iter()
                    .fold(start.to_owned(), |path, name| in_any_case(&path, name));
                if self.watch(&path) && !path.is_dir() {
                    return Ok(path);
                }
            }
        }
        Err("it does not exist".to_owned())
    }
}

fn in_any_case(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    let listed = (!exact.exists())
        .then(|| Path::new(".").join(folder).read_dir().ok())
        .flatten();
    let names = listed
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.file_name());
    names
        .filter(|found| found.to_string_lossy().to_lowercase() == name.to_lowercase())
        .min()
        .map_or(exact, |found| folder.join(found))
}
