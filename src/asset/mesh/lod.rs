//! Choosing among a mesh's levels of detail, meshlet by meshlet (Karis, Stubbe and Wihlidal, "A deep
//! dive into Nanite virtualized geometry", 2021).
//!
//! Neighbouring meshlets form a *group*, which is simplified as one, with its border locked, and cut into
//! new meshlets. So a meshlet has two errors: its own, and its *parent's*, which is that of what its
//! group became. It is drawn if the first is too small to see and the second is not. All the meshlets on
//! either side of such a step test the very same numbers, so they change together, and leave no crack.

use crate::simd::prelude::*;
use glam::{Mat4, Vec2, Vec3, Vec4};
use std::ops::Range;

/// How far a simplified group may be from the true surface, and a ball that holds it. Both grow from each
/// level to the next, so that a coarser group never seems the more exact.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct GroupError {
    pub center: Vec3,
    pub radius: f32,
    pub error: f32,
}

/// A meshlet's place among the groups, by their indices.
#[derive(Clone, Copy)]
pub(super) struct Lineage {
    /// The group that it was simplified from. One of the true mesh has none.
    pub source: Option<usize>,
    /// The group that it is a member of.
    pub parent: usize,
}

impl Lineage {
    /// Its own error, and its parent's.
    pub fn errors(self, groups: &[GroupError]) -> [GroupError; 2] {
        let parent = groups[self.parent];
        let exact = GroupError {
            error: 0.0,
            ..parent
        };
        [self.source.map_or(exact, |group| groups[group]), parent]
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct GroupErrors {
    center: Row3,
    radius: Row,
    error: Row,
}

/// The errors of all the meshlets of a hierarchy, which are in order of their parents' errors.
#[derive(Clone, Debug)]
pub(crate) struct LodErrors {
    own: Vec<GroupErrors>,
    parent: Vec<GroupErrors>,
    /// For each row, the greatest parent's error up to it, and the least own error from it on.
    greatest_so_far: Vec<f32>,
    least_to_come: Vec<f32>,
    /// A ball that holds all the others.
    center: Vec3,
    radius: f32,
}

/// How much error one view allows, at each place of one instance.
#[derive(Clone, Copy)]
pub(crate) struct LodTolerance {
    /// At a point p, it allows (p, 1) · `plane`, in the model's units.
    plane: Vec4,
    /// By how much that can change within a unit of distance.
    slope: f32,
}

impl LodTolerance {
    /// A point that moves by d moves on the screen by (row − x × w_row) · d / W, where x is its place from
    /// the screen's middle. That is greatest at the screen's edges.
    pub fn new(device_from_model: &Mat4, half_size: Vec2, pixels: f32) -> Self {
        let w_row = device_from_model.row(3);
        let mut greatest = 0f32;
        for axis in 0..2 {
            let row = device_from_model.row(axis).truncate();
            let at_edge = w_row.truncate() * half_size[axis];
            greatest = greatest
                .max((row - at_edge).length())
                .max((row + at_edge).length());
        }
        let plane = w_row * (pixels / greatest);
        Self {
            plane,
            slope: plane.truncate().length(),
        }
    }

    /// The lanes whose error is too small to see anywhere in their ball. An error of 0 always is.
    #[inline(always)]
    fn hides<S: Lanes>(&self, simd: S, groups: &GroupErrors) -> u16 {
        let at_center = Vec3s::load(simd, &groups.center).dot_affine(self.plane);
        let least = at_center - groups.radius.load(simd) * self.slope;
        bits(groups.error.load(simd).simd_le(at_least(least, 0.0)))
    }
}

impl LodErrors {
    /// Each meshlet's own error, and its parent's.
    pub(super) fn new(meshlets: &[[GroupError; 2]], center: Vec3) -> Self {
        let mut errors = Self {
            own: Vec::new(),
            parent: Vec::new(),
            greatest_so_far: Vec::new(),
            least_to_come: Vec::new(),
            center,
            radius: 0.0,
        };
        for row in meshlets.chunks(LANES) {
            let [own, parent] =
                [0, 1].map(|side| GroupErrors::new(row.iter().map(|pair| pair[side])));
            errors.own.push(own);
            errors.parent.push(parent);
            errors.greatest_so_far.push(row[row.len() - 1][1].error);
            let least = row
                .iter()
                .map(|[own, _]| own.error)
                .fold(f32::INFINITY, f32::min);
            errors.least_to_come.push(least);
        }
        for row in (1..errors.least_to_come.len()).rev() {
            errors.least_to_come[row - 1] =
                errors.least_to_come[row - 1].min(errors.least_to_come[row]);
        }
        for group in meshlets.as_flattened() {
            // The margin is for rounding, since `rows` must never leave out what `chosen` would take.
            let reach = (group.center.distance(center) + group.radius) * 1.01;
            errors.radius = errors.radius.max(reach);
        }
        errors
    }

    /// The rows that may have a chosen meshlet. For a distant instance they are few, however large its mesh.
    #[inline]
    pub fn rows(&self, tolerance: &LodTolerance) -> Range<usize> {
        let at_center = tolerance.plane.dot(self.center.extend(1.0));
        let spread = self.radius * tolerance.slope + at_center.abs() * 1e-4;
        let least = (at_center - spread).max(0.0);
        let most = (at_center + spread).max(0.0);
        let first = self
            .greatest_so_far
            .partition_point(|&error| error <= least);
        first..self.least_to_come.partition_point(|&error| error <= most)
    }

    /// The meshlets of a row that are to be drawn.
    #[inline(always)]
    pub fn chosen<S: Lanes>(&self, simd: S, row: usize, tolerance: &LodTolerance) -> u16 {
        tolerance.hides(simd, &self.own[row]) & !tolerance.hides(simd, &self.parent[row])
    }
}

impl GroupErrors {
    fn new(groups: impl Iterator<Item = GroupError>) -> Self {
        let mut row = Self::default();
        for (lane, group) in groups.enumerate() {
            Row::set_vec3(&mut row.center, lane, group.center);
            row.radius.0[lane] = group.radius;
            row.error.0[lane] = group.error;
        }
        row
    }
}
