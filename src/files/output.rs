//! Files that appear whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// The drafts that exist now. They are listed here so that an interrupted program can remove them.
static DRAFTS: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<TempPath>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is written as a draft beside its place, and takes that place only when it is
/// committed.
pub(crate) struct PendingFile {
    path: PathBuf,
    out: BufWriter<File>,
    /// `None` for a device or a pipe, which is written directly and must never be replaced.
    draft: Option<PathBuf>,
}

impl PendingFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Ok(Self {
                path: path.to_owned(),
                out: BufWriter::new(File::options().write(true).open(path)?),
                draft: None,
            });
        }
        // Writing through a symbolic link must leave the link in place.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = match path.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };
        if !folder.is_dir() {
            return Err(io::Error::new(
                io::ErrorKind::NotFound,
                "its folder does not exist",
            ));
        }
        // The list is locked first, so that no draft exists that it does not hold.
        let mut drafts = drafts();
        let (file, draft) = tempfile::Builder::new()
            .prefix(".veduta-")
            .make_in(folder, |draft| File::create_new(draft))?
            .into_parts();
        let pending = Self {
            out: BufWriter::new(file),
            draft: Some(draft.to_path_buf()),
            path,
        };
        drafts.push(draft);
        Ok(pending)
    }

    /// A draft that is complete.
    pub fn with_content(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let mut file = Self::create(path)?;
        file.write_all(bytes)?;
        file.flush()?;
        Ok(file)
    }

    /// Writes a whole file in one go.
    pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
        Self::with_content(path, bytes)?.commit()
    }

    /// Renames the draft into its place, which readers see as one step.
    pub fn commit(mut self) -> io::Result<()> {
        self.out.flush()?;
        if let Some(draft) = self.take_draft() {
            draft.persist(&self.path).map_err(|failure| failure.error)?;
        }
        Ok(())
    }

    /// Removes every draft, and then calls `exit` while no more can be made.
    pub fn abandon_all(exit: impl FnOnce()) {
        let mut drafts = drafts();
        drafts.clear();
        exit();
    }

    /// Takes the draft off the list. Dropping the result deletes the file.
    fn take_draft(&mut self) -> Option<TempPath> {
        let draft = self.draft.take()?;
        drafts().extract_if(.., |listed| **listed == *draft).next()
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        drop(self.take_draft());
    }
}
