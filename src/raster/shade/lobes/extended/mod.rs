//! The metallic-roughness model, with the extensions that change its own terms:
//!
//! | File | Changes |
//! |---|---|
//! | `specular` | A dielectric's F: its index of refraction, strength and tint |
//! | `iridescence` | The F of dielectric and metal alike |
//! | `anisotropy` | D and V |
//! | `volume` | What becomes of the light that gets past the highlight |
//!
//! `base` puts them together. A surface with none of them takes the quicker plain lobe instead.

mod anisotropy;
mod base;
mod iridescence;
mod specular;
mod volume;

pub(super) use base::{ExtendedBase, is_extended, needs};
