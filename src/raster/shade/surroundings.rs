//! The light that reaches a batch's points from all round: the sky's, or with global illumination,
//! the baked light.

use super::bounce::{Bounce, BounceReader};
use super::points::SurfacePoints;
use crate::asset::baked::ReflectionProbe;
use crate::asset::sky::SkyLight;
use crate::raster::settings::Settings;
use crate::sample::{MirrorPoints, ReflectionSampler, SkySampler};
use crate::simd::prelude::*;
use glam::Vec3;

/// What one thread needs for it.
#[derive(Default)]
pub(super) struct SurroundingsMemory {
    pub sky: SkySampler,
    pub bounce: BounceReader,
    reflections: ReflectionSampler,
    irradiance: PerRow<Row3>,
    mirrored: PerRow<Row3>,
    directions: PerRow<Row3>,
}

/// What there is to mirror.
#[derive(Clone, Copy)]
enum Scenery<'a> {
    Sky(&'a SkyLight),
    Baked {
        probes: &'a [ReflectionProbe],
        points: &'a SurfacePoints,
        /// Where the points are measured from.
        origin: Vec3,
    },
}

pub(super) struct Surroundings<'a> {
    /// Over π: what each point would show if it were white and matte.
    pub irradiance: &'a PerRow<Row3>,
    /// What [`Self::mirror`] found last.
    pub mirrored: &'a mut PerRow<Row3>,
    /// What both are still to be multiplied by.
    pub strength: f32,
    directions: &'a mut PerRow<Row3>,
    scenery: Scenery<'a>,
    cubes: &'a mut SkySampler,
    reflections: &'a mut ReflectionSampler,
}

impl<'a> Surroundings<'a> {
    /// `None` if there is neither a sky nor baked light.
    pub fn new<S: Lanes>(
        simd: S,
        settings: &'a Settings,
        bounce: Option<Bounce<'a>>,
        points: &'a SurfacePoints,
        memory: &'a mut SurroundingsMemory,
    ) -> Option<Self> {
        let irradiance = &mut memory.irradiance;
        let mut strength = 1.0;
        let scenery = if let Some(bounce) = bounce {
            memory.bounce.read(simd, bounce, points, irradiance);
            Scenery::Baked {
                probes: &bounce.baked.reflections,
                points,
                origin: bounce.origin,
            }
        } else {
            let light = settings.lighting_sky()?.light(settings.color_encoding());
            memory
                .sky
                .irradiance(simd, light, &points.normal[points.rows()], irradiance);
            strength = settings.sky_light;
            Scenery::Sky(light)
        };
        Some(Self {
            irradiance,
            mirrored: &mut memory.mirrored,
            strength,
            directions: &mut memory.directions,
            scenery,
            cubes: &mut memory.sky,
            reflections: &mut memory.reflections,
        })
    }

    /// Finds the light that a surface with each normal and roughness mirrors to the eye.
    #[simd]
    pub fn mirror<S: Lanes>(
        &mut self,
        simd: S,
        normals: &[Row3],
        to_eye: &[Row3],
        roughness: &[Row],
    ) {
        for row in 0..normals.len() {
            let n = Vec3s::load(simd, &normals[row]);
            let v = Vec3s::load(simd, &to_eye[row]);
            mirror_direction(n, v, roughness[row].load(simd)).store(&mut self.directions[row]);
        }
        let directions = &self.directions[..normals.len()];
        match self.scenery {
            Scenery::Sky(light) => {
                self.cubes
                    .reflection(simd, light, roughness, directions, self.mirrored)
            }
            Scenery::Baked {
                probes,
                points,
                origin,
            } => {
                let points = MirrorPoints {
                    origin,
                    bounds: points.bounds(simd),
                    positions: &points.position,
                    normals,
                    directions,
                    roughness,
                    irradiance: self.irradiance,
                };
                self.reflections
                    .sample(simd, self.cubes, probes, &points, self.mirrored);
            }
        }
    }
}

/// The middle of what a surface mirrors. The horizon cuts a wide lobe off on one side, so the
/// rougher it is, the nearer that lies to the normal.
#[inline(always)]
fn mirror_direction<S: Lanes>(n: Vec3s<S>, v: Vec3s<S>, roughness: Floats<S>) -> Vec3s<S> {
    (n * (n.dot(v) * 2.0) - v).lerp(n, roughness * roughness)
}
