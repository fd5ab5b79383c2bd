//! What a visibility pass leaves behind.

use super::buffer::VisibilityBuffer;
use super::drawn::DrawnTriangles;
use super::fragments::{AttributePlanes, FragmentLists};
use crate::raster::geometry::ScreenNode;
use crate::raster::rect::Rect;
use crate::raster::settings::Samples;
use crate::raster::stats::Throughput;
use crate::simd::prelude::*;

/// All that shading needs to know of a tile's geometry.
#[derive(Default)]
pub(crate) struct TileVisibility {
    /// The tile's pixels within the viewport.
    pub rect: Rect,
    pub buffer: VisibilityBuffer,
    /// What the buffer's ids lead to: each triangle's origin, and its attributes.
    pub triangles: DrawnTriangles,
    pub planes: AttributePlanes,
    /// Transparent fragments that were not hidden when they were drawn.
    pub transparent: FragmentLists,
    pub throughput: Throughput,
    /// How many primitives were clipped.
    pub clipped: u64,
}

impl TileVisibility {
    pub(super) fn clear<S: Lanes>(&mut self, simd: S, rect: Rect, samples: Samples) {
        self.rect = rect;
        self.buffer.clear(simd, rect.size(), samples);
        self.triangles.clear();
        self.transparent.clear();
        self.throughput = Throughput::default();
        self.clipped = 0;
    }

    /// Whether what is already drawn hides all of a node that lies in this tile.
    #[simd]
    pub(super) fn hides<S: Lanes>(&self, simd: S, node: &ScreenNode) -> bool {
        let in_tile = node.rect.intersect(self.rect).relative_to(self.rect.min);
        self.buffer.hides(simd, in_tile, node.nearest)
    }
}
