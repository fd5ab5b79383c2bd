//! X3D animates by events: TimeSensor → interpolator → a node's field. Each TimeSensor, with all
//! that its ROUTEs reach, becomes a clip.

mod clips;
mod interpolator;
mod spline;

pub(super) use clips::{read_clips, rest_near_paths};
