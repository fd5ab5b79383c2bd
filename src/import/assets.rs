//! What a load has read, and what it has built. A reload reuses whatever its files have not changed.

use crate::files::{self, Problem, Source, Stamp};
use std::any::Any;
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Told how many pieces of work are done, out of how many are known so far.
pub(crate) type Progress = Arc<dyn Fn(usize, usize) + Send + Sync>;

/// Something on the disk that a result rests on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Input {
    File(PathBuf, Option<Stamp>),
    Pattern {
        folder: PathBuf,
        pattern: String,
        matches: Vec<PathBuf>,
    },
}

impl Input {
    /// The same input as it is now.
    pub fn now(&self) -> Self {
        match self {
            Self::File(path, _) => Self::File(path.clone(), Stamp::of(path)),
            Self::Pattern {
                folder, pattern, ..
            } => Self::Pattern {
                folder: folder.clone(),
                pattern: pattern.clone(),
                matches: files::expand_pattern(folder, pattern).unwrap_or_default(),
            },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u64);

impl Key {
    pub fn of(what: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        what.hash(&mut hasher);
        Self(hasher.finish())
    }
}

struct Entry {
    value: Box<dyn Any + Send + Sync>,
    inputs: Vec<Input>,
    problems: Vec<Problem>,
    /// The entries that went into this one.
    parts: Vec<Key>,
}

#[derive(Default)]
pub(crate) struct Assets {
    entries: HashMap<Key, Entry>,
    /// Those of the entries that this load has found to be current.
    current: HashSet<Key>,
    used: Vec<Key>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) problems: Vec<Problem>,
    /// The model files that are being read, outermost first.
    pub(crate) open_models: Vec<PathBuf>,
    pub progress: Option<Progress>,
    work: Arc<std::sync::Mutex<(usize, usize)>>,
}

impl Assets {
    pub(crate) fn begin_load(&mut self) {
        (
            self.current,
            self.used,
            self.inputs,
            self.problems,
            self.work,
        ) = Default::default();
    }

    /// Drops what the load just ended did not use.
    pub(crate) fn drop_unused(&mut self) {
        let used: HashSet<Key> = self.used.drain(..).collect();
        self.entries.retain(|key, _| used.contains(key));
    }

    /// Notes that the scene rests on a file, and says whether it exists.
    pub(crate) fn watch(&mut self, path: &Path) -> bool {
        let stamp = Stamp::of(path);
        self.inputs.push(Input::File(path.to_owned(), stamp));
        stamp.is_some()
    }

    pub(crate) fn read(&mut self, path: &Path) -> std::io::Result<Cow<'static, [u8]>> {
        self.watch(path);
        files::read(path)
    }

    pub(crate) fn read_text(&mut self, path: &Path) -> Result<Source, Problem> {
        self.watch(path);
        Source::read(path)
    }

    /// What was built under this key, if none of its files has changed since.
    pub(crate) fn reuse<T: Any + Clone>(&mut self, key: Key) -> Option<T> {
        let entry = self.entries.get(&key)?;
        if !self.current.contains(&key) && entry.inputs.iter().any(|input| input.now() != *input) {
            return None;
        }
        // Inside a model, the inputs are listed again so that the model's own entry rests on them.
        if self.current.insert(key) || !self.open_models.is_empty() {
            self.inputs.extend(entry.inputs.iter().cloned());
            self.problems.extend(entry.problems.iter().cloned());
            self.used.extend(entry.parts.iter().chain([&key]));
        }
        entry.value.downcast_ref().cloned()
    }

    pub(crate) fn keep<T: Any + Clone + Send + Sync>(
        &mut self,
        key: Key,
        value: &T,
        inputs: Vec<Input>,
    ) {
        self.store(
            key,
            Entry {
                value: Box::new(value.clone()),
                inputs,
                problems: Vec::new(),
                parts: Vec::new(),
            },
        );
    }

    fn store(&mut self, key: Key, entry: Entry) {
        self.entries.insert(key, entry);
        self.current.insert(key);
        self.used.push(key);
    }

    /// Reuses or builds. A failure is kept too, so that a file that is named often is tried once.
    pub(crate) fn get_or_build<T: Any + Clone + Send + Sync>(
        &mut self,
        key: Key,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.reuse(key).unwrap_or_else(|| {
            let before = (self.inputs.len(), self.problems.len(), self.used.len());
            let value = build(self);
            let (inputs, problems, parts) = (
                self.inputs[before.0..].to_vec(),
                self.problems[before.1..].to_vec(),
                self.used[before.2..].to_vec(),
            );
            self.store(
                key,
                Entry {
                    value: Box::new(value.clone()),
                    inputs,
                    problems,
                    parts,
                },
            );
            value
        })
    }

    /// Runs slow jobs on all cores, and reports their progress.
    pub(crate) fn in_parallel<J: Send, T: Send>(
        &self,
        jobs: Vec<J>,
        work: impl Fn(J) -> T + Sync,
    ) -> Vec<T> {
        use rayon::prelude::*;
        let advance = |done: usize, known: usize| {
            if let (Ok(mut work), Some(progress)) = (self.work.lock(), &self.progress) {
                *work = (work.0 + done, work.1 + known);
                progress(work.0, work.1);
            }
        };
        advance(0, jobs.len());
        let finish = |result: T| {
            advance(1, 0);
            result
        };
        jobs.into_par_iter()
            .with_max_len(1)
            .map(|job| finish(work(job)))
            .collect()
    }
}
