//! Adding up the light that a batch's points send to the eye. docs/shading.md has the equations.
//!
//! For each source in turn, this file finds what arrives, the surface's lobes say how much of that
//! they reflect, and the product joins the radiance.

use super::glass::{glint_through, turn_round};
use super::inputs::ShadingInputs;
use super::lights::{IncidentLight, ViewLight};
use super::lobes::Lobes;
use super::points::SurfacePoints;
use super::surroundings::SurroundingsMemory;
use super::variant::ShaderVariant;
use crate::asset::Shading;
use crate::raster::shadow::{FilterMemory, PageRenderer, Receivers, darken};
use crate::raster::visibility::fragments::{Batch, Facets};
use crate::simd::prelude::*;
use glam::Vec3;

/// What lighting one batch works with.
pub(super) struct Lighting<'a> {
    pub inputs: &'a ShadingInputs<'a>,
    pub variant: &'a ShaderVariant<'a>,
    pub batch: &'a Batch,
    pub lobes: &'a mut Lobes,
    pub memory: &'a mut LightingMemory,
}

/// Where a light is. Only glass shows those behind it.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Front,
    Back,
}

/// What one source's steps hand to each other.
#[derive(Default)]
pub(super) struct LightingMemory {
    pub surroundings: SurroundingsMemory,
    /// Those that may reach the batch.
    lamps: Vec<u32>,
    incident: IncidentLight,
    shadows: FilterMemory,
    /// What the lobes reflect.
    reflected: PerRow<Row3>,
    /// For glass, the share of the light from behind that comes through.
    pub transmittance: PerRow<Row3>,
    /// For the probe: what the first row has reflected of its surroundings.
    pub first_surrounding_light: Row3,
}

