//! Polygons and their corners.

use glam::{Vec2, Vec3, Vec4};
use std::ops::Range;

/// A vertex as one polygon sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Corner {
    /// Which of the file's positions it is at. Only corners with the same index are smoothed
    /// together or welded, however close others may lie.
    pub position_index: u32,
    pub position: Vec3,
    pub normal: Option<Vec3>,
    pub uv: Option<Vec2>,
    pub color: Option<Vec4>,
}

pub(super) struct Polygon {
    /// Indices into the list of all corners.
    pub corners: Range<usize>,
    /// 0 for a flat polygon.
    pub smoothing_group: u32,
}

impl Polygon {
    pub fn is_smoothed(&self, crease_angle: f32) -> bool {
        self.smoothing_group != 0 && crease_angle > 0.0
    }
}
