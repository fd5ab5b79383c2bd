//! Skies: what is seen where nothing is drawn, and the light that it gives.

mod atlas;
mod cube;
mod harmonics;
mod panorama;
mod patches;
mod picture;
mod prefilter;
mod source;
mod studio;
pub(crate) mod texel;

pub(crate) use atlas::CubeAtlas;
pub(crate) use cube::{FACE_AXES, texel_directions};
pub(crate) use harmonics::Harmonics;
pub(crate) use picture::SkyPicture;
pub(crate) use prefilter::{BLURRED_LEVELS, SkyLight};
pub(crate) use source::{Backdrop, Gradient};
pub use source::{Sky, SkyError};
