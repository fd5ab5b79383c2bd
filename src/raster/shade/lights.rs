//! Directional, point and spot lights: which a view needs, and what arrives from each.

use super::points::SurfacePoints;
use crate::asset::{Falloff, LightKind, LightSource, SpotCone};
use crate::raster::geometry::{DeviceView, ScreenBounds};
use crate::raster::rect::Rect;
use crate::simd::prelude::*;
use crate::simd::{Aabb, Boxes, acos};
use arrayvec::ArrayVec;
use glam::{Affine3A, Vec3};

/// What arrives from one light at a batch's points.
#[derive(Default)]
pub(super) struct IncidentLight {
    /// For each row, the lanes that face the light and get some of it. In a row with none, the
    /// other fields mean nothing.
    pub lit: PerRow<u16>,
    /// Of unit length.
    pub to_light: PerRow<Row3>,
    /// What distance, cone and shadow multiply the light by.
    pub attenuation: PerRow<Row>,
}

impl IncidentLight {
    /// The rows in which any lane is lit.
    #[inline(always)]
    pub fn lit_rows(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        rows_with_lanes(&self.lit)
    }
}

/// A light as one view sees it, in its local space.
pub(crate) struct ViewLight {
    /// Its index among the stage's lights.
    pub(super) index: usize,
    pub(super) source: LightSource,
    pub(super) radiance: Vec3,
    cone: Option<SpotCone>,
    /// 0 if it has no range.
    over_range_squared: f32,
    pub(super) position: Vec3,
    /// Its local +Z: against the way that it shines.
    pub(super) backwards: Vec3,
    pub(super) reach: f32,
    /// The pixels that it can light.
    pub rect: Rect,
}

impl ViewLight {
    /// `None` if the light cannot reach the view.
    #[simd]
    pub fn new<S: Lanes>(
        simd: S,
        index: usize,
        source: &LightSource,
        pose: &Affine3A,
        view: &DeviceView,
    ) -> Option<Self> {
        let position = Vec3::from(pose.translation);
        let reach = source.reach();
        if reach <= 0.0 || reach.is_nan() {
            return None;
        }
        let mut rect = view.viewport();
        if source.kind != LightKind::Directional {
            let mut boxes = Boxes::default();
            boxes.set(
                0,
                Aabb {
                    min: position - reach,
                    max: position + reach,
                },
            );
            let in_frustum = boxes.against(simd, view.origin, &view.frustum);
            let on_screen = ScreenBounds::of_world_boxes(simd, &boxes, view, rect);
            if in_frustum.touching & on_screen.touching == 0 {
                return None;
            }
            rect = on_screen.rect(0);
        }
        Some(Self {
            index,
            source: *source,
            radiance: source.radiance(),
            cone: source.cone(),
            over_range_squared: source.range.map_or(0.0, |range| 1.0 / (range * range)),
            position: position - view.origin,
            backwards: Vec3::from(pose.z_axis).normalize_or_zero(),
            reach,
            rect,
        })
    }

    /// Whether what it gives depends on where a surface is.
    pub fn needs_position(&self) -> bool {
        !self.is_sun() || self.source.shadows
    }

    pub fn casts_shadows(&self) -> bool {
        self.source.shadows
    }

    pub(super) fn is_sun(&self) -> bool {
        self.source.kind == LightKind::Directional
    }

    /// Finds what arrives at the points, before shadows.
    pub(super) fn illuminate<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        incident: &mut IncidentLight,
    ) {
        incident.lit.fill(0);
        if self.is_sun() {
            self.illuminate_in_parallel(simd, points, incident);
        } else {
            self.illuminate_from_position(simd, points, incident);
        }
    }

    #[simd]
    fn illuminate_in_parallel<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        incident: &mut IncidentLight,
    ) {
        for row in points.rows() {
            let n_dot_l = Vec3s::load(simd, &points.normal[row]).along(self.backwards);
            incident.lit[row] = bits(n_dot_l.simd_gt(0.0));
            Vec3s::splat(simd, self.backwards).store(&mut incident.to_light[row]);
            incident.attenuation[row].store(splat(simd, 1.0));
        }
    }

    #[simd]
    fn illuminate_from_position<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        incident: &mut IncidentLight,
    ) {
        // 1. Find the points that face it, within its reach.
        let mut distances_squared = ArrayVec::<Floats<S>, BATCH_ROWS>::new();
        for row in points.rows() {
            let offset =
                Vec3s::splat(simd, self.position) - Vec3s::load(simd, &points.position[row]);
            let distance_squared = offset.length_squared();
            let is_facing = Vec3s::load(simd, &points.normal[row])
                .dot(offset)
                .simd_gt(0.0);
            incident.lit[row] = bits(is_facing & distance_squared.simd_le(self.reach * self.reach));
            offset.store(&mut incident.to_light[row]);
            distances_squared.push(distance_squared);
        }

        // 2. Only their rows take the square root.
        for row in incident.lit_rows() {
            let distance_squared = at_least(distances_squared[row], 1e-8);
            let over_distance = distance_squared.sqrt().recip();
            let to_light = Vec3s::load(simd, &incident.to_light[row]) * over_distance;
            let mut attenuation = self.falloff(distance_squared, over_distance);
            if let Some(cone) = &self.cone {
                let in_cone = share_in_cone(cone, to_light.along(self.backwards));
                attenuation *= in_cone;
                incident.lit[row] &= bits(in_cone.simd_gt(0.0));
            }
            to_light.store(&mut incident.to_light[row]);
            incident.attenuation[row].store(attenuation);
        }
    }

    /// What distance and cone multiply the light by at some points, whichever way they face.
    #[inline(always)]
    pub(super) fn share_at<S: Lanes>(&self, simd: S, positions: &Row3) -> Floats<S> {
        if self.is_sun() {
            return splat(simd, 1.0);
        }
        let offset = Vec3s::splat(simd, self.position) - Vec3s::load(simd, positions);
        let distance_squared = at_least(offset.length_squared(), 1e-8);
        let over_distance = distance_squared.sqrt().recip();
        let mut share = self.falloff(distance_squared, over_distance);
        if let Some(cone) = &self.cone {
            share *= share_in_cone(cone, offset.along(self.backwards) * over_distance);
        }
        let is_in_reach = distance_squared.simd_le(self.reach * self.reach);
        is_in_reach.select(share, splat(simd, 0.0))
    }

    /// What a distance multiplies the light by: see [`Falloff`].
    #[inline(always)]
    fn falloff<S: Lanes>(
        &self,
        distance_squared: Floats<S>,
        over_distance: Floats<S>,
    ) -> Floats<S> {
        match self.source.falloff {
            Falloff::Polynomial([a, b, c]) => {
                let distance = distance_squared * over_distance;
                at_least(distance * b + distance_squared * c + a, 1.0).recip()
            }
            Falloff::InverseSquare => {
                let used_squared = distance_squared * self.over_range_squared;
                saturate(1.0 - used_squared * used_squared) * (over_distance * over_distance)
            }
        }
    }
}

/// How much of a spot light goes out at an angle from its axis.
#[inline(always)]
fn share_in_cone<S: Lanes>(cone: &SpotCone, cosine: Floats<S>) -> Floats<S> {
    if cone.is_by_cosine {
        let ramp = saturate(cosine * cone.scale + cone.offset);
        ramp * ramp
    } else {
        saturate(-acos(saturate(cosine)) * cone.scale + cone.offset)
    }
}
