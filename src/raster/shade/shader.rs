//! Shading one batch, step by step.

use super::custom::run_custom_shader;
use super::debug::DebugInputs;
use super::fog::add_fog;
use super::inputs::ShadingInputs;
use super::lighting::{Lighting, LightingMemory};
use super::lobes::Lobes;
use super::maps::MapReader;
use super::material::{prefetch_maps, read_emission, read_surface};
use super::normals::interpolate_normals;
use super::points::SurfacePoints;
use super::reader::FragmentReader;
use super::results::{FragmentValues, MapSample, ShadedBatch};
use super::variant::ShaderVariant;
use crate::asset::{Fragment, Sky};
use crate::raster::settings::{DebugView, FogCurve};
use crate::raster::shadow::PageRenderer;
use crate::raster::visibility::Opacity;
use crate::raster::visibility::fragments::{Attribute, Batch, Varyings};
use crate::sample::SamplerMemory;
use crate::simd::prelude::*;
use glam::Vec2;

/// One thread's means of shading batches.
#[derive(Default)]
pub(crate) struct BatchShader {
    // What the steps hand to each other.
    varyings: Varyings,
    points: SurfacePoints,
    /// The light that leaves each fragment for the eye.
    radiance: PerRow<Row3>,
    shaded: ShadedBatch,

    // What each step keeps to itself.
    sampler: SamplerMemory,
    texels: PerRow<Row3>,
    lobes: Lobes,
    custom_fragments: Vec<Fragment>,
    lighting: LightingMemory,
    sky_directions: PerRow<Row3>,
}

impl BatchShader {
    /// Finds the colour of every fragment, and its alpha if it is to be blended.
    pub fn shade<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &ShadingInputs<'_>,
        variant: &ShaderVariant<'_>,
        batch: &Batch,
        shadows: &mut PageRenderer<'_>,
    ) -> &ShadedBatch {
        let Self {
            varyings,
            points,
            radiance,
            lobes,
            ..
        } = self;
        let settings = inputs.context.settings;
        let planes = &inputs.tile.planes;
        let rows = batch.rows();
        points.rows = rows;

        // 1. Interpolate the uvs, and ask for the texels, which can load during the next step.
        varyings.interpolate(simd, batch, planes, variant.attributes);
        let mut maps = MapReader {
            sampler: varyings.sampler(&mut self.sampler, settings),
            color_encoding: settings.color_encoding(),
            texels: &mut self.texels,
        };
        prefetch_maps(simd, variant, &mut maps);

        // 2. Find where each point is, and how it faces.
        locate_points(simd, inputs, variant, batch, varyings, points);

        // 3. Find what it is made of, and start its radiance with what it emits.
        read_emission(simd, variant.surface, &mut maps, &mut radiance[..rows]);
        read_surface(simd, variant, batch, planes, varyings, &mut maps, points);
        for lobe in lobes.iter(variant.lobes) {
            lobe.read_maps(simd, variant.surface, &mut maps, points);
        }
        let reader = FragmentReader {
            inputs,
            batch,
            varyings,
        };
        if let Some(shader) = &variant.surface.shader {
            run_custom_shader(
                shader.as_ref(),
                reader,
                &mut self.custom_fragments,
                points,
                radiance,
            );
        }

        // 4. Add the light that it reflects, and the haze in front of it.
        if settings.view == DebugView::Shaded {
            let mut lighting = Lighting {
                inputs,
                variant,
                batch,
                lobes,
                memory: &mut self.lighting,
            };
            lighting.add_to(simd, points, shadows, radiance);
            // A parallel view has no eye to measure from. X3D's fog takes the viewpoint for one.
            if let Some(fog) = settings.fog
                && (inputs.unprojector.is_perspective() || fog.curve != FogCurve::Exponential)
            {
                add_fog(simd, fog, &points.position, &mut radiance[..rows]);
            }
        } else {
            if settings.view == DebugView::MipLevel {
                // The view shows the level of the map that was read last.
                maps.colors(simd, variant.surface.texture.as_ref());
            }
            DebugInputs {
                reader,
                variant,
                points,
                sampler: &maps.sampler,
            }
            .show(radiance);
        }

        self.shaded.set_colors(simd, &radiance[..rows]);
        if variant.opacity == Opacity::Blended {
            self.shaded.set_alphas(&points.alpha[..rows]);
        }
        &self.shaded
    }

    /// Finds the colour of the sky behind every fragment.
    pub fn shade_sky<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &ShadingInputs<'_>,
        sky: &Sky,
        batch: &Batch,
    ) -> &ShadedBatch {
        let rows = batch.rows();
        let rays = inputs
            .unprojector
            .for_sky()
            .counted_from(inputs.tile_middle());
        rays.directions(simd, batch, 1.0, &mut self.sky_directions);
        self.lighting.sky.backdrop(
            simd,
            sky,
            inputs.context.settings.color_encoding(),
            inputs.unprojector.pixel_angle(),
            &self.sky_directions[..rows],
            &mut self.radiance,
        );
        self.shaded.set_colors(simd, &self.radiance[..rows]);
        &self.shaded
    }

    /// What the steps found for the first fragment of the batch that was shaded last.
    pub fn inspect<S: Lanes>(
        &mut self,
        simd: S,
        inputs: &ShadingInputs<'_>,
        variant: &ShaderVariant<'_>,
        batch: &Batch,
    ) -> FragmentValues {
        let settings = inputs.context.settings;
        let mut color_map = None;
        let mut uv_set = 0;
        if let Some(map) = &variant.surface.texture {
            let mut maps = MapReader {
                sampler: self.varyings.sampler(&mut self.sampler, settings),
                color_encoding: settings.color_encoding(),
                texels: &mut self.texels,
            };
            maps.visible_colors(simd, variant.surface, Some(map));
            color_map = Some(MapSample {
                texel: Row::get_vec3(&maps.texels[0], 0),
                mip_level: maps.sampler.last_mip_level(0),
            });
            uv_set = map.uv_set as usize;
        }
        let reader = FragmentReader {
            inputs,
            batch,
            varyings: &self.varyings,
        };
        let coordinates = &self.varyings.coordinates[uv_set][0];
        let first_of = |[u, v]: &[Row; 2]| Vec2::new(u.0[0], v.0[0]);
        FragmentValues {
            surface: reader.fragment(0, &self.points, &self.radiance),
            weights_over_w: reader.weights_over_w(0),
            uv: first_of(&coordinates.uv),
            uv_right: first_of(&coordinates.right),
            uv_down: first_of(&coordinates.down),
            color_map,
            radiance: Row::get_vec3(&self.radiance[0], 0),
        }
    }
}

/// Fills in those of the points' positions, view directions and normals that the variant needs.
fn locate_points<S: Lanes>(
    simd: S,
    inputs: &ShadingInputs<'_>,
    variant: &ShaderVariant<'_>,
    batch: &Batch,
    varyings: &Varyings,
    points: &mut SurfacePoints,
) {
    if variant.attributes.has(Attribute::Normal) {
        // A normal map makes the one from the other.
        let normals = if variant.normal_map.is_some() {
            &mut points.vertex_normal
        } else {
            &mut points.normal
        };
        interpolate_normals(
            simd,
            batch,
            inputs.tile.planes.of(Attribute::Normal),
            normals,
        );
    }
    let rays = inputs.unprojector.counted_from(inputs.tile_middle());
    if variant.needs_position {
        rays.positions(simd, batch, &varyings.depth, &mut points.position);
    }
    if variant.needs_view_direction {
        rays.directions(simd, batch, -1.0, &mut points.to_eye);
    }
}
