//! The shadows of what is see-through, which scenes with global illumination have.
//!
//! A point that the light reaches is the nearest solid thing in its texel, and so is behind all the
//! glass that is listed there. So a texel needs no depth for that glass: only its optical *density*,
//! −log₂ of what gets through. Densities add, in any order.

use super::pages::texel_index;
use crate::raster::tiling::BLOCKS;
use crate::raster::visibility::fragments::{
    Attributes, Batch, FragmentBlock, Packed, Varyings, read_alpha,
};
use crate::raster::visibility::{PassContext, TileVisibility};
use crate::sample::SamplerMemory;
use crate::simd::prelude::*;
use crate::simd::{exp2, log2};
use crate::stage::Material;
use glam::Vec3;

/// A texel has a byte for each channel's density, in these steps to 1.
const STEPS: f32 = 32.0;

/// One thread's means of drawing densities.
#[derive(Default)]
pub(crate) struct TintPainter {
    batch: Batch,
    varyings: Varyings,
    sampler: SamplerMemory,
    alphas: PerRow<Row>,
    colors: PerRow<Row3>,
    densities: [Packed; 3],
}

impl TintPainter {
    /// Paints a page's transparent fragments into `texels`, which are left empty if it has none.
    pub(super) fn paint<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        tile: &TileVisibility,
        texels: &mut Vec<u32>,
    ) {
        texels.clear();
        for list in tile.transparent.lists() {
            let Some(material) = list.material else {
                continue;
            };
            texels.resize(BLOCKS * LANES, 0);
            let material = context.stage.materials.get(material);
            self.paint_list(
                simd,
                context,
                tile,
                material,
                &list.blocks,
                bytemuck::cast_slice_mut(texels),
            );
        }
    }

    #[simd]
    fn paint_list<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        tile: &TileVisibility,
        material: &Material,
        mut waiting: &[FragmentBlock],
        texels: &mut [[u8; 4]],
    ) {
        while !waiting.is_empty() {
            let blocks =
                self.batch
                    .fill(simd, &mut waiting, context.settings.samples, &tile.buffer);
            self.varyings.interpolate(
                simd,
                &self.batch,
                &tile.planes,
                Attributes::for_alpha(material),
            );
            self.find_densities(simd, context, material);
            for packed in blocks {
                for channel in 0..3 {
                    let densities = self.densities[channel].unpack(simd, packed);
                    for lane in set_bits(packed.fragments.lanes()) {
                        let byte =
                            &mut texels[texel_index(packed.fragments.block(), lane)][channel];
                        *byte = byte.saturating_add(densities[lane] as u8);
                    }
                }
            }
        }
    }

    /// What is not covered lets all light by, and glass lets its own colour through.
    #[inline(always)]
    fn find_densities<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        material: &Material,
    ) {
        let surface = &material.surface;
        let mut sampler = self.varyings.sampler(&mut self.sampler, context.settings);
        let opacity = surface.is_blended().then_some(surface.opacity);
        read_alpha(
            simd,
            material,
            opacity,
            &self.varyings,
            &mut sampler,
            &mut self.alphas,
        );
        let clearness = surface.clearness(surface.shading);
        let map = surface.texture.as_ref().filter(|_| clearness > 0.0);
        if let Some(map) = map {
            sampler.colors(
                simd,
                map,
                context.settings.color_encoding(),
                &mut self.colors,
            );
        }

        for row in 0..self.batch.rows() {
            let mut color = Vec3s::splat(simd, surface.color * clearness);
            if map.is_some() {
                color = color * Vec3s::load(simd, &self.colors[row]);
            }
            if material.mesh.has_colors {
                let [red, green, blue, _] = &self.varyings.color[row];
                color = color * Vec3s::new(red.load(simd), green.load(simd), blue.load(simd));
            }
            let through = Vec3s::splat(simd, Vec3::ONE).lerp(color, self.alphas[row].load(simd));
            for (channel, share) in [through.x, through.y, through.z].into_iter().enumerate() {
                self.densities[channel].rows_mut()[row]
                    .store(log2(clamp(share, 1e-3, 1.0)) * -STEPS + 0.5);
            }
        }
    }
}

/// The densities in sixteen texels.
#[inline(always)]
pub(super) fn densities_of<S: Lanes>(texels: Ints<S>) -> Vec3s<S> {
    let texels = if cfg!(target_endian = "big") {
        texels.swap_bytes()
    } else {
        texels
    };
    let steps = Vec3s::new(
        to_float(texels & 0xff),
        to_float((texels >> 8) & 0xff),
        to_float((texels >> 16) & 0xff),
    );
    steps * Vec3::splat(1.0 / STEPS)
}

/// The densities between one light and a batch's points.
#[derive(Default)]
pub(crate) struct Tints {
    /// The rows that have any. The others' densities mean nothing.
    rows: u16,
    densities: PerRow<Row3>,
}

impl Tints {
    pub fn clear(&mut self) {
        self.rows = 0;
    }

    #[inline(always)]
    pub(super) fn add<S: Lanes>(&mut self, row: usize, densities: Vec3s<S>) {
        if self.rows & (1 << row) == 0 {
            self.rows |= 1 << row;
            densities.store(&mut self.densities[row]);
        } else {
            densities.add_to(&mut self.densities[row]);
        }
    }

    /// What is left of a row's light.
    #[inline(always)]
    pub fn apply<S: Lanes>(&self, simd: S, row: usize, light: Vec3s<S>) -> Vec3s<S> {
        if self.rows & (1 << row) == 0 {
            return light;
        }
        light
            * Vec3s::load(simd, &self.densities[row]).map(
                #[inline(always)]
                |density| exp2(-density),
            )
    }
}
