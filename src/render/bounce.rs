//! The system that keeps the bounced light up to date.

use super::light_cache::LightCache;
use super::resources::{Drawing, Pipeline, RenderSettings};
use super::staged::Staged;
use crate::world::Notice;
use bevy_ecs::prelude::*;

/// While this is in the world, frames do not wait for their light.
#[derive(Resource, Default, PartialEq)]
pub(crate) struct LiveLight {
    /// How far it has come. `None` once it has settled.
    pub percent: Option<u8>,
}

pub(super) fn is_on(settings: Res<RenderSettings>) -> bool {
    settings.global_illumination
}

/// A bake that is under way must be called off when the setting is.
pub(super) fn is_wanted(settings: Res<RenderSettings>, pipeline: Res<Pipeline>) -> bool {
    settings.global_illumination || pipeline.baker.progress().is_some()
}

pub(super) fn bake_light(
    mut pipeline: ResMut<Pipeline>,
    mut staged: ResMut<Staged>,
    settings: Res<RenderSettings>,
    drawing: Res<Drawing>,
    cache: Option<Res<LightCache>>,
    live: Option<ResMut<LiveLight>>,
    mut notices: MessageWriter<Notice>,
) {
    if live.is_none() && !drawing.0 {
        return;
    }
    pipeline.baker.is_live = live.is_some();
    pipeline.baker.store = cache.map(|cache| cache.store());
    pipeline.bake(&mut staged.stage, &settings);

    if let Some(warning) = pipeline.baker.warning.take() {
        notices.write(Notice::Warning(warning));
    }
    if let Some(mut live) = live {
        let progress = pipeline.baker.progress().filter(|&share| share > 0.0);
        let percent = progress.map(|share| (share * 100.0) as u8);
        live.set_if_neq(LiveLight { percent });
    }
}
