//! Post-processing: from linear light to the frame's bytes.
//!
//! Everything before this folder works in linear light, and ends with a tile's
//! [`ColorBuffer`](super::color_buffer::ColorBuffer). `resolve` takes that through the steps of
//! `display`: exposure, a `tonemap`, the mean of the samples, and `srgb` encoding.
//!
//! Effects on the finished picture belong here, each in a file of its own:
//!
//! - One that maps each colour to another, as a tone curve does, is a step of `display`.
//! - One that reads other pixels, as bloom does, goes ahead of `resolve_colors`, which needs nothing
//!   of a tile but its light. No step reads across tiles at present, so `tile.rs` resolves each as
//!   soon as it is blended, while it is in the cache. Such an effect has `renderer.rs` keep the
//!   light of every tile, the empty ones too, and resolve them all after it.

mod display;
mod resolve;
mod srgb;
mod tonemap;

pub(crate) use display::clear_pixel;
pub(super) use resolve::{resolve_colors, resolve_depths_and_ids};
