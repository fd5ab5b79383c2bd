//! Keeping every light's shadow map in step with the stage.

use super::light_space::LightSpace;
use super::pages::PageCache;
use crate::raster::settings::Settings;
use crate::sample::SamplerOverrides;
use crate::stage::{Change, Revision, Stage};

pub(crate) struct ShadowMap {
    pub(super) space: LightSpace,
    pub(super) pages: PageCache,
    /// Its share in its light's shadow.
    pub(super) weight: f32,
}

impl ShadowMap {
    fn new(space: LightSpace) -> Self {
        Self {
            space,
            pages: PageCache::new(space.has_levels()),
            weight: 1.0,
        }
    }

    /// `changes` is `None` if they are not known.
    fn update(&mut self, space: LightSpace, changes: Option<&[Change]>) {
        match changes {
            Some(changes) if space == self.space => {
                for change in changes {
                    self.pages.invalidate(&space, change);
                }
            }
            _ => self.pages.invalidate_all(),
        }
        self.space = space;
    }
}

#[derive(Default)]
pub(crate) struct ShadowMaps {
    /// For each light of the stage.
    maps: Vec<Vec<ShadowMap>>,
    /// What the pages were drawn from: the stage, and the settings by which alpha masks were read.
    revision: Revision,
    overrides: SamplerOverrides,
}

impl ShadowMaps {
    /// Forgets the pages that have become wrong since the last frame.
    pub fn update(&mut self, stage: &Stage, settings: &Settings) {
        let overrides = settings.sampler_overrides();
        let changes = if overrides == self.overrides {
            stage.changes_since(self.revision)
        } else {
            None
        };
        self.revision = stage.revision();
        self.overrides = overrides;

        self.maps.resize_with(stage.lights.len(), Vec::new);
        for (maps, (light, pose)) in self.maps.iter_mut().zip(&stage.lights) {
            let spaces = LightSpace::all_of(light, pose, stage.last_bounds());
            maps.truncate(spaces.iter().flatten().count());
            for (index, (space, weight)) in spaces.into_iter().flatten().enumerate() {
                match maps.get_mut(index) {
                    Some(map) if map.space.has_levels() == space.has_levels() => {
                        map.update(space, changes)
                    }
                    Some(map) => *map = ShadowMap::new(space),
                    None => maps.push(ShadowMap::new(space)),
                }
                maps[index].weight = weight;
            }
        }
    }

    /// The maps of one of the stage's lights. It has none if it casts no shadows.
    pub fn of_light(&self, light: usize) -> &[ShadowMap] {
        self.maps.get(light).map_or(&[], Vec::as_slice)
    }
}
