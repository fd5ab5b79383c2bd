//! A thread that loads a scene again whenever its files change.
//!
//! Changes are found by polling. That sees every way of saving (in place, by rename, through a
//! link, on a network or container mount), and files that do not exist yet, at the cost of one
//! `stat` for each file.

use super::custom::CustomComponents;
use super::file::SceneFile;
use super::load::{LoadedScene, load};
use crate::files::LoadError;
use crate::import::{Assets, Dependency};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(30);

/// Files must stay unchanged for this long, so that a save is not read half done.
const DEBOUNCE: Duration = Duration::from_millis(20);

type LoadResult = Result<LoadedScene, LoadError>;

/// The frame loop's end of the thread.
pub(super) struct Watcher {
    /// A resource must be `Sync`, which a bare receiver is not.
    loads: Mutex<Receiver<LoadResult>>,
    /// Nothing is ever sent: dropping this ends the thread.
    _stop: Sender<()>,
}

struct WatchThread {
    file: SceneFile,
    custom: CustomComponents,
    assets: Assets,
    loads: SyncSender<LoadResult>,
    stop: Receiver<()>,
}

impl Watcher {
    /// `assets` are those of the load that has just ended.
    pub fn start(file: SceneFile, custom: CustomComponents, assets: Assets) -> Self {
        let (stop_sender, stop) = channel();
        // With no buffer, the thread waits for each load to be taken before it starts another.
        let (loads, load_receiver) = sync_channel(0);
        let thread = WatchThread {
            file,
            custom,
            assets,
            loads,
            stop,
        };
        std::thread::spawn(move || thread.run());
        Self {
            loads: Mutex::new(load_receiver),
            _stop: stop_sender,
        }
    }

    /// A load that has ended, if there is one. Never waits.
    pub fn take_load(&self) -> Option<LoadResult> {
        self.loads.lock().ok()?.try_recv().ok()
    }
}

impl WatchThread {
    fn run(mut self) {
        let mut last_seen = self.assets.dependencies.clone();
        let mut pause = POLL_INTERVAL;
        while self.stop.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let start = Instant::now();
            let loaded = &self.assets.dependencies;
            let seen: Vec<Dependency> = loaded.iter().map(Dependency::refreshed).collect();
            // However many files there are, looking at them takes at most a twentieth of a core.
            pause = POLL_INTERVAL.max(start.elapsed() * 20);

            if seen != last_seen {
                last_seen = seen;
                pause = DEBOUNCE;
            } else if seen != *loaded {
                let result = load(&self.file, &self.custom, &mut self.assets);
                if self.loads.send(result).is_err() {
                    return;
                }
                last_seen.clone_from(&self.assets.dependencies);
            }
        }
    }
}
