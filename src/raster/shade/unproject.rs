//! From a pixel and its depth back to a point in space. That is cheaper than interpolating
//! positions, and needs no plane for them.

use crate::raster::geometry::device_from_world;
use crate::raster::visibility::fragments::Batch;
use crate::simd::prelude::*;
use crate::view::View;
use glam::{DVec2, IVec2, Mat3, Vec2, Vec3};

/// The sky behind a parallel view, whose rays all point one way, is shown as through a lens of 60°.
const PARALLEL_SKY_HALF_TANGENT: f32 = 0.577;

/// The ray through each pixel of a view, in its local space.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Unprojector {
    /// The point at distance 1 behind pixel (x, y) is `first + x × right + y × down`.
    first: Vec3,
    right: Vec3,
    down: Vec3,
    /// How a parallel view's points move for each unit of distance; `None` in a perspective.
    pub parallel: Option<Vec3>,
    pub near: f32,
    pub far: f32,
    half_size: Vec2,
}

impl Unprojector {
    pub fn new(view: &View, size: IVec2) -> Self {
        let world_from_device = device_from_world(view, size).inverse();
        let (near, far) = view.near_and_far();
        let from_eye = |pixel: DVec2, depth: f64| {
            let device = (pixel + 0.5 - size.as_dvec2() / 2.0).extend(depth);
            world_from_device.project_point3(device) - view.eye()
        };
        let at_distance_1 = |pixel: DVec2| {
            from_eye(pixel, 0.0).lerp(from_eye(pixel, 1.0), (far - 1.0) / (far - near))
        };

        let first = at_distance_1(DVec2::ZERO);
        let mut unprojector = Self {
            first: first.as_vec3(),
            right: (at_distance_1(DVec2::X) - first).as_vec3(),
            down: (at_distance_1(DVec2::Y) - first).as_vec3(),
            parallel: None,
            near: near as f32,
            far: far as f32,
            half_size: size.as_vec2() / 2.0,
        };
        if !view.is_perspective() {
            let front_to_back = from_eye(DVec2::ZERO, 0.0) - from_eye(DVec2::ZERO, 1.0);
            unprojector.parallel = Some((front_to_back / (far - near)).as_vec3());
            // Here `first` is a place, not a direction, and local space starts at the rounded eye.
            let rounding = view.eye() - view.eye().as_vec3().as_dvec3();
            unprojector.first = (first + rounding).as_vec3();
        }
        unprojector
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

    /// The distance along the view axis. Depth is linear in that for a parallel view, and in its
    /// reciprocal for a perspective.
    #[inline(always)]
    pub fn distance<S: Lanes>(&self, depth: Floats<S>) -> Floats<S> {
        match self.parallel {
            None => {
                (at_least(depth, 0.0) * (1.0 / self.near - 1.0 / self.far) + 1.0 / self.far).recip()
            }
            Some(_) => depth * (self.near - self.far) + self.far,
        }
    }

    /// The same rays, for pixels that are counted from `origin`.
    pub(super) fn counted_from(&self, origin: Vec2) -> Self {
        Self {
            first: self.first + self.right * origin.x + self.down * origin.y,
            ..*self
        }
    }

    pub(super) fn inverse(&self) -> Projector {
        let third_axis = self.parallel.unwrap_or(self.first);
        Projector {
            rows: Mat3::from_cols(self.right, self.down, third_axis)
                .inverse()
                .transpose(),
            parallel_origin: self.parallel.map(|_| self.first),
        }
    }

    /// A point of each fragment's ray, and its direction, of any length.
    #[inline(always)]
    pub(super) fn ray<S: Lanes>(&self, simd: S, batch: &Batch, row: usize) -> [Vec3s<S>; 2] {
        let at_distance_1 = self.at_distance_1(simd, batch, row);
        match self.parallel {
            None => [Vec3s::splat(simd, Vec3::ZERO), at_distance_1],
            Some(forward) => [at_distance_1, Vec3s::splat(simd, forward)],
        }
    }

    /// The perspective through which the sky is seen.
    pub(super) fn for_sky(&self) -> Self {
        let Some(forward) = self.parallel else {
            return *self;
        };
        let right = self.right.normalize() * self.pixel_angle();
        let down = self.down.normalize() * self.pixel_angle();
        Self {
            first: forward - right * self.half_size.x - down * self.half_size.y,
            right,
            down,
            parallel: None,
            ..*self
        }
    }

    /// Where each fragment is.
    #[simd]
    pub(super) fn positions<S: Lanes>(
        &self,
        simd: S,
        batch: &Batch,
        depths: &PerRow<Row>,
        positions: &mut PerRow<Row3>,
    ) {
        for row in 0..batch.rows() {
            let at_distance_1 = self.at_distance_1(simd, batch, row);
            let distance = self.distance(depths[row].load(simd));
            let position = match self.parallel {
                None => at_distance_1 * distance,
                Some(forward) => at_distance_1 + Vec3s::splat(simd, forward) * (distance - 1.0),
            };
            position.store(&mut positions[row]);
        }
    }

    /// The unit direction of each fragment's ray, times `sign`: with −1, towards the eye.
    #[simd]
    pub(super) fn directions<S: Lanes>(
        &self,
        simd: S,
        batch: &Batch,
        sign: f32,
        directions: &mut PerRow<Row3>,
    ) {
        for row in 0..batch.rows() {
            let away = match self.parallel {
                None => self.at_distance_1(simd, batch, row),
                Some(forward) => Vec3s::splat(simd, forward),
            };
            (away * splat(simd, sign))
                .normalize()
                .store(&mut directions[row]);
        }
    }

    #[inline(always)]
    fn at_distance_1<S: Lanes>(&self, simd: S, batch: &Batch, row: usize) -> Vec3s<S> {
        let x = batch.x.row(row).load(simd);
        let y = batch.y.row(row).load(simd);
        Vec3s::splat(simd, self.right) * x + Vec3s::splat(simd, self.down) * y + self.first
    }
}

/// From points of a view's local space to its pixels.
pub(super) struct Projector {
    /// Each column, dotted with a point, gives one of x, y and the distance. In a perspective the
    /// first two come multiplied by the third.
    rows: Mat3,
    parallel_origin: Option<Vec3>,
}

impl Projector {
    #[inline(always)]
    pub fn pixels<S: Lanes>(&self, point: Vec3s<S>) -> [Floats<S>; 2] {
        let scaled = match self.parallel_origin {
            Some(origin) => point - origin,
            None => point * at_least(point.along(self.rows.z_axis), f32::MIN_POSITIVE).recip(),
        };
        [
            scaled.along(self.rows.x_axis),
            scaled.along(self.rows.y_axis),
        ]
    }
}
