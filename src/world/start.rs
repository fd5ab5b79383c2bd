//! The moment from which a spin or a tour counts.

use super::clock::SceneTime;
use bevy_ecs::prelude::*;
use bevy_time::Time;

/// A moment of the [`SceneTime`]; `None` until the component is in a world.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Start(pub Option<f64>);

/// A component stays equal to the value that it was spawned from.
impl PartialEq for Start {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Resource, Default)]
pub(crate) struct Timeline {
    /// The moment at which the last tick ended.
    last_tick: Option<f64>,
    /// A scene file's entities count from zero whenever it is loaded, so a reload does not restart them.
    pub is_spawning_scene: bool,
}

impl Start {
    /// For a component that is being inserted. What is there before the first tick counts from zero,
    /// whichever moment that tick is to show.
    pub fn now(world: &World) -> Self {
        if let Some(timeline) = world.get_resource::<Timeline>()
            && let Some(scene_time) = world.get_resource::<SceneTime>()
            && let Some(time) = world.get_resource::<Time>()
            && !timeline.is_spawning_scene
            && (timeline.last_tick.is_some() || !time.elapsed().is_zero())
        {
            return Self(Some(scene_time.seconds(time)));
        }
        Self(Some(0.0))
    }

    /// A component that was assigned, not inserted, has no start yet, and came after the last tick.
    pub fn settle(&mut self, timeline: &Timeline) -> f64 {
        *self.0.get_or_insert(timeline.last_tick.unwrap_or(0.0))
    }
}

pub(crate) fn moment_of_insertion(world: &World) -> f64 {
    Start::now(world).0.unwrap_or_default()
}

pub(super) fn note_tick(
    mut timeline: ResMut<Timeline>,
    scene_time: Res<SceneTime>,
    time: Res<Time>,
) {
    timeline.last_tick = Some(scene_time.seconds(&time));
}
