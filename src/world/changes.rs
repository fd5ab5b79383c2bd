//! Finding the few changed components among very many.

use bevy_ecs::change_detection::{ContiguousRef, Tick};
use bevy_ecs::prelude::*;

const TICKS_IN_A_GLANCE: usize = 256;

/// Visits what the `Changed` filter would, but skips unchanged stretches a vector of ticks at a time.
pub(crate) fn for_each_changed<T: Component>(
    query: &Query<(Entity, Ref<T>)>,
    mut visit: impl FnMut(Entity),
) {
    for (entities, components) in query.contiguous_iter().into_iter().flatten() {
        let (_, ticks) = ContiguousRef::split(components);
        if ticks.summary_tick_is_changed() == Some(false) {
            continue;
        }
        let now = ticks.this_run().get();
        let last_run_age = now.wrapping_sub(ticks.last_run().get());
        let is_changed = |tick: &Tick| now.wrapping_sub(tick.get()) < last_run_age;
        for (entities, ticks) in entities
            .chunks(TICKS_IN_A_GLANCE)
            .zip(ticks.changed().chunks(TICKS_IN_A_GLANCE))
        {
            if ticks.iter().fold(false, |any, tick| any | is_changed(tick)) {
                entities
                    .iter()
                    .zip(ticks)
                    .filter(|(_, tick)| is_changed(tick))
                    .for_each(|(&entity, _)| visit(entity));
            }
        }
    }
}
