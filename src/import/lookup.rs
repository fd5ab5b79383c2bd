//! Finding the file that a model means, however its exporter spelt the path.

use super::assets::Assets;
use crate::files::Problem;
use percent_encoding::percent_decode_str;
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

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

/// A file, and how it was come by.
struct Found {
    path: PathBuf,
    /// `None` if the reference names it, though perhaps in another system's spelling.
    guess: Option<Guess>,
}

#[derive(Clone, Copy)]
enum Guess {
    LetterCase,
    Folder,
}

impl Assets {
    /// As [`Self::find_at`], with no warning.
    pub fn find(&mut self, folder: &Path, reference: &str) -> Result<PathBuf, String> {
        Ok(self.search(folder, reference)?.path)
    }

    /// The file that `reference` means, counting from `folder`; or why there is none. One that is
    /// found only by guessing gets a warning, which `place` makes from its message.
    ///
    /// Every path that is tried is watched, so a scene reloads when a missing file arrives.
    pub fn find_at(
        &mut self,
        folder: &Path,
        reference: &str,
        place: impl FnOnce(String) -> Problem,
    ) -> Result<PathBuf, String> {
        let Found { path, guess } = self.search(folder, reference)?;
        if let Some(guess) = guess {
            let difference = match guess {
                Guess::LetterCase => "which differs in letter case",
                Guess::Folder => "in another folder",
            };
            let used = path.strip_prefix(folder).unwrap_or(&path).display();
            let message = format!("`{reference}` does not exist; `{used}`, {difference}, is used");
            self.warn_once(place(message));
        }
        Ok(path)
    }

    fn search(&mut self, folder: &Path, reference: &str) -> Result<Found, String> {
        if is_url(reference) {
            let cause =
                "it is a URL, and Veduta never fetches one; download it and name the file instead";
            return Err(cause.to_owned());
        }
        let path = folder.join(reference);
        if !reference.is_empty() && self.watch(&path) {
            return Ok(Found { path, guess: None });
        }
        let written = reference.trim().trim_matches('"').replace('\\', "/");
        let written = written.strip_prefix("file://").unwrap_or(&written);
        let unescaped = percent_decode_str(written).decode_utf8_lossy();
        let spellings = [written, &unescaped];

        // Every faithful reading comes before any guess.
        for (fold, guess) in [
            (composed as Fold, None),
            (caseless, Some(Guess::LetterCase)),
        ] {
            for spelling in spellings {
                let is_absolute = spelling.starts_with('/');
                let start = if is_absolute { Path::new("/") } else { folder };
                if let Some(path) = self.try_names(start, &names_in(spelling), fold) {
                    return Ok(Found { path, guess });
                }
            }
        }
        for spelling in spellings {
            if let Some(path) = self.try_other_folders(folder, &names_in(spelling)) {
                let guess = Some(Guess::Folder);
                return Ok(Found { path, guess });
            }
        }
        Err("it does not exist".to_owned())
    }

    /// Exporters write paths from their own machine. This tries fewer and fewer of a path's
    /// folders, and then a `textures` folder.
    fn try_other_folders(&mut self, folder: &Path, names: &[&str]) -> Option<PathBuf> {
        let file_name = *names.last()?;
        for dropped in names.len().saturating_sub(MOST_NAMES_TRIED)..names.len() {
            if let Some(path) = self.try_names(folder, &names[dropped..], caseless) {
                return Some(path);
            }
        }
        self.try_names(folder, &["textures", file_name], caseless)
    }

    fn try_names(&mut self, start: &Path, names: &[&str], fold: Fold) -> Option<PathBuf> {
        let mut path = start.to_owned();
        for name in names {
            path = join_alike(&path, name, fold);
        }
        let exists = self.watch(&path);
        if exists && !path.is_dir() {
            Some(path)
        } else {
            None
        }
    }
}

fn names_in(path: &str) -> Vec<&str> {
    path.split('/').filter(|name| !name.is_empty()).collect()
}

/// Gives the same text for all the names that count as one.
type Fold = fn(&str) -> String;

/// macOS stores é as an e and an accent (NFD), and other systems as one character (NFC).
fn composed(name: &str) -> String {
    name.nfc().collect()
}

fn caseless(name: &str) -> String {
    composed(&name.to_lowercase())
}

/// The folder's entry of that name; or else the first that folds to the same.
fn join_alike(folder: &Path, name: &str, fold: Fold) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    // An empty path means the current folder, but cannot be listed.
    let Ok(entries) = Path::new(".").join(folder).read_dir() else {
        return exact;
    };
    let wanted = fold(name);
    let names = entries.flatten().map(|entry| entry.file_name());
    let matches = names.filter(|found| fold(&found.to_string_lossy()) == wanted);
    match matches.min() {
        Some(found) => folder.join(found),
        None => exact,
    }
}
