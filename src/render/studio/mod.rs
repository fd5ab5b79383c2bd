//! Showing a model that is opened by itself: its outline through its whole animation, which the camera
//! frames, and its shadow on the floor.

mod floor;
mod outline;

pub(super) use floor::cast_floor_shadow;
pub(crate) use outline::ModelFraming;
pub(super) use outline::{Outline, Pose, measure_outline};
