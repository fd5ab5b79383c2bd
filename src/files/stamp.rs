//! Telling that a file has changed, without reading it.

use super::built_in;
use std::fs::Metadata;
use std::path::Path;
use std::time::SystemTime;

/// Enough of a file's state to tell that it has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
    inode: Option<Inode>,
}

/// What Unix knows of a file that neither a rename nor a preserved date can hide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Inode {
    number: u64,
    changed_nanoseconds: i64,
}

impl Stamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        if let Some(bytes) = built_in::contents(path) {
            return Some(Self {
                modified: None,
                length: bytes.len() as u64,
                inode: None,
            });
        }
        let metadata = path.metadata().ok()?;
        Some(Self {
            modified: metadata.modified().ok(),
            length: metadata.len(),
            inode: inode(&metadata),
        })
    }
}

#[cfg(unix)]
fn inode(metadata: &Metadata) -> Option<Inode> {
    use std::os::unix::fs::MetadataExt;
    Some(Inode {
        number: metadata.ino(),
        changed_nanoseconds: metadata.ctime_nsec(),
    })
}

#[cfg(not(unix))]
fn inode(_: &Metadata) -> Option<Inode> {
    None
}
