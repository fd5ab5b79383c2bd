//! The cache of what has been loaded, and of the files that each thing came from.
//!
//! It works like a build system. While something is built, every file that is looked at and every
//! problem that is reported is recorded with it. A reload reuses it, and repeats those problems,
//! unless one of those files has changed.

use crate::files::{self, Problem, Source, Stamp};
use rayon::prelude::*;
use std::any::{Any, TypeId};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// Told how many jobs are done, out of how many are known so far.
pub(crate) type Progress = Arc<dyn Fn(usize, usize) + Send + Sync>;

/// Something on the disk that a result rests on, as it was found.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Dependency {
    File {
        path: PathBuf,
        /// `None` for a file that was missing, and whose arrival is a change.
        stamp: Option<Stamp>,
    },
    Pattern {
        folder: PathBuf,
        pattern: String,
        matches: Vec<PathBuf>,
    },
}

impl Dependency {
    pub fn on_file(path: &Path) -> Self {
        Self::File {
            path: path.to_owned(),
            stamp: Stamp::of(path),
        }
    }

    /// The same dependency as it is now.
    pub fn refreshed(&self) -> Self {
        match self {
            Self::File { path, .. } => Self::on_file(path),
            Self::Pattern {
                folder, pattern, ..
            } => Self::Pattern {
                folder: folder.clone(),
                pattern: pattern.clone(),
                matches: files::expand_pattern(folder, pattern).unwrap_or_default(),
            },
        }
    }

    fn has_changed(&self) -> bool {
        self.refreshed() != *self
    }
}

/// Names an entry of the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u64);

impl Key {
    /// The key of the `T` that is made from `source`.
    pub fn of<T: 'static>(source: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        TypeId::of::<T>().hash(&mut hasher);
        source.hash(&mut hasher);
        Self(hasher.finish())
    }
}

struct Entry {
    value: Box<dyn Any + Send + Sync>,
    dependencies: Vec<Dependency>,
    problems: Vec<Problem>,
    /// The entries that went into this one.
    parts: Vec<Key>,
}

#[derive(Default)]
struct JobCount {
    done: usize,
    known: usize,
}

/// The cache, and the record of the load that is under way.
#[derive(Default)]
pub(crate) struct Assets {
    entries: HashMap<Key, Entry>,
    /// The entries that this load has built, or has found to be up to date.
    up_to_date: HashSet<Key>,
    /// The entries that this load needs.
    used: Vec<Key>,
    /// What this load rests on.
    pub dependencies: Vec<Dependency>,
    pub problems: Vec<Problem>,
    /// The model files that are being read, outermost first.
    pub(super) open_models: Vec<PathBuf>,
    pub progress: Option<Progress>,
    jobs: Mutex<JobCount>,
}

impl Assets {
    pub fn begin_load(&mut self) {
        self.up_to_date.clear();
        self.used.clear();
        self.dependencies.clear();
        self.problems.clear();
        self.jobs = Mutex::default();
    }

    /// Drops what the load just ended did not use.
    pub fn drop_unused(&mut self) {
        let used: HashSet<Key> = self.used.drain(..).collect();
        self.entries.retain(|key, _| used.contains(key));
    }

    pub fn report(&mut self, problem: Problem) {
        self.problems.push(problem);
    }

    /// Reports a problem as a warning, unless an earlier place in its file has had the same one.
    pub fn warn_once(&mut self, problem: Problem) {
        let is_same = |other: &Problem| {
            other.message() == problem.message() && other.file() == problem.file()
        };
        if !self.problems.iter().any(is_same) {
            self.report(problem.into_warning());
        }
    }

    /// Notes that the scene rests on a file, and says whether it exists.
    pub fn watch(&mut self, path: &Path) -> bool {
        let stamp = Stamp::of(path);
        self.dependencies.push(Dependency::File {
            path: path.to_owned(),
            stamp,
        });
        stamp.is_some()
    }

    pub fn read(&mut self, path: &Path) -> std::io::Result<Cow<'static, [u8]>> {
        self.watch(path);
        files::read(path)
    }

    pub fn read_text(&mut self, path: &Path) -> Result<Source, Problem> {
        self.watch(path);
        Source::read(path)
    }

    /// What was built under this key, if none of its files has changed since.
    pub fn reuse<T: Any + Clone>(&mut self, key: Key) -> Option<T> {
        let entry = self.entries.get(&key)?;
        let is_first_use = !self.up_to_date.contains(&key);
        if is_first_use && entry.dependencies.iter().any(Dependency::has_changed) {
            return None;
        }
        // Inside a model the record is repeated, so that the model's own entry takes it in.
        if is_first_use || !self.open_models.is_empty() {
            self.up_to_date.insert(key);
            self.dependencies.extend_from_slice(&entry.dependencies);
            self.problems.extend_from_slice(&entry.problems);
            self.used.extend_from_slice(&entry.parts);
            self.used.push(key);
        }
        entry.value.downcast_ref().cloned()
    }

    /// Keeps something that was built without the cache's help, from the given files.
    pub fn keep<T: Any + Send + Sync>(
        &mut self,
        key: Key,
        value: T,
        dependencies: Vec<Dependency>,
    ) {
        self.dependencies.extend_from_slice(&dependencies);
        let entry = Entry {
            value: Box::new(value),
            dependencies,
            problems: Vec::new(),
            parts: Vec::new(),
        };
        self.store(key, entry);
    }

    /// Reuses or builds. A failure is kept too, so that a file that is named often is tried once.
    pub fn get_or_build<T: Any + Clone + Send + Sync>(
        &mut self,
        key: Key,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if let Some(value) = self.reuse(key) {
            return value;
        }
        // Whatever `build` appends to the load's record belongs to this entry.
        let first_dependency = self.dependencies.len();
        let first_problem = self.problems.len();
        let first_part = self.used.len();
        let value = build(self);
        let entry = Entry {
            value: Box::new(value.clone()),
            dependencies: self.dependencies[first_dependency..].to_vec(),
            problems: self.problems[first_problem..].to_vec(),
            parts: self.used[first_part..].to_vec(),
        };
        self.store(key, entry);
        value
    }

    /// Runs slow jobs on all cores, and reports their progress. The results are in the jobs' order.
    pub fn in_parallel<J: Send, T: Send>(
        &self,
        jobs: Vec<J>,
        run: impl Fn(J) -> T + Sync,
    ) -> Vec<T> {
        self.report_progress(|count| count.known += jobs.len());
        let run_and_count = |job: J| {
            let result = run(job);
            self.report_progress(|count| count.done += 1);
            result
        };
        // Jobs differ widely in length, so each is handed out alone.
        jobs.into_par_iter()
            .with_max_len(1)
            .map(run_and_count)
            .collect()
    }

    fn store(&mut self, key: Key, entry: Entry) {
        self.entries.insert(key, entry);
        self.up_to_date.insert(key);
        self.used.push(key);
    }

    /// The lock is held through the report, so that counts never arrive out of order.
    fn report_progress(&self, change: impl FnOnce(&mut JobCount)) {
        if let Some(progress) = &self.progress
            && let Ok(mut count) = self.jobs.lock()
        {
            change(&mut count);
            progress(count.done, count.known);
        }
    }
}
