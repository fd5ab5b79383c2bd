//! A thread that loads a scene again whenever its files change, and loads another when it is asked to.
//!
//! Changes are found by polling. That sees every way of saving (in place, by rename, through a
//! link, on a network or container mount), and files that do not exist yet, at the cost of one
//! `stat` for each file.

use super::custom::CustomComponents;
use super::file::SceneFile;
use super::load::{LoadedScene, load};
use crate::files::LoadError;
use crate::import::{Assets, Dependency};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(30);

/// Files must stay unchanged for this long, so that a save is not read half done.
const DEBOUNCE: Duration = Duration::from_millis(20);

/// A file to load, and to watch from then on.
#[derive(Clone, PartialEq)]
pub(super) struct Request {
    pub file: SceneFile,
    /// What the viewer is told that it is.
    pub subject: String,
    /// Whether the scene's time is then to start from zero.
    pub restarts_clock: bool,
}

/// A load that has ended.
pub(super) struct Load {
    /// `None` if it came of a change on the disk.
    pub request: Option<Request>,
    pub result: Result<LoadedScene, LoadError>,
}

/// How many of a load's jobs are done, and how many are known so far.
type JobCount = Arc<Mutex<[usize; 2]>>;

/// The frame loop's end of the thread.
pub(super) struct Watcher {
    /// A resource must be `Sync`, which a bare receiver is not.
    loads: Mutex<Receiver<Load>>,
    /// Dropping this ends the thread.
    requests: Sender<Request>,
    /// The latest request, until it is answered.
    pub pending: Option<Request>,
    jobs: JobCount,
}

struct WatchThread {
    file: SceneFile,
    custom: CustomComponents,
    assets: Assets,
    loads: SyncSender<Load>,
    requests: Receiver<Request>,
}

impl Watcher {
    /// `assets` are those of the load that has just ended.
    pub fn start(file: SceneFile, custom: CustomComponents, mut assets: Assets) -> Self {
        let (request_sender, requests) = channel();
        // With no buffer, the thread waits for each load to be taken before it starts another.
        let (loads, load_receiver) = sync_channel(0);
        let jobs = JobCount::default();
        let reported = Arc::clone(&jobs);
        assets.progress = Some(Arc::new(move |done, known| {
            *reported.lock().unwrap_or_else(PoisonError::into_inner) = [done, known];
        }));
        let thread = WatchThread {
            file,
            custom,
            assets,
            loads,
            requests,
        };
        std::thread::spawn(move || thread.run());
        Self {
            loads: Mutex::new(load_receiver),
            requests: request_sender,
            pending: None,
            jobs,
        }
    }

    pub fn ask(&mut self, request: Request) {
        if self.requests.send(request.clone()).is_ok() {
            *self.jobs.lock().unwrap_or_else(PoisonError::into_inner) = [0, 0];
            self.pending = Some(request);
        }
    }

    pub fn jobs(&self) -> [usize; 2] {
        *self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A load that has ended, if there is one. Never waits.
    pub fn take_load(&mut self) -> Option<Load> {
        let load = self.loads.get_mut().ok()?.try_recv().ok()?;
        if load.request == self.pending {
            self.pending = None;
        }
        Some(load)
    }
}

impl WatchThread {
    fn run(mut self) {
        let mut last_seen = self.assets.dependencies.clone();
        let mut pause = POLL_INTERVAL;
        loop {
            let load = match self.requests.recv_timeout(pause) {
                Ok(request) => {
                    // Of several that wait, only the last is still wanted.
                    let latest = self.requests.try_iter().last().unwrap_or(request);
                    self.answer(latest)
                }
                Err(RecvTimeoutError::Timeout) => {
                    if !has_settled_change(&self.assets.dependencies, &mut last_seen, &mut pause) {
                        continue;
                    }
                    let result = load(&self.file, &self.custom, &mut self.assets);
                    Load {
                        request: None,
                        result,
                    }
                }
                Err(RecvTimeoutError::Disconnected) => return,
            };
            if let Ok(LoadedScene { settings, .. }) = &load.result
                && let Some(sky) = settings.lighting_sky()
            {
                // Filtering it here spares the first frame.
                sky.light(settings.color_encoding());
            }
            if self.loads.send(load).is_err() {
                return;
            }
            last_seen.clone_from(&self.assets.dependencies);
        }
    }

    /// After a failure, the file before is still the one that is watched.
    fn answer(&mut self, request: Request) -> Load {
        let watched = std::mem::take(&mut self.assets.dependencies);
        let result = load(&request.file, &self.custom, &mut self.assets);
        if result.is_ok() {
            self.file = request.file.clone();
        } else {
            self.assets.dependencies = watched;
        }
        Load {
            request: Some(request),
            result,
        }
    }
}

/// Whether the files differ from those that were loaded, and are as they were at the last look.
pub(super) fn has_settled_change(
    loaded: &[Dependency],
    last_seen: &mut Vec<Dependency>,
    pause: &mut Duration,
) -> bool {
    let start = Instant::now();
    let seen: Vec<Dependency> = loaded.iter().map(Dependency::refreshed).collect();
    // However many files there are, looking at them takes at most a twentieth of a core.
    *pause = POLL_INTERVAL.max(start.elapsed() * 20);
    if seen != *last_seen {
        *last_seen = seen;
        *pause = DEBOUNCE;
        return false;
    }
    seen != loaded
}
