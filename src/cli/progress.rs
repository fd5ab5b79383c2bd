//! Showing how far long work has come: a bar on a terminal, and an occasional line anywhere else.

use super::terminal;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Work shorter than this shows no progress.
const INITIAL_DELAY: Duration = Duration::from_millis(700);

/// In a log, progress is one line this often.
const LOG_INTERVAL: Duration = Duration::from_secs(2);

pub(super) struct Progress {
    task: &'static str,
    bar: ProgressBar,
    /// Loading reports from many threads.
    next_report: Mutex<Instant>,
}

impl Progress {
    pub fn new(task: &'static str) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len} {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            task,
            bar: ProgressBar::hidden().with_style(style).with_prefix(task),
            next_report: Mutex::new(Instant::now() + INITIAL_DELAY),
        }
    }

    /// For the scene loader to call. The bar goes when this is dropped.
    pub fn loading_callback() -> Arc<dyn Fn(usize, usize) + Send + Sync> {
        let progress = Self::new("loading");
        Arc::new(move |done, total| progress.update(done, total))
    }

    /// For a frame that waits for its light to call. Each bake has a bar of its own.
    pub fn baking_callback() -> Box<dyn Fn(f32) + Send + Sync> {
        let current = Mutex::new(None);
        Box::new(move |share| {
            let Ok(mut current) = current.lock() else {
                return;
            };
            if share < 1.0 {
                let progress = current.get_or_insert_with(|| Self::new("bouncing light"));
                progress.update((share * 100.0) as usize, 100);
            } else {
                *current = None;
            }
        })
    }

    pub fn update(&self, done: usize, total: usize) {
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        let Ok(mut next_report) = self.next_report.lock() else {
            return;
        };
        let now = Instant::now();
        if now < *next_report {
            return;
        }
        *next_report = now + LOG_INTERVAL;
        if io::stderr().is_terminal() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        } else {
            terminal::say(format_args!("{}: {done} of {total}", self.task));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
