//! What shading can read.

use super::lights::ViewLight;
use super::unproject::Unprojector;
use super::variant::{ShaderVariant, ShaderVariants};
use crate::raster::behind_glass::BehindGlass;
use crate::raster::shadow::ShadowMaps;
use crate::raster::tiling::TILE_MIDDLE;
use crate::raster::visibility::{PassContext, TileVisibility};
use crate::stage::MaterialId;
use glam::Vec2;

/// All that stays the same while one tile is shaded.
#[derive(Clone, Copy)]
pub(crate) struct ShadingInputs<'a> {
    pub context: &'a PassContext<'a>,
    pub tile: &'a TileVisibility,
    pub variants: &'a ShaderVariants,
    pub unprojector: &'a Unprojector,
    /// The view's lights, and the indices of those that reach this tile.
    pub lights: &'a [ViewLight],
    pub lights_in_tile: &'a [u32],
    pub shadows: &'a ShadowMaps,
    /// What is behind the view's glass, once that has been drawn.
    pub behind_glass: Option<&'a BehindGlass>,
}

impl<'a> ShadingInputs<'a> {
    /// The pixel from which fragments' positions are counted.
    pub fn tile_middle(&self) -> Vec2 {
        (self.tile.rect.min + TILE_MIDDLE).as_vec2()
    }

    pub fn variant_of(&self, material: MaterialId) -> ShaderVariant<'a> {
        let context = self.context;
        self.variants.variant(
            context.stage.materials.get(material),
            context.settings,
            context.purpose,
        )
    }
}
