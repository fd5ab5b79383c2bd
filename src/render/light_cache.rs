//! Keeping baked light in a folder: a file for each scene, named by a hash of its content.

use crate::bake::Store;
use crate::files::PendingFile;
use bevy_ecs::prelude::*;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

const EXTENSION: &str = "light";
const DEFAULT_LIMIT: u64 = 1 << 30;

/// No bake is this large, so a file that is has been damaged.
const LARGEST_FILE: u64 = 1 << 28;

/// Insert this resource to keep bounced light between runs. Without it, the engine writes no file.
///
/// A folder that is missing, damaged or read-only costs only time.
///
/// ```no_run
/// # use veduta::{LightCache, prelude::*};
/// App::new().insert_resource(LightCache::new("target/light").with_limit(200_000_000));
/// ```
#[derive(Resource, Clone, Debug)]
pub struct LightCache(Arc<Folder>);

#[derive(Clone, Debug)]
struct Folder {
    path: PathBuf,
    limit: u64,
}

impl LightCache {
    /// A cache of up to 1 GiB. The folder is made when it is first needed.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self(Arc::new(Folder {
            path: folder.into(),
            limit: DEFAULT_LIMIT,
        }))
    }

    /// Beyond this many bytes, the scenes that were used longest ago are dropped.
    pub fn with_limit(mut self, bytes: u64) -> Self {
        Arc::make_mut(&mut self.0).limit = bytes;
        self
    }

    pub(super) fn store(&self) -> Arc<dyn Store> {
        Arc::clone(&self.0) as Arc<dyn Store>
    }
}

impl Store for Folder {
    fn load(&self, key: u128) -> Option<Vec<u8>> {
        let path = self.path_of(key);
        // Opening a pipe would wait for ever.
        let metadata = path.metadata().ok()?;
        if !metadata.is_file() || metadata.len() > LARGEST_FILE {
            return None;
        }
        let mut bytes = Vec::new();
        File::open(&path).ok()?.read_to_end(&mut bytes).ok()?;
        if let Ok(file) = File::options().append(true).open(&path) {
            let _ = file.set_modified(SystemTime::now());
        }
        Some(bytes)
    }

    fn save(&self, key: u128, bytes: &[u8]) {
        let _ = self.try_to_save(key, bytes);
    }
}

impl Folder {
    fn path_of(&self, key: u128) -> PathBuf {
        self.path.join(format!("{key:032x}.{EXTENSION}"))
    }

    fn try_to_save(&self, key: u128, bytes: &[u8]) -> io::Result<()> {
        let Some(room) = self.limit.checked_sub(bytes.len() as u64) else {
            return Ok(());
        };
        fs::create_dir_all(&self.path)?;
        // What is there under this name could not be read.
        let path = self.path_of(key);
        if path.symlink_metadata().is_ok() {
            fs::remove_file(&path)?;
        }
        self.trim_to(room)?;
        PendingFile::write(&path, bytes)
    }

    /// It touches only files that are named as its own are.
    fn trim_to(&self, room: u64) -> io::Result<()> {
        let mut files = Vec::new();
        for entry in fs::read_dir(&self.path)?.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let key = name
                .split_once('.')
                .and_then(|(stem, _)| u128::from_str_radix(stem, 16).ok());
            if key.is_some_and(|key| self.path_of(key) == entry.path())
                && let Ok(metadata) = entry.metadata()
            {
                files.push((metadata.modified()?, metadata.len(), entry.path()));
            }
        }
        files.sort();
        let mut kept = 0;
        for (_, size, path) in files.into_iter().rev() {
            kept += size;
            if kept > room {
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}
