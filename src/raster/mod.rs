//! Triangles to pixels, with no ECS. All SIMD lives here.
//!
//! A [`Renderer`] draws a [`Stage`] into a [`Frame`]. The folders are the steps, in order:
//!
//! 1. `geometry`: cull instances and clusters, clip, and bin what is left into tiles.
//! 2. `cover`: find each sample's nearest triangle, one tile at a time.
//! 3. `shade`: colour each visible pixel once, with `texture`, `sky` and `shadow`.
//! 4. `tile`: blend what is transparent, resolve the samples, and encode.
//!
//! ```
//! use std::sync::Arc;
//! use veduta::glam::{Affine3A, UVec2, Vec3};
//! use veduta::raster::{Frame, Geometry, Renderer, Settings, Shape, Shot, Stage, Surface};
//! use veduta::view::{Lens, Subject};
//!
//! let mut stage = Stage::default();
//! let cube = Arc::new(Geometry::new(Shape::CUBE.mesh())?);
//! stage.insert(cube, Arc::new(Surface::default()), Affine3A::from_translation(Vec3::NEG_Z * 3.0));
//!
//! let view = Lens::default().view(&Affine3A::IDENTITY, 1.0, &Subject::default())?;
//! let mut frame = Frame::new(UVec2::splat(64))?;
//! Renderer::default().render(&mut stage, &Settings::default(), &[Shot::new(view)], &mut frame);
//! assert_eq!(frame.pixel(32, 32), [124, 124, 124, 255]); // White under ambient light of 0.2.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Indexing several arrays by one counter is the plainest way to write a kernel, and unrolls reliably.
#![allow(clippy::needless_range_loop)]

pub(crate) mod color;
mod cover;
mod frame;
mod geometry;
mod light;
mod mesh;
mod probe;
mod renderer;
mod settings;
mod shade;
mod shadow;
mod sky;
mod stage;
mod stats;
mod surface;
mod texture;
mod tile;

pub use crate::simd::{SimdLevel, UnsupportedSimd};
pub use color::srgb;
pub use frame::{Frame, FrameSizeError, MAX_PICTURE_SIDE};
pub use light::{Falloff, LightKind, LightSource};
pub(crate) use mesh::PrimitiveKind;
pub use mesh::{Geometry, MeshData, MeshError, Shape, Topology};
pub(crate) use probe::{Explanation, Verdict};
pub use renderer::{Renderer, Shot};
pub use settings::{DebugView, Fog, Rasterizer, Samples, Settings, Tonemap};
pub use shade::{Fragment, SurfaceShader};
pub use sky::{Sky, SkyError};
#[cfg(feature = "window")]
pub(crate) use stage::Revision;
pub use stage::{InstanceId, Stage};
pub(crate) use stats::{Counters, Phase};
pub use surface::{Shading, Surface};
pub(crate) use texture::Encoding;
pub use texture::{
    Filter, MAX_TEXTURE_SIDE, Map, Mipmap, Sampler, Texture, TextureError, UvSet, Wrap,
};
