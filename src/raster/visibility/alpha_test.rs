//! The alpha test: masked fragments reach the depth test only where their alpha passes the cut-off.
//!
//! This is the one case in which a texture is read before visibility is known. It needs only uvs,
//! vertex alpha and one map.

use super::context::PassContext;
use super::depth_test::DepthTest;
use super::fragments::{Attributes, Batch, FragmentBlock, Packed, Source, Varyings, read_alpha};
use super::rasterize::{Coverage, Sink};
use super::tile::TileVisibility;
use crate::sample::SamplerMemory;
use crate::simd::prelude::*;
use crate::stage::MaterialId;

#[derive(Default)]
pub(super) struct AlphaTest {
    batch: Batch,
    varyings: Varyings,
    sampler: SamplerMemory,
    alpha: Packed,
}

impl AlphaTest {
    /// Draws those of a material's fragments that pass.
    #[simd]
    pub fn draw<S: Lanes>(
        &mut self,
        simd: S,
        context: &PassContext<'_>,
        material: MaterialId,
        fragments: &[FragmentBlock],
        tile: &mut TileVisibility,
    ) {
        let settings = context.settings;
        let material = context.stage.materials.get(material);
        let attributes = Attributes::for_alpha(material);
        let mut waiting = fragments;
        while !waiting.is_empty() {
            let blocks = self
                .batch
                .fill(simd, &mut waiting, settings.samples, &tile.buffer);
            self.varyings
                .interpolate(simd, &self.batch, &tile.planes, attributes);
            let mut sampler = self.varyings.sampler(&mut self.sampler, settings);
            read_alpha(
                simd,
                material,
                None,
                &self.varyings,
                &mut sampler,
                self.alpha.rows_mut(),
            );

            for packed in blocks {
                let Source::Triangle(id) = packed.fragments.source else {
                    continue;
                };
                let block = packed.fragments.block();
                let passes = self.alpha.unpack(simd, packed).simd_gt(0.0);
                let mut test =
                    DepthTest::new(context.stage, &tile.triangles, &mut tile.buffer.samples, id);
                for (sample, &offset) in settings.samples.offsets().iter().enumerate() {
                    let coverage = Coverage {
                        covered: passes & mask(simd, packed.fragments.samples[sample]),
                        depth: tile.triangles.get(id).depth(simd, block, offset),
                    };
                    test.one_sample(simd, 0, block, sample, coverage);
                }
            }
        }
    }
}
