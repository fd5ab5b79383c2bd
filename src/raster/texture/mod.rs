//! Textures: how they are stored, and how they are sampled.

mod bicubic;
mod fetch;
mod footprint;
mod image;
mod locate;
mod mips;
mod pages;
mod sampler;
mod sampling;
mod texel;

pub use self::image::{MAX_TEXTURE_SIDE, Texture, TextureError};
pub use sampler::{Filter, Map, Mipmap, Sampler, UvSet, Wrap};
pub(crate) use sampling::{Coordinates, Sampling};
pub(crate) use texel::Encoding;
