//! Directional, point and spot lights: culling them, and finding what arrives from each.

use super::points::SurfacePoints;
use crate::asset::{Falloff, LightKind, LightSource, SpotCone};
use crate::raster::geometry::{DeviceView, ScreenBounds};
use crate::raster::rect::Rect;
use crate::simd::prelude::*;
use crate::simd::{Aabb, Boxes, acos};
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
    pub fn lit_rows(&self) -> impl Iterator<Item = usize> + use<> {
        let mut rows = 0u16;
        for row in 0..BATCH_ROWS {
            rows |= u16::from(self.lit[row] != 0) << row;
        }
        set_bits(rows).map(|row| row % BATCH_ROWS)
    }
}

/// A light as one view sees it, in its local space.
pub(crate) struct ViewLight {
    /// Its index among the stage's lights.
    pub(super) index: usize,
    pub(super) source: LightSource,
    position: Vec3,
    /// Its local +Z: against the way that it shines.
    pub(super) backwards: Vec3,
    reach: f32,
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
            position: position - view.origin,
            backwards: Vec3::from(pose.z_axis).normalize_or_zero(),
            reach,
            rect,
        })
    }

    /// Whether what it gives depends on where a surface is.
    pub fn needs_position(&self) -> bool {
        self.source.kind != LightKind::Directional || self.source.shadows
    }

    pub fn casts_shadows(&self) -> bool {
        self.source.shadows
    }

    /// For a point or spot light: whether all of a box is beyond its reach.
    pub(super) fn misses(&self, bounds: Aabb) -> bool {
        let nearest = self.position.max(bounds.min).min(bounds.max);
        nearest.distance(self.position) > self.reach
    }

    /// Finds what arrives at the points, before shadows.
    pub(super) fn illuminate<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        incident: &mut IncidentLight,
    ) {
        incident.lit.fill(0);
        if self.source.kind == LightKind::Directional {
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
        let cone = self.source.cone();
        for row in points.rows() {
            let offset =
                Vec3s::splat(simd, self.position) - Vec3s::load(simd, &points.position[row]);
            let distance_squared = at_least(offset.length_squared(), 1e-8);
            let is_in_reach = distance_squared.simd_le(self.reach * self.reach);
            let is_facing = Vec3s::load(simd, &points.normal[row])
                .dot(offset)
                .simd_gt(0.0);
            let mut lit = bits(is_in_reach & is_facing);
            if lit == 0 {
                continue;
            }
            let to_light = offset * distance_squared.sqrt().recip();
            let mut attenuation = self.falloff(distance_squared);
            if let Some(cone) = &cone {
                let in_cone = share_in_cone(cone, to_light.along(self.backwards));
                attenuation *= in_cone;
                lit &= bits(in_cone.simd_gt(0.0));
            }
            incident.lit[row] = lit;
            to_light.store(&mut incident.to_light[row]);
            incident.attenuation[row].store(attenuation);
        }
    }

    /// What distance and cone multiply the light by at some points, whichever way they face.
    #[inline(always)]
    pub(super) fn share_at<S: Lanes>(&self, simd: S, positions: &Row3) -> Floats<S> {
        if self.source.kind == LightKind::Directional {
            return splat(simd, 1.0);
        }
        let offset = Vec3s::splat(simd, self.position) - Vec3s::load(simd, positions);
        let distance_squared = at_least(offset.length_squared(), 1e-8);
        let mut share = self.falloff(distance_squared);
        if let Some(cone) = self.source.cone() {
            share *= share_in_cone(
                &cone,
                offset.along(self.backwards) / distance_squared.sqrt(),
            );
        }
        let is_in_reach = distance_squared.simd_le(self.reach * self.reach);
        is_in_reach.select(share, splat(simd, 0.0))
    }

    /// What a distance multiplies the light by: see [`Falloff`].
    #[inline(always)]
    fn falloff<S: Lanes>(&self, distance_squared: Floats<S>) -> Floats<S> {
        match (self.source.falloff, self.source.range) {
            (Falloff::Polynomial([a, b, c]), _) => {
                at_least(distance_squared.sqrt() * b + distance_squared * c + a, 1.0).recip()
            }
            (Falloff::InverseSquare, None) => distance_squared.recip(),
            (Falloff::InverseSquare, Some(range)) => {
                let used_squared = distance_squared * (1.0 / (range * range));
                saturate(1.0 - used_squared * used_squared) / distance_squared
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
