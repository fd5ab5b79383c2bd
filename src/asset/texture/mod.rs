//! Textures: how they are stored, and the rules by which a surface reads them.

mod bleed;
mod cutouts;
mod formats;
mod huge_pages;
mod image;
mod mask;
mod mips;
mod point;
mod probes;
mod sampler;
pub(crate) mod texel;

pub use self::image::{MAX_TEXTURE_SIDE, Texture, TextureError};
pub(crate) use mask::{MARGIN_SLACK, MaskChain, margin_of};
pub(crate) use mips::{MipLayout, STRIP_STEP, STRIP_WIDTH};
pub use sampler::{Filter, Map, Mipmap, Sampler, UvSet, Wrap};
