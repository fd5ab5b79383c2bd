//! Triangles to pixels, with no ECS. A [`Renderer`] draws a [`Stage`] into a [`Frame`].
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

// The folders are the pipeline's steps, in order. docs/architecture.md walks through them.
//
//   geometry/    cull, clip, and bin what is left into tiles
//   visibility/  find each sample's nearest triangle, one tile at a time
//   shadow/      draw and read shadow maps, when shading asks
//   shade/       colour each visible pixel once
//   blend/       lay what is transparent over that
//   post/        turn linear light into bytes
//
// tile.rs runs the last five for one tile, and renderer.rs runs a frame. Where a step must see
// beyond its tile, as glass and bloom must, whole_view.rs runs the tiles instead.
//
// Lists are made with room for a heavy frame, so that a steady one allocates nothing. Memory that
// is never touched costs nothing.

// Indexing several arrays by one counter is the plainest way to write a kernel, and unrolls reliably.
#![allow(clippy::needless_range_loop)]

mod behind_glass;
mod blend;
mod canvas;
mod color_buffer;
mod frame;
mod geometry;
mod kept;
mod post;
mod probe;
mod pyramid;
mod rect;
mod renderer;
mod settings;
mod shade;
mod shadow;
mod stats;
mod tile;
mod tiling;
mod view_pass;
mod visibility;
mod whole_view;
mod workers;

pub use frame::{Frame, FrameSizeError, MAX_PICTURE_SIDE};
pub use post::{LightPicture, PostEffect};
pub(crate) use probe::{Explanation, Verdict};
pub use renderer::Renderer;
pub(crate) use settings::FogCurve;
pub use settings::{DebugView, Fog, Rasterizer, Samples, Settings, Tonemap};
pub(crate) use stats::{Counters, Phase, PhaseSpan};
pub use view_pass::Shot;

// All that a program needs to draw without the ECS is public here.
pub use crate::asset::{
    Falloff, Filter, Fragment, Geometry, LightKind, LightSource, MAX_TEXTURE_SIDE, Map, MeshData,
    MeshError, Mipmap, Sampler, Shading, Shape, Sky, SkyError, Surface, SurfaceShader, Texture,
    TextureError, Topology, UvSet, Wrap, srgb,
};
pub use crate::simd::{SimdLevel, UnsupportedSimd};
pub use crate::stage::{InstanceId, Stage};
