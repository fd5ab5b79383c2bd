//! The time of every system, and the counts of every stage, in every frame.

mod export;
mod history;
mod names;
mod summary;
mod timing;

pub(crate) use export::{CsvWriter, TraceWriter};
pub use history::{FrameProfile, Profiler};
pub(crate) use history::{Span, Track};
pub(crate) use summary::{Summary, Tally, Timing};

use bevy_app::{App, Main, Plugin};
use bevy_ecs::prelude::*;

/// Runs after a frame's profile is complete, outside of what is measured.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AfterProfiling;

pub(crate) struct ProfilePlugin;

impl Plugin for ProfilePlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Profiler>()
            .add_systems(
                Main,
                (timing::instrument_new_schedules, begin_frame)
                    .chain()
                    .before(Main::run_main),
            )
            .add_systems(Main, end_frame.after(Main::run_main).before(AfterProfiling));
    }
}

fn begin_frame(mut profiler: ResMut<Profiler>) {
    profiler.begin_frame();
}

fn end_frame(mut profiler: ResMut<Profiler>) {
    profiler.end_frame();
}
