//! Standard output, which carries only what was asked for, and standard error, which carries the rest.

use super::{Failure, Outcome};
use crate::files::Problem;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const MOST_PROBLEMS_SHOWN: usize = 100;

/// Work shorter than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(700);

/// In a log, progress is one line this often.
const LOG_INTERVAL: Duration = Duration::from_secs(2);

/// Unlike `println!`, this does not panic when the pipe has been closed.
pub(super) fn print(bytes: impl AsRef<[u8]>) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref())
        .and_then(|()| out.flush())
        .map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::Silent,
            _ => Failure::because(format_args!("cannot write to standard output: {error}")),
        })
}

pub(super) fn print_json(report: &impl serde::Serialize) -> Outcome {
    print(serde_json::to_string_pretty(report).map_err(Failure::because)? + "\n")
}

pub(super) fn say(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub(super) fn list_problems(problems: &[Problem]) -> String {
    let more = problems
        .len()
        .checked_sub(MOST_PROBLEMS_SHOWN)
        .filter(|&more| more > 0)
        .map(|more| format!("… and {more} more"));
    problems
        .iter()
        .take(MOST_PROBLEMS_SHOWN)
        .map(Problem::to_string)
        .chain(more)
        .collect::<Vec<_>>()
        .join("\n\n")
}

/// A bar on a terminal, and an occasional line anywhere else.
pub(super) struct Progress {
    task: &'static str,
    bar: ProgressBar,
    next_report: Mutex<Instant>,
}

impl Progress {
    pub fn new(task: &'static str) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len} {eta}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            task,
            bar: ProgressBar::hidden().with_style(style).with_prefix(task),
            next_report: Mutex::new(Instant::now() + PATIENCE),
        }
    }

    pub fn update(&self, done: usize, total: usize) {
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        let Some(mut next_report) = self
            .next_report
            .lock()
            .ok()
            .filter(|next| Instant::now() >= **next)
        else {
            return;
        };
        *next_report = Instant::now() + LOG_INTERVAL;
        match io::stderr().is_terminal() {
            true => self.bar.set_draw_target(ProgressDrawTarget::stderr()),
            false => say(format_args!("{}: {done} of {total}", self.task)),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
