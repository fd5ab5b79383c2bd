//! Timing every system, a user's included, by wrapping each one as its schedule is built.
//!
//! bevy_ecs can emit `tracing` spans instead, but they go to one subscriber for the whole process. This way
//! needs nothing global, so it suits two engines side by side and leaves a host's own subscriber alone.

use super::profiler::Profiler;
use super::registry::SystemIndex;
use super::run_log::{Run, SharedRunLog};
use bevy_app::{FixedMain, Main};
use bevy_ecs::change_detection::{CheckChangeTicks, Tick};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::graph::DiGraph;
use bevy_ecs::schedule::{
    FlattenedDependencies, InternedScheduleLabel, NodeId, ScheduleBuildError, ScheduleBuildPass,
    ScheduleGraph, ScheduleLabel, SystemKey, SystemSetKey, SystemWithAccess,
};
use bevy_ecs::system::{RunSystemError, SystemAccess, SystemStateFlags};
use bevy_ecs::world::{DeferredWorld, unsafe_world_cell::UnsafeWorldCell};
use bevy_utils::DebugName;
use std::any::TypeId;
use std::time::Instant;

pub(super) fn instrument_new_schedules(
    mut schedules: ResMut<Schedules>,
    profiler: Res<Profiler>,
    mut instrumented: Local<Vec<InternedScheduleLabel>>,
) {
    for (_, schedule) in schedules.iter_mut() {
        let label = schedule.label();
        let only_runs_others = label == Main.intern() || label == FixedMain.intern();
        if only_runs_others || instrumented.contains(&label) {
            continue;
        }
        schedule.add_build_pass(InstrumentPass {
            log: profiler.log.clone(),
            wrapped: Vec::new(),
        });
        instrumented.push(label);
    }
}

/// Runs whenever its schedule is built, which happens again each time a system is added.
#[derive(Debug)]
struct InstrumentPass {
    log: SharedRunLog,
    wrapped: Vec<SystemKey>,
}

impl InstrumentPass {
    fn wrap(&self, slot: &mut SystemWithAccess, world: &mut World) {
        // The slot cannot be left empty while its system is moved into the wrapper.
        let placeholder = SystemWithAccess::new(Box::new(ApplyDeferred));
        let inner = std::mem::replace(slot, placeholder);
        let path = inner.name().to_string();
        let index = self
            .log
            .lock()
            .registry
            .register(&path, inner.system_type());
        *slot = SystemWithAccess::new(Box::new(TimedSystem {
            inner,
            index,
            log: self.log.clone(),
        }));
        slot.initialize(world);
    }
}

impl ScheduleBuildPass for InstrumentPass {
    type EdgeOptions = ();

    fn add_dependency(&mut self, _: NodeId, _: NodeId, _: Option<&()>) {}

    fn collapse_set(
        &mut self,
        _: SystemSetKey,
        _: &indexmap::IndexSet<SystemKey, bevy_platform::hash::FixedHasher>,
        _: &DiGraph<NodeId>,
    ) -> impl Iterator<Item = (NodeId, NodeId)> {
        std::iter::empty()
    }

    fn build(
        &mut self,
        world: &mut World,
        graph: &mut ScheduleGraph,
        _: FlattenedDependencies<'_>,
    ) -> Result<(), ScheduleBuildError> {
        let keys: Vec<SystemKey> = graph.systems.iter().map(|(key, ..)| key).collect();
        for key in keys {
            let Some(slot) = graph.systems.get_mut(key) else {
                continue;
            };
            // The executor treats a sync point specially, so it is left as it is.
            let is_sync_point = slot.system_type() == TypeId::of::<ApplyDeferred>();
            if !is_sync_point && !self.wrapped.contains(&key) {
                self.wrap(slot, world);
                self.wrapped.push(key);
            }
        }
        Ok(())
    }
}

/// A system that has been initialised, with a stopwatch round it.
struct TimedSystem {
    inner: SystemWithAccess,
    index: SystemIndex,
    log: SharedRunLog,
}

impl TimedSystem {
    fn timed<T>(&mut self, work: impl FnOnce(&mut SystemWithAccess) -> T) -> T {
        let start = Instant::now();
        let result = work(&mut self.inner);
        self.log.lock().runs.push(Run {
            system: self.index,
            start,
            end: Instant::now(),
        });
        result
    }
}

impl System for TimedSystem {
    type In = ();
    type Out = ();

    #[allow(unsafe_code)]
    unsafe fn run_unsafe(&mut self, (): (), world: UnsafeWorldCell) -> Result<(), RunSystemError> {
        // SAFETY: the caller grants the access that `initialize` reported, which is the inner system's own.
        self.timed(|inner| unsafe { inner.run_unsafe((), world) })
    }

    fn apply_deferred(&mut self, world: &mut World) {
        if self.inner.has_deferred() {
            self.timed(|inner| inner.apply_deferred(world));
        }
    }

    fn initialize(&mut self, _: &mut World) -> SystemAccess {
        self.inner.access().clone()
    }

    fn name(&self) -> DebugName {
        self.inner.name()
    }

    fn system_type(&self) -> TypeId {
        self.inner.system_type()
    }

    fn flags(&self) -> SystemStateFlags {
        self.inner.flags()
    }

    fn queue_deferred(&mut self, world: DeferredWorld) {
        self.inner.queue_deferred(world);
    }

    fn check_change_tick(&mut self, check: CheckChangeTicks) {
        self.inner.check_change_tick(check);
    }

    fn get_last_run(&self) -> Tick {
        self.inner.get_last_run()
    }

    fn set_last_run(&mut self, last_run: Tick) {
        self.inner.set_last_run(last_run);
    }
}
