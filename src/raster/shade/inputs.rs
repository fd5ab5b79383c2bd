//! What shading can read.

use super::bounce::Bounce;
use super::contact::ContactShadows;
use super::lights::ViewLight;
use super::points::SurfacePoints;
use super::surroundings::{Surroundings, SurroundingsMemory};
use super::tile_lights::TileLights;
use super::unproject::Unprojector;
use super::variant::{ShaderVariant, ShaderVariants};
use crate::raster::behind_glass::BehindGlass;
use crate::raster::shadow::ShadowMaps;
use crate::raster::tiling::TILE_MIDDLE;
use crate::raster::visibility::{PassContext, TileVisibility};
use crate::simd::prelude::*;
use crate::stage::MaterialId;
use glam::Vec2;

/// All that stays the same while one tile is shaded.
#[derive(Clone, Copy)]
pub(crate) struct ShadingInputs<'a> {
    pub context: &'a PassContext<'a>,
    pub tile: &'a TileVisibility,
    pub variants: &'a ShaderVariants,
    pub unprojector: &'a Unprojector,
    /// The view's lights, and those that reach this tile.
    pub lights: &'a [ViewLight],
    pub lights_in_tile: &'a TileLights,
    pub contact_shadows: &'a ContactShadows,
    pub shadows: &'a ShadowMaps,
    /// What is behind the view's glass, once that has been drawn.
    pub behind_glass: Option<&'a BehindGlass>,
}

impl<'a> ShadingInputs<'a> {
    /// The pixel from which fragments' positions are counted.
    pub fn tile_middle(&self) -> Vec2 {
        (self.tile.rect.min + TILE_MIDDLE).as_vec2()
    }

    /// `None` without global illumination, and until the first light is there.
    pub(super) fn bounce(&self) -> Option<Bounce<'a>> {
        let baked = self.context.stage.baked_light()?;
        self.variants.has_baked_light.then_some(Bounce {
            baked,
            contact_shadows: self.contact_shadows,
            origin: self.context.view.origin,
        })
    }

    pub(super) fn surroundings<S: Lanes>(
        &self,
        simd: S,
        points: &'a SurfacePoints,
        memory: &'a mut SurroundingsMemory,
    ) -> Option<Surroundings<'a>> {
        Surroundings::new(simd, self.context.settings, self.bounce(), points, memory)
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
