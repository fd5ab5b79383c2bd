//! Handing the renderer a program's post effects, each of which is a resource.

use super::resources::Pipeline;
use crate::raster::PostEffect;
use bevy_ecs::prelude::*;
use std::any::TypeId;
use std::sync::Arc;

type Snapshot = fn(&World) -> Option<Arc<dyn PostEffect>>;

/// In the order in which they were added.
#[derive(Resource, Default)]
pub(crate) struct PostEffects(Vec<(TypeId, Snapshot)>);

impl PostEffects {
    pub fn add<E: PostEffect + Resource + Clone>(&mut self) {
        if self.0.iter().all(|&(known, _)| known != TypeId::of::<E>()) {
            self.0.push((TypeId::of::<E>(), |world| {
                Some(Arc::new(world.get_resource::<E>()?.clone()))
            }));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

pub(super) fn has_effects(effects: Res<PostEffects>) -> bool {
    !effects.is_empty()
}

pub(super) fn gather_effects(world: &mut World) {
    let effects = &world.resource::<PostEffects>().0;
    let snapshots = effects
        .iter()
        .filter_map(|(_, snapshot)| snapshot(world))
        .collect();
    *world.resource_mut::<Pipeline>().post_effects() = snapshots;
}
