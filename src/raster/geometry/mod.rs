//! From instances to triangles on the screen: cull, clip, set up and bin.
//!
//! The scene is a tree of groups, instances, clusters and triangles. A node that is small on the screen goes
//! into its tiles' bins *unopened*, and a tile opens it only if nothing drawn there hides it. A node that is
//! large is opened once, here, so that no two tiles repeat much work.

mod bin;
mod boxes;
mod clip;
mod cull;
mod expand;
mod packet;
mod projector;
mod rect;
mod setup;

pub(crate) use crate::simd::Boxes;
pub(crate) use bin::{Bins, Content, Item};
pub(crate) use boxes::Cones;
pub(crate) use clip::needs_clipping;
pub(crate) use cull::{Visible, visible_clusters, visible_members};
pub(crate) use packet::{
    Cross, Packet, SUBPIXELS, ScreenTriangle, ScreenVertex, Triangles, pixel_span,
};
pub(crate) use projector::{Placed, Projector, device_from_world};
pub(crate) use rect::{Rect, TILE_SIZE, TileGrid};
pub(crate) use setup::{Scissor, set_up_cluster};

/// Room reserved for a frame's lists, so that a steady frame allocates nothing. Untouched pages cost nothing.
pub(crate) fn roomy<T>(capacity: usize) -> Vec<T> {
    Vec::with_capacity(capacity)
}
