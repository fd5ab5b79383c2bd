//! Shading one batch, step by step.

use super::bounce::BounceReader;
use super::custom::run_custom_shader;
use super::debug::DebugInputs;
use super::floor::add_floor_shadow;
use super::fog::add_fog;
use super::glass::{Refraction, read_thickness};
use super::inputs::ShadingInputs;
use super::lighting::{Lighting, LightingMemory};
use super::lobes::{LobeInputs, Lobes};
use super::maps::MapReader;
use super::material::{prefetch_maps, read_emission, read_surface};
use super::normals::interpolate_normals;
use super::passage::Passages;
use super::points::SurfacePoints;
use super::reader::FragmentReader;
use super::results::{FragmentValues, MapSample, Reading, ShadedBatch};
use super::variant::ShaderVariant;
use crate::asset::{Fragment, Shading, Sky};
use crate::raster::settings::{DebugView, FogCurve};
use crate::raster::shadow::PageRenderer;
use crate::raster::visibility::Opacity;
use crate::raster::visibility::fragments::{Attribute, Batch, Facets, Varyings};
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
    passages: Passages,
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
        points.has_normal_map = variant.normal_map.is_some();

        // 1. Interpolate the uvs, and ask for the texels, which can load during the next step.
        varyings.interpolate(simd, batch, planes, variant.attributes);
        let mut maps = MapReader {
            sampler: varyings.sampler(&mut self.sampler, settings),
            color_encoding: settings.color_encoding(),
            texels: &mut self.texels,
        };
        prefetch_maps(simd, variant, &mut maps);

        // 2. Find where each point is, and how it faces.
        let bounce = &mut self.lighting.surroundings.bounce;
        locate_points(simd, inputs, variant, batch, varyings, bounce, points);

        // 3. Find what it is made of, and start its radiance with what it emits.
        read_emission(simd, variant.surface, &mut maps, &mut radiance[..rows]);
        read_surface(simd, variant, batch, planes, varyings, &mut maps, points);
        if variant.is_glass && variant.surface.thickness > 0.0 {
            let table = &planes.facets;
            read_thickness(
                simd,
                variant.surface,
                &mut maps,
                Facets { batch, table },
                points,
            );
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

        // 4. Add the light that it reflects or lets through, and the haze in front of it.
        if settings.view == DebugView::Shaded {
            let mut lobe_inputs = LobeInputs {
                surface: variant.surface,
                maps: &mut maps,
                batch,
                planes,
            };
            for lobe in lobes.iter(variant.lobes) {
                lobe.read_maps(simd, &mut lobe_inputs, points);
            }
            let mut lighting = Lighting {
                inputs,
                variant,
                batch,
                lobes,
                memory: &mut self.lighting,
            };
            lighting.add_to(simd, points, shadows, radiance);
            if variant.is_glass {
                self.passages.start(&self.lighting.transmittance[..rows]);
            }
            on_the_way(
                simd,
                inputs,
                variant,
                batch,
                points,
                &mut self.passages,
                radiance,
            );
        } else if settings.view == DebugView::Bounce {
            let mut lighting = Lighting {
                inputs,
                variant,
                batch,
                lobes,
                memory: &mut self.lighting,
            };
            lighting.show_surroundings(simd, points, radiance);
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
        if variant.is_glass {
            self.shaded.set_passages(&self.passages, rows);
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
        let settings = inputs.context.settings;
        self.lighting.surroundings.sky.backdrop(
            simd,
            sky.backdrop(settings.color_encoding()),
            inputs.unprojector.pixel_angle(),
            &self.sky_directions[..rows],
            &mut self.radiance,
        );
        if settings.unlit_brightness != 1.0 {
            brighten(simd, settings.unlit_brightness, &mut self.radiance[..rows]);
        }
        if let Some(shadow) = &inputs.context.stage.floor_shadow {
            add_floor_shadow(simd, shadow, inputs, batch, &mut self.radiance[..rows]);
        }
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
        let mut material = Vec::new();
        if settings.view == DebugView::Shaded {
            if variant.shading == Shading::Pbr {
                material.push(("metallic", Reading::first_number(&self.points.metallic)));
                material.push(("roughness", Reading::first_number(&self.points.roughness)));
            }
            for lobe in self.lobes.iter::<S>(variant.lobes) {
                lobe.report(variant.surface, &self.points, &mut material);
            }
        }
        let has_bounce = inputs.bounce().is_some()
            && settings.view == DebugView::Shaded
            && variant.shading != Shading::Unlit;
        let coordinates = &self.varyings.coordinates[uv_set][0];
        let first_of = |[u, v]: &[Row; 2]| Vec2::new(u.0[0], v.0[0]);
        FragmentValues {
            surface: reader.fragment(0, &self.points, &self.radiance),
            weights_over_w: reader.weights_over_w(0),
            uv: first_of(&coordinates.uv),
            uv_right: first_of(&coordinates.right),
            uv_down: first_of(&coordinates.down),
            color_map,
            material,
            radiance: Row::get_vec3(&self.radiance[0], 0),
            bounced: has_bounce.then(|| Row::get_vec3(&self.lighting.first_surrounding_light, 0)),
            transmittance: variant
                .is_glass
                .then(|| Row::get_vec3(&self.lighting.transmittance[0], 0)),
        }
    }
}

/// What happens to light between the surface and the eye, and to that from behind glass.
fn on_the_way<S: Lanes>(
    simd: S,
    inputs: &ShadingInputs<'_>,
    variant: &ShaderVariant<'_>,
    batch: &Batch,
    points: &SurfacePoints,
    passages: &mut Passages,
    radiance: &mut PerRow<Row3>,
) {
    // A parallel view has no eye to measure from. X3D's fog takes the viewpoint for one.
    if let Some(fog) = inputs.context.settings.fog
        && (inputs.unprojector.is_perspective() || fog.curve != FogCurve::Exponential)
    {
        add_fog(
            simd,
            fog,
            &points.position,
            &mut passages.haze,
            &mut radiance[points.rows()],
        );
    }
    if let Some(behind) = inputs.behind_glass
        && variant.refracts
    {
        let refraction = Refraction {
            behind,
            settings: inputs.context.settings,
            surface: variant.surface,
            unprojector: inputs.unprojector,
            batch,
            tile_middle: inputs.tile_middle(),
        };
        refraction.add_to(simd, points, passages, radiance);
    }
}

#[simd]
fn brighten<S: Lanes>(simd: S, factor: f32, colors: &mut [Row3]) {
    for color in colors {
        (Vec3s::load(simd, color) * splat(simd, factor)).store(color);
    }
}

/// Fills in those of the points' positions, view directions and normals that the variant needs.
fn locate_points<S: Lanes>(
    simd: S,
    inputs: &ShadingInputs<'_>,
    variant: &ShaderVariant<'_>,
    batch: &Batch,
    varyings: &Varyings,
    bounce: &mut BounceReader,
    points: &mut SurfacePoints,
) {
    if variant.attributes.has(Attribute::Normal) {
        // A normal map makes the one from the other.
        let normals = if points.has_normal_map {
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
    if variant.attributes.has(Attribute::Chart) {
        bounce.locate(simd, batch, &inputs.tile.planes);
        if !variant.needs_position && bounce.needs_position(inputs.contact_shadows, batch.rows()) {
            rays.positions(simd, batch, &bounce.depth, &mut points.position);
        }
    }
    if variant.needs_view_direction {
        rays.directions(simd, batch, -1.0, &mut points.to_eye);
    }
}
