//! How a command ends badly.

use crate::files::{LoadError, Problem, printable};
use std::fmt::Display;
use std::io;
use std::path::Path;

const MOST_PROBLEMS_SHOWN: usize = 100;

/// The help for anyone who asked for a window and cannot have one.
const WITHOUT_A_WINDOW: &str = "to draw with no window, run `veduta render [SCENE] -o picture.png`";

pub(super) type Outcome<T = ()> = Result<T, Failure>;

pub(super) enum Failure {
    /// Bad input or a failure, with its message as it is to be printed.
    Failed(String),
    /// The flags make no sense.
    Usage(String),
    /// What there was to say has been said, or nobody is listening.
    Silent,
}

impl Failure {
    pub fn because(cause: impl Display) -> Self {
        Self::Failed(format!("error: {}", printable(&cause.to_string())))
    }

    pub fn no_window(cause: impl Display) -> Self {
        Self::Failed(format!("error: {cause}\nhelp: {WITHOUT_A_WINDOW}"))
    }

    /// For `map_err`.
    pub fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::because(format_args!("cannot write {}: {error}", path.display()))
    }

    pub fn message(&self) -> Option<String> {
        match self {
            Self::Failed(message) => Some(message.clone()),
            // This matches clap's own usage errors, as does the status.
            Self::Usage(message) => Some(format!(
                "error: {message}\n\nFor more information, try '--help'."
            )),
            Self::Silent => None,
        }
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Failed(_) | Self::Silent => 1,
            Self::Usage(_) => 2,
        }
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::Failed(list_problems(error.problems()))
    }
}

pub(super) fn list_problems(problems: &[Problem]) -> String {
    let shown = problems.iter().take(MOST_PROBLEMS_SHOWN);
    let mut paragraphs: Vec<String> = shown.map(Problem::to_string).collect();
    let left_out = problems.len() - paragraphs.len();
    if left_out > 0 {
        paragraphs.push(format!("… and {left_out} more"));
    }
    paragraphs.join("\n\n")
}
