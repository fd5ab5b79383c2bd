//! Contact shadows. What moves is not in the baked light, and would seem to float. So each moving
//! thing hides some of that light from what is near it, as the ellipsoid in its box would.

use super::points::SurfacePoints;
use super::unproject::Unprojector;
use crate::asset::PrimitiveKind;
use crate::raster::geometry::DeviceView;
use crate::simd::prelude::*;
use crate::simd::{Aabb, Boxes};
use crate::stage::{Instance, Stage};
use glam::{Mat3, Vec3};

/// A shadow ends this many radii from the middle.
const REACH: f32 = 3.0;

/// No axis counts as shorter than this share of the middle one, or a door would shade nothing.
const FLATTEST: f32 = 0.4;

/// A shadow fades in as its thing's radius grows from this many pixels to twice as many.
const FEWEST_PIXELS: f32 = 3.0;

/// Only the largest in the picture have one.
const MOST_SHADOWS: usize = 512;

/// What is hidden is not black: it is the thing itself, in much the same light.
const DARKEST: f32 = 0.75;

/// A ball has about this share of its box's area, and so does a figure.
const FULL: f32 = 0.5;

#[derive(Clone, Copy)]
struct Ellipsoid {
    /// Measured from the eye.
    center: Vec3,
    /// The columns are its axes. The next has their reciprocals.
    axes: Mat3,
    over_axes: Mat3,
    darkness: f32,
    pixels: f32,
    number: u32,
}

/// Those of one view.
#[derive(Default)]
pub(crate) struct ContactShadows {
    ellipsoids: Vec<Ellipsoid>,
    /// How far each one reaches.
    boxes: Vec<Boxes>,
}

impl ContactShadows {
    pub fn gather(&mut self, stage: &Stage, view: &DeviceView, unprojector: &Unprojector) {
        let moving = stage.moving_instances();
        self.ellipsoids.clear();
        self.ellipsoids.reserve(moving.len());
        self.ellipsoids.extend(
            moving.filter_map(|instance| Ellipsoid::of(stage, instance, view, unprojector)),
        );
        if self.ellipsoids.len() > MOST_SHADOWS {
            let larger_first = |a: &Ellipsoid, b: &Ellipsoid| {
                b.pixels.total_cmp(&a.pixels).then(a.number.cmp(&b.number))
            };
            self.ellipsoids
                .select_nth_unstable_by(MOST_SHADOWS, larger_first);
            self.ellipsoids.truncate(MOST_SHADOWS);
        }
        // Products round, so their order must not depend on how the stage came to be.
        self.ellipsoids
            .sort_unstable_by_key(|ellipsoid| ellipsoid.number);

        self.boxes.clear();
        self.boxes.reserve(MOST_SHADOWS / LANES);
        self.boxes
            .resize(self.ellipsoids.len().div_ceil(LANES), Boxes::default());
        for (index, ellipsoid) in self.ellipsoids.iter().enumerate() {
            let half = ellipsoid
                .axes
                .transpose()
                .to_cols_array_2d()
                .map(|row| Vec3::from(row).length());
            let reach = Vec3::from(half) * (REACH * 1.01);
            let bounds = Aabb {
                min: ellipsoid.center - reach,
                max: ellipsoid.center + reach,
            };
            self.boxes[index / LANES].set(index % LANES, bounds);
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.ellipsoids.is_empty()
    }

    #[simd]
    pub(super) fn darken<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        irradiance: &mut [Row3],
    ) {
        if self.is_empty() {
            return;
        }
        let bounds = points.bounds(simd);
        for (row, boxes) in self.boxes.iter().enumerate() {
            for lane in set_bits(boxes.touching(bounds)) {
                if let Some(ellipsoid) = self.ellipsoids.get(row * LANES + lane) {
                    ellipsoid.darken(simd, points, irradiance);
                }
            }
        }
    }
}

impl Ellipsoid {
    /// `None` if its shadow would not be seen.
    fn of(
        stage: &Stage,
        instance: &Instance,
        view: &DeviceView,
        unprojector: &Unprojector,
    ) -> Option<Self> {
        let bounds = instance.geometry.loose_bounds();
        let matrix = Mat3::from(instance.world_from_model.matrix3);
        let center = instance.world_from_model.transform_point3(bounds.center()) - view.origin;
        let scales = Vec3::new(
            matrix.x_axis.length(),
            matrix.y_axis.length(),
            matrix.z_axis.length(),
        );
        let radii = scales * bounds.half_size();
        let longest = radii.max_element();
        let middle = radii.element_sum() - longest - radii.min_element();

        let distance = if unprojector.is_perspective() {
            center.length()
        } else {
            1.0
        };
        let pixels = middle / (distance * unprojector.pixel_size());
        let is_in_view = |plane: &glam::Vec4| {
            plane.dot(center.extend(1.0)) >= -REACH * longest * plane.truncate().length()
        };
        if !(pixels > FEWEST_PIXELS && view.frustum.iter().all(is_in_view)) {
            return None;
        }

        let material = stage.materials.get(instance.material);
        if material.mesh.kind != PrimitiveKind::Triangle {
            return None;
        }
        let surface = &material.surface;
        let body = surface.opacity * (1.0 - surface.clearness(surface.shading));
        let fullness = instance
            .geometry
            .at_rest()
            .fullness()
            .map_or(1.0, |fullness| (fullness / FULL).min(1.0));
        let thickened = radii.max(Vec3::splat(middle * FLATTEST));
        // A flat thing that has been thickened must not shade what it lies on as a cushion would.
        let thinness = (radii.min_element() / thickened.min_element()).max(0.5);
        let axes = matrix * Mat3::from_diagonal(thickened / scales);
        let over_axes = axes.inverse().transpose();
        let fade = (pixels / FEWEST_PIXELS - 1.0).min(1.0);
        over_axes.is_finite().then_some(Self {
            center,
            axes,
            over_axes,
            darkness: DARKEST * (body * fullness * thinness * fade).clamp(0.0, 1.0),
            pixels,
            number: instance.number,
        })
    }

    /// In the space in which it is a unit ball, it hides cos θ / d² of a surface's view (Quílez,
    /// "Sphere ambient occlusion").
    #[inline(always)]
    fn darken<S: Lanes>(&self, simd: S, points: &SurfacePoints, irradiance: &mut [Row3]) {
        for (row, light) in irradiance.iter_mut().enumerate() {
            let offset = Vec3s::splat(simd, self.center) - Vec3s::load(simd, &points.position[row]);
            let to_center = offset.along_columns(&self.over_axes);
            let distance_squared = to_center.length_squared();
            if !distance_squared.simd_lt(REACH * REACH).any_true() {
                continue;
            }
            let normal = Vec3s::load(simd, &points.unbent_normals()[row]).along_columns(&self.axes);
            let cosine = saturate(
                normal.dot(to_center) / (normal.length_squared() * distance_squared).sqrt(),
            );
            let window = saturate(1.0 - distance_squared * (1.0 / (REACH * REACH)));
            // What is deep inside is in a hollow of the thing, and may be a whole room.
            let outwardness = saturate(distance_squared * 2.0 - 0.5);
            let hidden = cosine / at_least(distance_squared, 1.0) * window * outwardness;
            (Vec3s::load(simd, light) * (1.0 - at_most(hidden * 1.25, 1.0) * self.darkness))
                .store(light);
        }
    }
}
