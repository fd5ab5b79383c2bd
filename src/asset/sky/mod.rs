//! Skies: what is seen where nothing is drawn, and the light that it gives.

mod atlas;
mod cube;
mod panorama;
mod prefilter;
mod source;

pub(crate) use atlas::CubeAtlas;
pub(crate) use cube::FACE_AXES;
pub(crate) use prefilter::{BLURRED_LEVELS, SkyLight};
pub(crate) use source::{Backdrop, Gradient};
pub use source::{Sky, SkyError};
