//! Order-independent transparency, with an A-buffer (Carpenter, 1984).
//!
//! Where surfaces cross, no order of triangles is right for every pixel. So `layers` shades and
//! keeps every transparent fragment, `sort` orders each sample's own, and `composite` blends them
//! from back to front. A fragment of glass passes each channel by a share of its own.

mod composite;
mod layers;
mod sort;

pub(crate) use composite::Blending;
