//! The ways in which opening a window fails.

/// Why there is no window.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WindowError {
    /// There is no display to open one on, as on a server.
    #[error("there is no display to open a window on ({0})")]
    NoDisplay(String),
    /// The system refused one.
    #[error("cannot open a window: {0}")]
    Open(String),
    /// The chosen presenter does not work here.
    #[error("cannot present through {0}: {1}")]
    Presenter(&'static str, String),
}