impl Lighting<'_> {
    /// Adds all reflected light to `radiance`, which holds the emitted light.
    pub fn add_to<S: Lanes>(
        &mut self,
        simd: S,
        points: &mut SurfacePoints,
        shadows: &mut PageRenderer<'_>,
        radiance: &mut PerRow<Row3>,
    ) {
        let settings = self.inputs.context.settings;
        if self.variant.shading == Shading::Unlit {
            self.add_ambient(
                simd,
                Vec3::splat(settings.unlit_brightness),
                points,
                radiance,
            );
            return;
        }
        let surface = self.variant.surface;
        if self.variant.has_layers {
            let albedo = &mut self.memory.reflected;
            albedo[points.rows()].copy_from_slice(&points.base_color[points.rows()]);
            for lobe in self.lobes.iter(self.variant.lobes) {
                lobe.filter_emission(simd, points, radiance);
                lobe.reflect_ambient(simd, surface, points, albedo);
            }
        }
        // Baked light has the ambient light in it.
        if self.inputs.bounce().is_none() {
            self.add_ambient(simd, settings.ambient * surface.ambient, points, radiance);
        }
        self.add_ambient_of_lights(simd, points, radiance);
        self.add_surroundings(simd, points, radiance);
        self.add_lights(simd, Side::Front, points, shadows, radiance);

        if self.variant.is_glass {
            for lobe in self.lobes.iter(self.variant.lobes) {
                lobe.transmit(simd, surface, points, &mut self.memory.transmittance);
            }
            turn_round(simd, points);
            self.add_lights(simd, Side::Back, points, shadows, radiance);
            turn_round(simd, points);
        }
    }

    /// The colour that light shows when it is the same from every side.
    #[inline(always)]
    fn albedo<'p>(&'p self, points: &'p SurfacePoints) -> &'p PerRow<Row3> {
        if self.variant.has_layers {
            &self.memory.reflected
        } else {
            &points.base_color
        }
    }

    #[simd]
    fn add_ambient<S: Lanes>(
        &self,
        simd: S,
        ambient: Vec3,
        points: &SurfacePoints,
        radiance: &mut PerRow<Row3>,
    ) {
        let albedo = self.albedo(points);
        for row in points.rows() {
            let reflected = Vec3s::load(simd, &albedo[row]) * ambient;
            self.occluded(simd, reflected, &points.occlusion[row])
                .add_to(&mut radiance[row]);
        }
    }

    /// X3D's lights bring ambient light, which fades as they do but needs no line of sight.
    #[simd]
    fn add_ambient_of_lights<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        radiance: &mut PerRow<Row3>,
    ) {
        let surface = self.variant.surface;
        for &index in &self.inputs.lights_in_tile.with_ambient {
            let light = &self.inputs.lights[index as usize];
            if !light.source.scope.includes(surface.light_group) {
                continue;
            }
            let ambient = light.source.color * (light.source.ambient * surface.ambient);
            for row in points.rows() {
                let share = light.share_at(simd, &points.position[row]);
                let reflected = Vec3s::load(simd, &self.albedo(points)[row]) * share * ambient;
                self.occluded(simd, reflected, &points.occlusion[row])
                    .add_to(&mut radiance[row]);
            }
        }
    }

    /// For the debug view: what each point would show of its surroundings, if it were white and matte.
    #[simd]
    pub fn show_surroundings<S: Lanes>(
        &mut self,
        simd: S,
        points: &SurfacePoints,
        radiance: &mut PerRow<Row3>,
    ) {
        let mut ambient = self.inputs.context.settings.ambient;
        if self.inputs.bounce().is_some() || self.variant.shading == Shading::Unlit {
            ambient = Vec3::ZERO;
        }
        for row in points.rows() {
            Vec3s::splat(simd, ambient).store(&mut radiance[row]);
        }
        let memory = &mut self.memory.surroundings;
        if self.variant.shading != Shading::Unlit
            && let Some(around) = self.inputs.surroundings(simd, points, memory)
        {
            for row in points.rows() {
                let light =
                    Vec3s::load(simd, &around.irradiance[row]) * Vec3::splat(around.strength);
                light.add_to(&mut radiance[row]);
            }
        }
    }

    #[simd]
    fn add_surroundings<S: Lanes>(
        &mut self,
        simd: S,
        points: &SurfacePoints,
        radiance: &mut PerRow<Row3>,
    ) {
        let LightingMemory {
            surroundings,
            reflected,
            ..
        } = self.memory;
        let Some(mut surroundings) = self.inputs.surroundings(simd, points, surroundings) else {
            return;
        };
        let strength = splat(simd, surroundings.strength);
        // The commonest case takes one loop instead of three.
        if self.variant.lobes.is_only_lambert() && self.variant.occlusion_map.is_none() {
            for row in points.rows() {
                let received = Vec3s::load(simd, &surroundings.irradiance[row]);
                let light = Vec3s::load(simd, &points.base_color[row]) * received * strength;
                light.add_to(&mut radiance[row]);
                if row == 0 {
                    light.store(&mut self.memory.first_surrounding_light);
                }
            }
            return;
        }
        for row in points.rows() {
            Vec3s::splat(simd, Vec3::ZERO).store(&mut reflected[row]);
        }
        for lobe in self.lobes.iter(self.variant.lobes) {
            lobe.reflect_surroundings(
                simd,
                self.variant.surface,
                points,
                &mut surroundings,
                reflected,
            );
        }
        for row in points.rows() {
            let reflected = Vec3s::load(simd, &self.memory.reflected[row]) * strength;
            let light = self.occluded(simd, reflected, &points.occlusion[row]);
            light.add_to(&mut radiance[row]);
            if row == 0 {
                light.store(&mut self.memory.first_surrounding_light);
            }
        }
    }

    #[inline(always)]
    fn occluded<S: Lanes>(&self, simd: S, light: Vec3s<S>, occlusion: &Row) -> Vec3s<S> {
        if self.variant.occlusion_map.is_some() {
            light * occlusion.load(simd)
        } else {
            light
        }
    }

    fn add_lights<S: Lanes>(
        &mut self,
        simd: S,
        side: Side,
        points: &SurfacePoints,
        shadows: &mut PageRenderer<'_>,
        radiance: &mut PerRow<Row3>,
    ) {
        let ShadingInputs {
            lights,
            lights_in_tile,
            ..
        } = *self.inputs;
        let lobes = self.variant.lobes;
        let group = self.variant.surface.light_group;
        for &index in &lights_in_tile.suns {
            let sun = &lights[index as usize];
            if !sun.source.scope.includes(group) {
                continue;
            }
            if lobes.is_only_lambert() && !sun.casts_shadows() {
                add_plain_sun(simd, sun, points, radiance);
            } else {
                self.add_light(simd, side, sun, points, shadows, radiance);
            }
        }
        if !lights_in_tile.has_lamps() {
            return;
        }

        let mut lamps = std::mem::take(&mut self.memory.lamps);
        lights_in_tile.lamps_near(simd, points, &mut lamps);
        for &index in &lamps {
            let lamp = &lights[index as usize];
            if lamp.source.scope.includes(group) {
                self.add_light(simd, side, lamp, points, shadows, radiance);
            }
        }
        self.memory.lamps = lamps;
    }

    fn add_light<S: Lanes>(
        &mut self,
        simd: S,
        side: Side,
        light: &ViewLight,
        points: &SurfacePoints,
        shadows: &mut PageRenderer<'_>,
        radiance: &mut PerRow<Row3>,
    ) {
        light.illuminate(simd, points, &mut self.memory.incident);
        if self.memory.incident.lit == [0; BATCH_ROWS] {
            return;
        }
        self.cast_shadows(simd, light, points, shadows);
        self.add_incident(simd, side, light.radiance, points, radiance);
    }

    /// Takes from the incident light what is blocked on its way.
    fn cast_shadows<S: Lanes>(
        &mut self,
        simd: S,
        light: &ViewLight,
        points: &SurfacePoints,
        renderer: &mut PageRenderer<'_>,
    ) {
        self.memory.shadows.tints.clear();
        let maps = self.inputs.shadows.of_light(light.index);
        if maps.is_empty() {
            return;
        }
        let IncidentLight {
            attenuation,
            lit,
            to_light,
        } = &mut self.memory.incident;
        let receivers = Receivers {
            positions: &points.position,
            // The map saw the triangles, not their normal map.
            normals: points.unbent_normals(),
            facets: Facets {
                batch: self.batch,
                table: &self.inputs.tile.planes.facets,
            },
            to_light,
            pixel_size: self.inputs.unprojector.pixel_size(),
            parallel: self.inputs.unprojector.parallel,
            has_lod: self.inputs.context.settings.lod,
        };
        darken(
            simd,
            maps,
            &receivers,
            renderer,
            attenuation,
            &mut lit[points.rows()],
            &mut self.memory.shadows,
        );
        // A page does not know which of its glass is before which.
        if self.variant.is_transparent {
            self.memory.shadows.tints.clear();
        }
    }

    /// Adds what the lobes reflect of the incident light, which has this colour.
    #[simd]
    fn add_incident<S: Lanes>(
        &mut self,
        simd: S,
        side: Side,
        color: Vec3,
        points: &SurfacePoints,
        radiance: &mut PerRow<Row3>,
    ) {
        let LightingMemory {
            incident,
            shadows,
            reflected,
            transmittance,
            ..
        } = self.memory;
        if incident.lit == [0; BATCH_ROWS] {
            return;
        }
        let surface = self.variant.surface;
        if side == Side::Front {
            for row in incident.lit_rows() {
                Vec3s::splat(simd, Vec3::ZERO).store(&mut reflected[row]);
            }
            for lobe in self.lobes.iter(self.variant.lobes) {
                lobe.reflect_light(simd, surface, points, incident, reflected);
            }
        } else {
            for row in incident.lit_rows() {
                let glint = glint_through(simd, surface, points, incident, row);
                (Vec3s::load(simd, &transmittance[row]) * glint).store(&mut reflected[row]);
            }
        }
        for row in incident.lit_rows() {
            // Unlit lanes get exactly nothing, so no colour depends on which others share its row.
            let is_lit = mask(simd, incident.lit[row]);
            let attenuation = is_lit.select(incident.attenuation[row].load(simd), splat(simd, 0.0));
            let light = Vec3s::load(simd, &reflected[row]) * attenuation * color;
            shadows
                .tints
                .apply(simd, row, light)
                .add_to(&mut radiance[row]);
        }
    }
}

/// The commonest case, a matte surface under a sun without shadows, in one loop instead of four.
#[simd]
fn add_plain_sun<S: Lanes>(
    simd: S,
    sun: &ViewLight,
    points: &SurfacePoints,
    radiance: &mut PerRow<Row3>,
) {
    for row in points.rows() {
        let n_dot_l = at_least(
            Vec3s::load(simd, &points.normal[row]).along(sun.backwards),
            0.0,
        );
        (Vec3s::load(simd, &points.base_color[row]) * n_dot_l * sun.radiance)
            .add_to(&mut radiance[row]);
    }
}
