//! Keeping every light's shadow map in step with the stage.

use super::light_space::LightSpace;
use super::pages::PageCache;
use crate::raster::settings::Settings;
use crate::sample::SamplerOverrides;
use crate::stage::{Change, Revision, Stage};

pub(crate) struct ShadowMap {
    pub(super) space: LightSpace,
    pub(super) pages: PageCache,
}

impl ShadowMap {
    fn new(space: LightSpace) -> Self {
        Self {
            space,
            pages: PageCache::new(space.has_levels()),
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
    maps: Vec<Option<ShadowMap>>,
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

        self.maps.resize_with(stage.lights.len(), || None);
        for (slot, (light, pose)) in self.maps.iter_mut().zip(&stage.lights) {
            let Some(space) = LightSpace::new(light, pose, stage.last_bounds()) else {
                *slot = None;
                continue;
            };
            match slot {
                Some(map) if map.space.has_levels() == space.has_levels() => {
                    map.update(space, changes)
                }
                _ => *slot = Some(ShadowMap::new(space)),
            }
        }
    }

    /// The map of one of the stage's lights, if it casts shadows.
    pub fn of_light(&self, light: usize) -> Option<&ShadowMap> {
        self.maps.get(light)?.as_ref()
    }
}
