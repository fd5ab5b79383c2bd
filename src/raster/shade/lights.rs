//! Directional, point and spot lights: culling them, and adding what each gives.

use super::brdf::{Angles, blinn_phong, metallic_roughness};
use super::{Batch, Optics, Recipe, Surroundings};
use crate::raster::geometry::{Boxes, Projector, Rect};
use crate::raster::shadow::{Caster, Receivers, Shadows};
use crate::raster::{Falloff, LightKind, LightSource, Shading};
use crate::simd::acos;
use crate::simd::prelude::*;
use crate::view::Aabb;
use glam::{Affine3A, Vec3};

/// The lights of one view.
pub(crate) struct Lighting<'a> {
    pub optics: &'a Optics,
    pub lamps: &'a [Lamp],
    pub shadows: &'a Shadows,
}

/// A light as one view sees it, in space measured from the eye.
pub(crate) struct Lamp {
    /// Its index among the stage's lights.
    index: usize,
    source: LightSource,
    position: Vec3,
    /// Its local +Z: against the way that it shines.
    backwards: Vec3,
    reach: f32,
    /// The pixels that it can light.
    pub rect: Rect,
}

impl Lamp {
    /// `None` if the light cannot reach the view.
    #[simd]
    pub fn new<S: Lanes>(
        simd: S,
        index: usize,
        (source, pose): &(LightSource, Affine3A),
        projector: &Projector,
    ) -> Option<Self> {
        let (position, reach) = (Vec3::from(pose.translation), source.reach());
        let mut rect = projector.viewport();
        if source.kind != LightKind::Directional {
            let mut boxes = Boxes::default();
            boxes.set(
                0,
                Aabb {
                    min: position - reach,
                    max: position + reach,
                },
            );
            let on_screen = boxes.project(
                simd,
                projector.origin,
                &projector.device_from_local,
                projector,
                rect,
            );
            rect = (on_screen.touching
                & boxes
                    .against(simd, projector.origin, &projector.frustum)
                    .touching
                != 0)
                .then(|| on_screen.rect(0))?;
        }
        let backwards = Vec3::from(pose.z_axis).normalize_or_zero();
        (reach > 0.0).then_some(Self {
            index,
            source: *source,
            position: position - projector.origin,
            backwards,
            reach,
            rect,
        })
    }

    pub fn needs_position(&self) -> bool {
        self.source.kind != LightKind::Directional || self.source.shadows
    }

    /// The share of the light that is left after `square.sqrt()` metres.
    #[inline(always)]
    fn fall_off<S: Lanes>(&self, square: Floats<S>) -> Floats<S> {
        let left = match (self.source.falloff, self.source.range) {
            (Falloff::Polynomial([a, b, c]), _) => {
                at_least(square.sqrt() * b + square * c + a, 1.0).recip()
            }
            (Falloff::InverseSquare, None) => square.recip(),
            (Falloff::InverseSquare, Some(range)) => {
                let used = square * (1.0 / (range * range));
                saturate(-(used * used) + 1.0) / square
            }
        };
        square
            .simd_le(self.reach * self.reach)
            .select(left, splat(square.simd, 0.0))
    }

    /// The scale and offset that take an angle off the axis from 0 at the outer cone to 1 at the inner.
    /// glTF measures that angle by its cosine, and X3D, whose lights have the other fall-off, in radians.
    fn cone(&self) -> (f32, f32) {
        let measure = |angle: f32| {
            if self.source.falloff == Falloff::InverseSquare {
                angle.cos()
            } else {
                -angle
            }
        };
        let [inner, outer] = [self.source.inner_angle, self.source.outer_angle]
            .map(|angle| measure(angle.to_radians()));
        let scale = 1.0 / (inner - outer).max(0.001);
        (scale, -outer * scale)
    }
}

/// One light's arrival at sixteen fragments.
#[derive(Clone, Copy, Default)]
pub(crate) struct Arrival {
    to_light: [Row; 3],
    /// The share that survives distance, cone and shadow.
    pub share: Row,
    /// The fragments that face the light and get some of it.
    pub lit: u16,
}

impl Batch {
    pub(super) fn add_lamps<S: Lanes>(
        &mut self,
        simd: S,
        recipe: &Recipe<'_>,
        around: &Surroundings<'_>,
        caster: &mut Caster<'_>,
    ) {
        let (mut bounds, rows) = (None, self.rows());
        for lamp in around
            .lamps
            .iter()
            .map(|&index| &around.lighting.lamps[index as usize])
        {
            if lamp.source.kind == LightKind::Directional {
                if !lamp.source.shadows && recipe.shading == Shading::Diffuse {
                    self.add_sun_to_matte(simd, lamp);
                    continue;
                }
                self.arrive_from_sun(simd, lamp);
            } else {
                let bounds: &Aabb = bounds.get_or_insert_with(|| self.bounds(simd));
                if lamp
                    .position
                    .max(bounds.min)
                    .min(bounds.max)
                    .distance(lamp.position)
                    > lamp.reach
                {
                    continue;
                }
                self.arrive_from_lamp(simd, lamp);
            }
            if let Some(map) = around.lighting.shadows.map_of(lamp.index) {
                let normals = if recipe.normal_map.is_some() {
                    &self.smooth_normal
                } else {
                    &self.normal
                };
                let receivers = Receivers {
                    positions: &self.position,
                    normals,
                    arrivals: &mut self.arrivals[..rows],
                };
                map.darken(simd, around, receivers, caster);
            }
            self.reflect(simd, recipe, lamp.source.color * lamp.source.intensity);
        }
    }

