//! From a pixel and its depth back to a point in space.

use super::Batch;
use crate::raster::geometry::device_from_world;
use crate::simd::prelude::*;
use crate::view::View;
use glam::{DVec3, IVec2, Vec2, Vec3};

/// The sky behind a parallel view, whose rays all point one way, is shown as through a lens this wide.
const PARALLEL_SKY_HALF_TANGENT: f32 = 0.577;

/// The projector through each pixel, in space measured from the eye.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Optics {
    /// The point at distance 1 behind pixel (x, y) is x·`right` + y·`down` + `first`.
    right: Vec3,
    down: Vec3,
    first: Vec3,
    /// How a parallel view's points move for each unit of distance; `None` in a perspective.
    parallel: Option<Vec3>,
    pub near: f32,
    pub far: f32,
    half_size: Vec2,
}

impl Optics {
    pub fn new(view: &View, size: IVec2) -> Self {
        let (world_from_device, eye) = (
            device_from_world(view, size).inverse(),
            view.eye().as_vec3().as_dvec3(),
        );
        let (near, far) = view.near_and_far();
        let point = |x: f64, y: f64, depth: f64| {
            world_from_device
                .project_point3((glam::dvec2(x, y) + 0.5 - size.as_dvec2() / 2.0).extend(depth))
                - view.eye()
        };
        let at_unit_distance = |x: f64, y: f64| -> DVec3 {
            point(x, y, 0.0).lerp(point(x, y, 1.0), (far - 1.0) / (far - near))
        };
        let first = at_unit_distance(0.0, 0.0);
        let parallel = (!view.is_perspective())
            .then(|| ((point(0.0, 0.0, 0.0) - point(0.0, 0.0, 1.0)) / (far - near)).as_vec3());
        Self {
            right: (at_unit_distance(1.0, 0.0) - first).as_vec3(),
            down: (at_unit_distance(0.0, 1.0) - first).as_vec3(),
            first: (first
                + if parallel.is_some() {
                    view.eye() - eye
                } else {
                    DVec3::ZERO
                })
            .as_vec3(),
            parallel,
            near: near as f32,
            far: far as f32,
            half_size: size.as_vec2() / 2.0,
        }
    }

    pub fn is_perspective(&self) -> bool {
        self.parallel.is_none()
    }

    /// The size of a pixel at distance 1.
    pub fn pixel_size(&self) -> f32 {
        self.down.length()
    }

    /// About how many radians of sky a pixel shows.
    pub fn pixel_angle(&self) -> f32 {
        if self.is_perspective() {
            self.pixel_size()
        } else {
            PARALLEL_SKY_HALF_TANGENT / self.half_size.y
        }
    }

    /// The distance along the view axis. In a perspective, depth is α + β / distance.
    #[inline(always)]
    pub fn distance<S: Lanes>(&self, depth: Floats<S>) -> Floats<S> {
        match self.parallel {
            None => {
                (at_least(depth, 0.0) * (1.0 / self.near - 1.0 / self.far) + 1.0 / self.far).recip()
            }
            Some(_) => depth * (self.near - self.far) + self.far,
        }
    }

    #[inline(always)]
    fn ray<S: Lanes>(&self, simd: S, batch: &Batch, row: usize, tile: Vec2) -> Vec3s<S> {
        let (x, y) = (batch.x[row].load(simd), batch.y[row].load(simd));
        Vec3s::splat(simd, self.right) * x
            + Vec3s::splat(simd, self.down) * y
            + (self.first + self.right * tile.x + self.down * tile.y)
    }
}

impl Batch {
    #[simd]
    pub(super) fn find_positions<S: Lanes>(&mut self, simd: S, optics: &Optics, tile: Vec2) {
        for row in 0..self.rows() {
            let (ray, distance) = (
                optics.ray(simd, self, row, tile),
                optics.distance(self.depth[row].load(simd)),
            );
            match optics.parallel {
                None => ray * distance,
                Some(direction) => ray + Vec3s::splat(simd, direction) * (distance - 1.0),
            }
            .store(&mut self.position[row]);
        }
    }

    #[simd]
    pub(super) fn find_view_directions<S: Lanes>(&mut self, simd: S, optics: &Optics, tile: Vec2) {
        for row in 0..self.rows() {
            let away = match optics.parallel {
                None => optics.ray(simd, self, row, tile),
                Some(direction) => Vec3s::splat(simd, direction),
            };
            (away * Vec3::NEG_ONE)
                .normalize()
                .store(&mut self.to_eye[row]);
        }
    }

    pub(super) fn find_sky_directions<S: Lanes>(&mut self, simd: S, optics: &Optics, tile: Vec2) {
        let mut lens = *optics;
        if let Some(direction) = lens.parallel.take() {
            (lens.right, lens.down) = (
                optics.right.normalize() * optics.pixel_angle(),
                optics.down.normalize() * optics.pixel_angle(),
            );
            lens.first =
                direction - lens.right * optics.half_size.x - lens.down * optics.half_size.y;
        }
        self.find_view_directions(simd, &lens, tile);
    }
}
