//! Keeping every light's shadow map in step with the stage.

use super::light_space::LightSpace;
use super::pages::PageCache;
use crate::asset::Encoding;
use crate::raster::settings::Settings;
use crate::sample::SamplerOverrides;
use crate::stage::{Change, Revision, Stage};
use glam::DMat4;

pub(crate) struct ShadowMap {
    pub(super) space: LightSpace,
    pub(super) world_from_texels: DMat4,
    pub(super) pages: PageCache,
    /// Its share in its light's shadow.
    pub(super) weight: f32,
    pub(super) is_turning: bool,
}

impl ShadowMap {
    fn new(space: LightSpace) -> Self {
        Self {
            space,
            world_from_texels: space.texels_from_world.inverse(),
            pages: PageCache::new(&space),
            weight: 1.0,
            is_turning: false,
        }
    }

    /// `changes` is `None` if they are not known.
    fn update(&mut self, space: LightSpace, changes: Option<&[Change]>) {
        match changes {
            Some(changes) if space == self.space => self.pages.invalidate(&space, changes),
            _ => self.pages.invalidate_all(),
        }
        self.space = space;
        self.world_from_texels = space.texels_from_world.inverse();
    }
}

#[derive(Default)]
pub(crate) struct ShadowMaps {
    /// For each light of the stage.
    maps: Vec<Vec<ShadowMap>>,
    /// What the pages were drawn from: the stage, and the settings by which alpha masks were read. Glass
    /// is drawn only with global illumination, and then by the encoding of its colours.
    revision: Revision,
    overrides: SamplerOverrides,
    tinting: Option<Encoding>,
}

impl ShadowMaps {
    /// Forgets the pages that have become wrong since the last frame.
    pub fn update(&mut self, stage: &Stage, settings: &Settings) {
        let overrides = settings.sampler_overrides();
        let tinting = settings
            .global_illumination
            .then(|| settings.color_encoding());
        let changes = if overrides == self.overrides && tinting == self.tinting {
            stage.changes_since(self.revision)
        } else {
            None
        };
        self.revision = stage.revision();
        self.overrides = overrides;
        self.tinting = tinting;

        self.maps.resize_with(stage.lights.len(), Vec::new);
        for (maps, (light, pose)) in self.maps.iter_mut().zip(&stage.lights) {
            let spaces = LightSpace::all_of(light, pose, stage.last_bounds());
            maps.truncate(spaces.len());
            for (index, (space, weight)) in spaces.into_iter().enumerate() {
                match maps.get_mut(index) {
                    Some(map) if map.space.coarsest_level() == space.coarsest_level() => {
                        map.update(space, changes)
                    }
                    Some(map) => *map = ShadowMap::new(space),
                    None => maps.push(ShadowMap::new(space)),
                }
                maps[index].weight = weight;
                maps[index].is_turning = light.is_turning || light.turns_slowly;
            }
        }
    }

    /// The maps of one of the stage's lights. It has none if it casts no shadows.
    pub fn of_light(&self, light: usize) -> &[ShadowMap] {
        self.maps.get(light).map_or(&[], Vec::as_slice)
    }
}
