//! Colouring fragments, a batch at a time.
//!
//! A batch holds fragments of one paint, packed so that every lane has work. Each step is a short loop over
//! the whole batch, and a step that the paint does not need is never run.

mod ambient;
mod batch;
mod brdf;
mod custom;
mod debug;
mod glass;
mod interpolate;
mod lights;
mod material;
mod optics;
mod recipe;

pub(crate) use batch::{Batch, ROWS};
pub use custom::{Fragment, SurfaceShader};
pub(crate) use debug::heat;
pub(crate) use lights::{Arrival, Lamp, Lighting};
pub(crate) use optics::Optics;
pub(crate) use recipe::{Opacity, Recipe};

use super::cover::{Attribute, Context, Faces, Planes};
use super::shadow::Caster;
use super::{DebugView, Fog, Shading};
use crate::simd::exp2;
use crate::simd::prelude::*;
use glam::Vec2;

/// What shading reads beyond the [`Context`].
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub context: &'a Context<'a>,
    pub faces: &'a Faces,
    pub planes: &'a Planes,
    pub lighting: &'a Lighting<'a>,
    /// The indices of the lamps that reach this tile.
    pub lamps: &'a [u32],
    /// The tile's middle pixel.
    pub tile: Vec2,
}

impl Batch {
    /// Finds the colour and the alpha of every fragment.
    pub fn shade<S: Lanes>(
        &mut self,
        simd: S,
        recipe: &Recipe<'_>,
        around: &Surroundings<'_>,
        caster: &mut Caster<'_>,
    ) {
        let Surroundings {
            context,
            planes,
            lighting,
            ..
        } = *around;
        // 1. Interpolate the vertices' attributes, and find where each fragment is.
        self.interpolate(simd, recipe.attributes, planes);
        self.prepare_maps(simd, context.settings, recipe);
        if recipe.attributes.has(Attribute::Normal) {
            self.interpolate_normals(simd, planes.of(Attribute::Normal));
        }
        if recipe.needs_position {
            self.find_positions(simd, lighting.optics, around.tile);
        }
        if matches!(recipe.shading, Shading::Phong | Shading::Pbr) {
            self.find_view_directions(simd, lighting.optics, around.tile);
        }
        // 2. Read the maps.
        self.read_material(simd, context.settings, recipe, planes);
        if let Some(shader) = &recipe.surface.shader {
            self.run_custom(shader.as_ref(), around);
        }
        // 3. Add the light.
        if context.settings.view != DebugView::Shaded {
            self.show_debug_view(recipe, around);
        } else {
            self.add_light(simd, recipe, around, caster);
            // A parallel view has no eye to measure from.
            if let Some(fog) = context
                .settings
                .fog
                .filter(|_| around.lighting.optics.is_perspective())
            {
                self.add_fog(simd, fog);
            }
        }
        self.publish(simd, recipe.opacity == Opacity::Blended);
    }

    fn add_light<S: Lanes>(
        &mut self,
        simd: S,
        recipe: &Recipe<'_>,
        around: &Surroundings<'_>,
        caster: &mut Caster<'_>,
    ) {
        let settings = around.context.settings;
        if recipe.is_glass {
            self.keep_only_tint(simd);
            self.add_ambient(simd, settings, recipe);
            self.keep_only_scattered(simd);
            self.add_lamps(simd, recipe, around, caster);
            self.let_light_through(simd);
        } else {
            self.add_ambient(simd, settings, recipe);
            if recipe.shading != Shading::Unlit {
                self.add_lamps(simd, recipe, around, caster);
            }
        }
    }

    /// Finds the colour of the sky behind every fragment.
    pub fn shade_sky<S: Lanes>(&mut self, simd: S, around: &Surroundings<'_>) {
        let (optics, settings, rows) =
            (around.lighting.optics, around.context.settings, self.rows());
        if let Some(sky) = settings.backdrop() {
            self.find_sky_directions(simd, optics, around.tile);
            sky.show(
                simd,
                &mut self.sky_reader,
                settings.gamma,
                optics.pixel_angle(),
                &self.to_eye[..rows],
                &mut self.light,
            );
        }
        self.publish(simd, false);
    }

    #[simd]
    fn add_fog<S: Lanes>(&mut self, simd: S, fog: Fog) {
        for row in 0..self.rows() {
            let position = Vec3s::load(simd, &self.position[row]);
            let seen =
                exp2(position.dot(position).sqrt() * (-fog.density * std::f32::consts::LOG2_E));
            Vec3s::splat(simd, fog.color)
                .lerp(Vec3s::load(simd, &self.light[row]), seen)
                .store(&mut self.light[row]);
        }
    }
}