    #[simd]
    fn bounds<S: Lanes>(&self, simd: S) -> Aabb {
        let mut bounds = Aabb::EMPTY;
        for axis in 0..3 {
            let (mut low, mut high) = (splat(simd, f32::MAX), splat(simd, f32::MIN));
            for position in &self.position[..self.rows()] {
                (low, high) = (
                    at_most(position[axis].load(simd), low),
                    at_least(position[axis].load(simd), high),
                );
            }
            (bounds.min[axis], bounds.max[axis]) = (low.reduce_min(), high.reduce_max());
        }
        bounds
    }

    /// The commonest case, in one step instead of two.
    #[simd]
    fn add_sun_to_matte<S: Lanes>(&mut self, simd: S, lamp: &Lamp) {
        let color = lamp.source.color * lamp.source.intensity;
        for row in 0..self.rows() {
            let facing = at_least(
                Vec3s::load(simd, &self.normal[row]).along(lamp.backwards),
                0.0,
            );
            (Vec3s::load(simd, &self.light[row])
                + Vec3s::load(simd, &self.base[row]) * facing * color)
                .store(&mut self.light[row]);
        }
    }

    #[simd]
    fn arrive_from_sun<S: Lanes>(&mut self, simd: S, lamp: &Lamp) {
        for row in 0..self.rows() {
            let arrival = &mut self.arrivals[row];
            Vec3s::splat(simd, lamp.backwards).store(&mut arrival.to_light);
            arrival.share.store(splat(simd, 1.0));
            arrival.lit = bits(
                Vec3s::load(simd, &self.normal[row])
                    .along(lamp.backwards)
                    .simd_gt(0.0),
            );
        }
    }

    #[simd]
    fn arrive_from_lamp<S: Lanes>(&mut self, simd: S, lamp: &Lamp) {
        let cone = (lamp.source.kind == LightKind::Spot).then(|| lamp.cone());
        for row in 0..self.rows() {
            let (arrival, offset) = (
                &mut self.arrivals[row],
                Vec3s::splat(simd, lamp.position) - Vec3s::load(simd, &self.position[row]),
            );
            let square = at_least(offset.dot(offset), 1e-8);
            let reached = square.simd_le(lamp.reach * lamp.reach)
                & Vec3s::load(simd, &self.normal[row])
                    .dot(offset)
                    .simd_gt(0.0);
            arrival.lit = bits(reached);
            if arrival.lit == 0 {
                continue;
            }
            let (to_light, mut share) = (offset * square.sqrt().recip(), lamp.fall_off(square));
            if let Some((scale, offset)) = cone {
                let (cosine, is_gltf) = (
                    to_light.along(lamp.backwards),
                    lamp.source.falloff == Falloff::InverseSquare,
                );
                let within = saturate(
                    if is_gltf {
                        cosine
                    } else {
                        -acos(saturate(cosine))
                    } * scale
                        + offset,
                );
                share *= if is_gltf { within * within } else { within };
                arrival.lit &= bits(within.simd_gt(0.0));
            }
            to_light.store(&mut arrival.to_light);
            arrival.share.store(share);
        }
    }

    /// Adds the arriving light that the surface sends to the eye.
    #[simd]
    fn reflect<S: Lanes>(&mut self, simd: S, recipe: &Recipe<'_>, color: Vec3) {
        for row in 0..self.rows() {
            let arrival = &self.arrivals[row];
            if arrival.lit == 0 {
                continue;
            }
            let (normal, to_light, base) = (
                Vec3s::load(simd, &self.normal[row]),
                Vec3s::load(simd, &arrival.to_light),
                Vec3s::load(simd, &self.base[row]),
            );
            let facing = at_least(normal.dot(to_light), 0.0);
            let sent = if recipe.shading == Shading::Diffuse {
                base * facing
            } else {
                let angles = Angles::new(normal, to_light, Vec3s::load(simd, &self.to_eye[row]));
                match recipe.shading {
                    Shading::Pbr => {
                        metallic_roughness(
                            &angles,
                            base,
                            self.metallic[row].load(simd),
                            self.roughness[row].load(simd),
                        ) * facing
                    }
                    _ => {
                        base * facing
                            + blinn_phong(
                                &angles,
                                recipe.surface.specular,
                                recipe.surface.shininess,
                            )
                    }
                }
            };
            // Unlit lanes get exactly nothing, so no fragment's colour depends on which others share its row.
            let share = mask(simd, arrival.lit).select(arrival.share.load(simd), splat(simd, 0.0));
            (Vec3s::load(simd, &self.light[row]) + sent * share * color)
                .store(&mut self.light[row]);
        }
    }
}
