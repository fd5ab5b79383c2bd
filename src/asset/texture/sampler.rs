//! How a texture is laid on a surface and filtered.

use super::image::Texture;
use crate::builders::builders;
use glam::Affine2;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How the texels around a point are weighed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Filter {
    /// The texel that holds the point.
    Nearest,
    /// The four nearest texel centres.
    #[default]
    Bilinear,
    /// Sixteen of them, with the Catmull-Rom kernel.
    Bicubic,
}

/// How the mip levels are used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mipmap {
    /// Only the full picture.
    None,
    /// The nearest level.
    Nearest,
    /// A blend of the two nearest levels.
    #[default]
    Linear,
}

/// What lies beyond the texture's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Wrap {
    /// The texture again.
    #[default]
    Repeat,
    /// Its edge texels.
    Clamp,
    /// Its mirror image.
    Mirror,
}

/// The rules for reading a texture. The default is trilinear and repeating.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampler {
    /// Within a level.
    pub filter: Filter,
    /// Takes the place of `filter` where a pixel covers more than a texel. Neither is then bicubic.
    pub(crate) min_filter: Option<Filter>,
    /// Between levels.
    pub mipmap: Mipmap,
    /// Along u and v.
    pub wrap: [Wrap; 2],
    /// The most samples taken along a slanted pixel's footprint, from 1 to 16.
    pub anisotropy: u8,
}

impl Default for Sampler {
    fn default() -> Self {
        Self {
            filter: Filter::Bilinear,
            min_filter: None,
            mipmap: Mipmap::Linear,
            wrap: [Wrap::Repeat; 2],
            anisotropy: 1,
        }
    }
}

/// Which of a mesh's texture coordinates a map follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UvSet {
    /// `uvs`.
    #[default]
    First,
    /// `second_uvs`.
    Second,
}

/// A texture as a surface uses it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    /// The picture.
    pub texture: Texture,
    /// How it is read.
    pub sampler: Sampler,
    /// The coordinates that it follows.
    pub uv_set: UvSet,
    /// Applied to those coordinates first: a scale of 4 repeats the texture four times.
    pub transform: Affine2,
}

impl From<Texture> for Map {
    fn from(texture: Texture) -> Self {
        Self {
            texture,
            sampler: Sampler::default(),
            uv_set: UvSet::First,
            transform: Affine2::IDENTITY,
        }
    }
}

builders! { Sampler {
    with_filter(filter: Filter),
    with_mipmap(mipmap: Mipmap),
    with_wrap(wrap: [Wrap; 2]),
    with_anisotropy(anisotropy: u8),
}}

builders! { Map {
    with_sampler(sampler: Sampler),
    with_uv_set(uv_set: UvSet),
    with_transform(transform: Affine2),
}}
