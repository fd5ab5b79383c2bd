//! Making the reflection probes: `places` chooses where they stand, `room` fits a box to each, and
//! `draw` traces their cube maps.

mod draw;
mod places;
mod room;

pub(super) use draw::{bake_reflections, sky_reflection};
