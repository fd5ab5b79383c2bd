//! Timing every system, a user's included, by wrapping each one as its schedule is built.
//!
//! bevy_ecs can emit `tracing` spans instead, but they go to one subscriber for the whole process. This way
//! needs nothing global, so it suits two engines side by side and leaves a host's own subscriber alone.

use super::Profiler;
use super::names::Names;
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
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The runs of systems since the frame began, in the order in which they ended.
#[derive(Debug, Default)]
pub(super) struct Runs {
    pub names: Names,
    pub list: Vec<(usize, Instant, Instant)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct SharedRuns(Arc<Mutex<Runs>>);

impl SharedRuns {
    pub fn lock(&self) -> MutexGuard<'_, Runs> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) fn instrument_new_schedules(
    mut schedules: ResMut<Schedules>,
    profiler: Res<Profiler>,
    mut done: Local<Vec<InternedScheduleLabel>>,
) {
    for (_, schedule) in schedules.iter_mut() {
        let label = schedule.label();
        if !done.contains(&label) && label != Main.intern() && label != FixedMain.intern() {
            schedule.add_build_pass(Instrument {
                runs: profiler.runs.clone(),
                wrapped: Vec::new(),
            });
            done.push(label);
        }
    }
}

#[derive(Debug)]
struct Instrument {
    runs: SharedRuns,
    wrapped: Vec<SystemKey>,
}

impl ScheduleBuildPass for Instrument {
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
        let keys: Vec<SystemKey> = graph
            .systems
            .iter()
            .map(|(key, ..)| key)
            .filter(|key| !self.wrapped.contains(key))
            .collect();
        for key in keys {
            let Some(slot) = graph
                .systems
                .get_mut(key)
                .filter(|system| system.system_type() != TypeId::of::<ApplyDeferred>())
            else {
                continue;
            };
            let inner = std::mem::replace(slot, SystemWithAccess::new(Box::new(ApplyDeferred)));
            let index = self
                .runs
                .lock()
                .names
                .index_of(&inner.name().to_string(), inner.system_type());
            *slot = SystemWithAccess::new(Box::new(Timed {
                inner,
                index,
                runs: self.runs.clone(),
            }));
            slot.initialize(world);
            self.wrapped.push(key);
        }
        Ok(())
    }
}

/// A system that has been initialised, with a stopwatch round it.
struct Timed {
    inner: SystemWithAccess,
    index: usize,
    runs: SharedRuns,
}

impl Timed {
    fn timed<T>(&mut self, work: impl FnOnce(&mut SystemWithAccess) -> T) -> T {
        let start = Instant::now();
        let result = work(&mut self.inner);
        self.runs
            .lock()
            .list
            .push((self.index, start, Instant::now()));
        result
    }
}

impl System for Timed {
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
