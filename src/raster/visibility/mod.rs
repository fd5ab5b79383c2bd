//! The visibility pass: finding the nearest opaque triangle at each sample of a tile, and listing
//! the transparent ones in front of it. Nothing is shaded here.
//!
//! The result is a *visibility buffer* (Burns and Hunt, 2013): a depth and a triangle id for each
//! sample. From the top down:
//!
//! - `pass` takes the tile's nodes nearest first, and opens those that are not hidden.
//! - `draw` takes each packet of triangles through the steps below.
//! - `rasterize/` finds which samples the triangles cover, and at what depth.
//! - `depth_test` keeps the nearest. Masked triangles go through `alpha_test` first, and blended
//!   ones are only listed, by `collect`.
//! - `fragments/` turns the covered samples into full rows of interpolated attributes, for the
//!   alpha test here and for shading later.

mod alpha_test;
mod buffer;
mod collect;
mod context;
mod depth_test;
mod draw;
mod drawn;
pub(crate) mod fragments;
mod pass;
mod queue;
mod rasterize;
mod tile;
mod triangle_id;

pub(crate) use buffer::SampleBuffer;
pub(crate) use context::{Casters, DrawState, DrawStates, Opacity, PassContext, Purpose};
pub(crate) use drawn::{DrawnTriangle, Rank};
pub(crate) use pass::VisibilityPass;
pub(crate) use tile::TileVisibility;
pub(crate) use triangle_id::TriangleId;
