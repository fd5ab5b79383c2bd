//! What stands still, as rays see it. All of it is measured from the middle of the scene's detail.

mod core;
mod emitters;
mod face;
mod finish;
mod lamps;
mod outlines;
mod parts;
mod sky;
mod tracing;
mod whole;

pub(super) use self::core::USUAL_SPACING;
pub(super) use emitters::Receiver;
pub(super) use face::{Face, Side, Site};
pub(super) use lamps::Lamp;
pub(super) use tracing::{Landing, Scene};
pub(super) use whole::LitScene;
