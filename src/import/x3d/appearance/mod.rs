//! The Appearance node, and the materials and textures in it.

mod look;
mod material;
mod picture;
mod texture;

pub(super) use look::{GeometryTraits, Look, Surfaces};
pub(super) use picture::{open_picture, picture_of_texture};
