//! What is drawn over the picture. It is drawn at the window's size, so it stays sharp at any render scale.

mod compose;
mod graph;
mod help;
mod hint;
mod paint;
mod probe;
mod profiler;
mod state;
mod table;

pub(super) use compose::overlay;
pub(super) use hint::Hint;
pub(super) use probe::ProbePanel;
pub use state::Caption;
pub(super) use state::Overlay;
