//! Finding the few changed components among very many.

use bevy_ecs::change_detection::{ContiguousRef, Tick};
use bevy_ecs::prelude::*;

/// How many change ticks are tested together, before any is looked at alone.
const CHUNK: usize = 256;

/// Visits what the `Changed` filter would, but skips whole tables and chunks that are unchanged.
///
/// A sparse-set disabling component would keep the query from reading tables, so its system must be
/// one that [includes disabled entities](super::including_disabled).
pub(crate) fn for_each_changed<T: Component>(
    query: &Query<(Entity, Ref<T>)>,
    mut visit: impl FnMut(Entity),
) {
    let tables = query.contiguous_iter().expect("the query has no filter");
    for (entities, components) in tables {
        let (_, ticks) = ContiguousRef::split(components);
        if ticks.summary_tick_is_changed() == Some(false) {
            continue;
        }
        // Ticks wrap around, so they are compared by their age.
        let now = ticks.this_run().get();
        let last_run_age = now.wrapping_sub(ticks.last_run().get());
        let is_changed = |tick: &Tick| now.wrapping_sub(tick.get()) < last_run_age;

        for (entities, ticks) in entities.chunks(CHUNK).zip(ticks.changed().chunks(CHUNK)) {
            // Unlike `any`, this has no early exit, so the compiler can vectorise it.
            let any_changed = ticks.iter().fold(false, |any, tick| any | is_changed(tick));
            if !any_changed {
                continue;
            }
            for (&entity, tick) in entities.iter().zip(ticks) {
                if is_changed(tick) {
                    visit(entity);
                }
            }
        }
    }
}
