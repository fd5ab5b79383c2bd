//! Post-processing: from linear light to the frame's bytes.
//!
//! Everything before this folder works in linear light, and ends with a tile's
//! [`ColorBuffer`](super::color_buffer::ColorBuffer). `resolve` takes that through the steps of
//! `display`: exposure, a `tonemap`, the mean of the samples, `srgb` encoding and `dither`.
//!
//! Effects on the finished picture belong here, each in a file of its own:
//!
//! - One that maps each colour to another, as a tone curve does, is a step of `display`. A tile goes
//!   through those as soon as it is blended, while it is in the cache.
//! - One that reads other pixels, as `bloom` and automatic `exposure` do, is a step of
//!   `whole_view.rs`, which keeps the light of every tile and resolves them all afterwards.

mod bloom;
mod custom;
mod display;
mod dither;
mod exposure;
mod light;
mod normals;
mod resolve;
mod srgb;
mod tonemap;

pub(super) use bloom::Bloom;
pub(super) use custom::CustomEffects;
pub use custom::{LightPicture, PostEffect};
pub(crate) use display::clear_pixel;
pub(super) use exposure::automatic_exposure;
pub(super) use light::copy_light;
pub(super) use normals::resolve_normals;
pub(super) use resolve::{resolve_colors, resolve_depths_and_ids};
