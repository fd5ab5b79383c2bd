//! What is drawn over the picture. It is drawn at the window's size, so it stays sharp at any render scale.

mod compose;
mod graph;
mod help;
mod paint;
mod profiler;
mod state;
mod table;

pub(super) use compose::overlay;
pub use state::Caption;
pub(super) use state::Overlay;
