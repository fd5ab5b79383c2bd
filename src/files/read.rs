//! Reading files, from the disk or from those built into the program.

use include_dir::{Dir, include_dir};
use std::borrow::Cow;
use std::io::{Error, ErrorKind, Read, Result};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

/// Paths that start with this name the project's own config/ and assets/, as they were when it was built.
pub(crate) const BUILT_IN: &str = "<built-in>";

const MAX_FILE_BYTES: u64 = 2 << 30;

static FOLDERS: [(&str, Dir<'_>); 2] = [
    ("config", include_dir!("$CARGO_MANIFEST_DIR/config")),
    ("assets", include_dir!("$CARGO_MANIFEST_DIR/assets")),
];

/// Resolves `.` and `..` by the text alone.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path
        .components()
        .filter(|component| *component != Component::CurDir)
    {
        match (component, tidied.components().next_back()) {
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidied.pop(),
            _ => tidied.push(component),
        }
    }
    tidied
}

/// The same for every spelling of a file's path.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| tidy(path))
}

fn built_in(path: &Path) -> Option<&'static [u8]> {
    let path = tidy(path.strip_prefix(BUILT_IN).ok()?);
    FOLDERS
        .iter()
        .find_map(|(name, folder)| Some(folder.get_file(path.strip_prefix(name).ok()?)?.contents()))
}

/// Reads a regular file. Anything else, such as a pipe or a device, could block or never end.
pub(crate) fn read(path: &Path) -> Result<Cow<'static, [u8]>> {
    if let Some(bytes) = built_in(path) {
        return Ok(bytes.into());
    }
    let metadata = path.metadata().map_err(|error| {
        if error.kind() == ErrorKind::NotFound {
            Error::new(error.kind(), "it does not exist")
        } else {
            error
        }
    })?;
    if !metadata.is_file() {
        return Err(Error::other(if metadata.is_dir() {
            "it is a folder"
        } else {
            "it is not a regular file"
        }));
    } else if metadata.len() > MAX_FILE_BYTES {
        return Err(Error::other(
            "it is larger than the file size limit of 2 GiB",
        ));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    std::fs::File::open(path)?
        .take(metadata.len())
        .read_to_end(&mut bytes)?;
    Ok(bytes.into())
}

/// The files that match a pattern with `*`, `?`, `[…]` or `**`, in order. Hidden files match only by name.
pub(crate) fn expand_pattern(
    folder: &Path,
    pattern: &str,
) -> std::result::Result<Vec<PathBuf>, glob::PatternError> {
    let options = glob::MatchOptions {
        require_literal_separator: true,
        require_literal_leading_dot: true,
        ..Default::default()
    };
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let mut found: Vec<PathBuf> = if folder.starts_with(BUILT_IN) {
        let (pattern, mut files) = (
            glob::Pattern::new(&tidy(&whole).to_string_lossy())?,
            Vec::new(),
        );
        let mut waiting: Vec<(&str, &Dir<'_>)> = FOLDERS
            .iter()
            .map(|(name, folder)| (*name, folder))
            .collect();
        while let Some((name, folder)) = waiting.pop() {
            files.extend(
                folder
                    .files()
                    .map(|file| Path::new(BUILT_IN).join(name).join(file.path())),
            );
            waiting.extend(folder.dirs().map(|inner| (name, inner)));
        }
        files
            .into_iter()
            .filter(|file| pattern.matches_path_with(file, options))
            .collect()
    } else {
        let is_hidden = |path: &PathBuf| {
            path.file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        glob::glob(&whole.to_string_lossy())?
            .flatten()
            .filter(|path| path.is_file() && !is_hidden(path))
            .collect()
    };
    found.sort();
    Ok(found)
}

/// Enough of a file's state to tell that it has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    modified: Option<SystemTime>,
    len: u64,
    /// On Unix, the inode and the time of its last change, which a rename or a preserved date cannot hide.
    inode: (u64, i64),
}

impl Stamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        if let Some(bytes) = built_in(path) {
            return Some(Self {
                modified: None,
                len: bytes.len() as u64,
                inode: (0, 0),
            });
        }
        let metadata = path.metadata().ok()?;
        #[cfg(unix)]
        let inode = (
            std::os::unix::fs::MetadataExt::ino(&metadata),
            std::os::unix::fs::MetadataExt::ctime_nsec(&metadata),
        );
        #[cfg(not(unix))]
        let inode = (0, 0);
        Some(Self {
            modified: metadata.modified().ok(),
            len: metadata.len(),
            inode,
        })
    }
}
