//! The frames that carry an Extrusion's cross-section along its spine.
//!
//! The standard calls them spine-aligned cross-section planes. Each is a discrete Frenet frame: y
//! is the tangent, and z the binormal, square to the plane in which the spine bends there. A
//! straight stretch has no binormal, and keeps the last one.

use glam::{Mat3, Quat, Vec3};
use std::f32::consts::PI;

/// Below this sine of the angle between two segments, the spine counts as straight.
const LEAST_BEND: f32 = 1e-5;

/// How many points there are before a closed outline repeats its first; all, for an open one.
pub(super) fn period<T: PartialEq>(points: &[T]) -> usize {
    let is_closed = points.len() > 2 && points.first() == points.last();
    if is_closed {
        points.len() - 1
    } else {
        points.len()
    }
}

/// One frame for each point of the spine. Coincident points share theirs.
pub(super) fn frames_along(spine: &[Vec3]) -> Vec<Mat3> {
    let distinct_frames = Path::new(spine).frames();
    let mut frames = Vec::with_capacity(spine.len());
    for (index, coincident) in spine.chunk_by(Vec3::eq).enumerate() {
        let frame = distinct_frames[index % distinct_frames.len()];
        frames.extend(std::iter::repeat_n(frame, coincident.len()));
    }
    frames
}

/// A spine with no point repeated.
struct Path {
    points: Vec<Vec3>,
    is_closed: bool,
}

impl Path {
    fn new(spine: &[Vec3]) -> Self {
        let mut points = spine.to_vec();
        points.dedup();
        let count = period(&points);
        let is_closed = count < points.len();
        points.truncate(count);
        Self { points, is_closed }
    }

    fn frames(&self) -> Vec<Mat3> {
        let indices = 0..self.points.len();
        let Some(mut z) = indices.clone().find_map(|index| self.binormal(index)) else {
            return indices
                .map(|index| straight_frame(self.tangent(index)))
                .collect();
        };
        let mut frames = Vec::new();
        for index in indices {
            // Where the spine bends the other way the binormal flips, which would twist the tube.
            if let Some(binormal) = self.binormal(index) {
                z = if binormal.dot(z) < 0.0 {
                    -binormal
                } else {
                    binormal
                };
            }
            let y = self.tangent(index);
            frames.push(Mat3::from_cols(y.cross(z), y, z));
        }
        frames
    }

    /// At an open end, the point itself.
    fn before(&self, index: usize) -> Vec3 {
        if index == 0 && self.is_closed {
            return self.points[self.points.len() - 1];
        }
        self.points[index.saturating_sub(1)]
    }

    /// At an open end, the point itself.
    fn after(&self, index: usize) -> Vec3 {
        match self.points.get(index + 1) {
            Some(&next) => next,
            None if self.is_closed => self.points[0],
            None => self.points[index],
        }
    }

    /// Where the spine doubles back on itself, the way in which it arrived.
    fn tangent(&self, index: usize) -> Vec3 {
        let before = self.before(index);
        let arriving = (self.points[index] - before).normalize_or(Vec3::Y);
        (self.after(index) - before).normalize_or(arriving)
    }

    /// `None` where the spine is straight.
    fn binormal(&self, index: usize) -> Option<Vec3> {
        let here = self.points[index];
        let forwards = (self.after(index) - here).normalize_or_zero();
        let backwards = (self.before(index) - here).normalize_or_zero();
        let across = forwards.cross(backwards);
        if across.length() > LEAST_BEND {
            Some(across.normalize())
        } else {
            None
        }
    }
}

/// For a spine that never bends: the shortest turn from +Y to its direction.
fn straight_frame(tangent: Vec3) -> Mat3 {
    if tangent == Vec3::NEG_Y {
        return Mat3::from_quat(Quat::from_rotation_x(PI));
    }
    Mat3::from_quat(Quat::from_rotation_arc(Vec3::Y, tangent))
}
