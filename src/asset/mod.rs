//! What there is to draw, as plain data: meshes, textures, surfaces, skies, lights, animation and
//! baked light.
//!
//! Importers build these and the renderer reads them. Each is prepared once, into the layout that
//! the kernels want, but nothing here draws.

// Indexing several arrays by one counter is the plainest way to write them side by side.
#![allow(clippy::needless_range_loop)]

pub(crate) mod animation;
pub(crate) mod baked;
pub(crate) mod color;
mod light;
pub(crate) mod mesh;
mod shader;
pub(crate) mod sky;
mod surface;
mod surface_builders;
pub(crate) mod texture;

pub(crate) use color::Encoding;
pub use color::srgb;
pub use light::{Falloff, LightKind, LightSource};
pub(crate) use light::{LightScope, SpotCone};
pub(crate) use mesh::PrimitiveKind;
pub use mesh::{Geometry, MeshData, MeshError, Shape, Topology};
pub use shader::{Fragment, SurfaceShader};
pub use sky::{Sky, SkyError};
pub use surface::{Shading, Surface};
pub use texture::{
    Filter, MAX_TEXTURE_SIDE, Map, Mipmap, Sampler, Texture, TextureError, UvSet, Wrap,
};
