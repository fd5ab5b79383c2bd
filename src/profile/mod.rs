//! The time of every system, and the counts of every stage, in every frame.
//!
//! `timing` wraps each system in a stopwatch, which writes to the `run_log`. When a frame ends, the
//! [`Profiler`] turns that log into a [`FrameProfile`]. `summary`, `trace` and `csv` report on those.

mod csv;
mod frame;
mod own;
mod profiler;
mod registry;
mod run_log;
mod summary;
mod table;
mod timing;
mod trace;
mod trace_file;

pub(crate) use self::csv::CsvWriter;
pub use frame::FrameProfile;
#[cfg(feature = "window")]
pub(crate) use frame::milliseconds;
#[cfg(feature = "window")]
pub(crate) use frame::raster_phases;
pub use own::ProfileSpan;
pub use profiler::Profiler;
pub(crate) use registry::Role;
#[cfg(feature = "window")]
pub(crate) use registry::SystemIndex;
pub(crate) use summary::{Statistics, Summary};
pub(crate) use table::Table;
pub(crate) use trace::TraceWriter;
pub use trace_file::Trace;

use bevy_app::{App, Main, Plugin};
use bevy_ecs::prelude::*;

/// Runs after a frame's profile is complete, outside of what is measured.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AfterProfiling;

pub(crate) struct ProfilePlugin;

impl Plugin for ProfilePlugin {
    fn build(&self, app: &mut App) {
        let before_frame = (timing::instrument_new_schedules, profiler::begin_frame).chain();
        app.init_resource::<Profiler>();
        let write = trace_file::write_trace.run_if(resource_exists::<Trace>);
        app.add_systems(Main, write.in_set(AfterProfiling));
        app.add_systems(Main, before_frame.before(Main::run_main));
        app.add_systems(
            Main,
            profiler::end_frame
                .after(Main::run_main)
                .before(AfterProfiling),
        );
    }
}
