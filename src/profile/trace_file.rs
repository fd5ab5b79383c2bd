//! A trace that a program asks for.

use super::profiler::Profiler;
use super::trace::TraceWriter;
use crate::files::PendingFile;
use bevy_ecs::prelude::*;
use std::io;
use std::path::Path;

/// While this resource is in the world, each frame's systems, spans and counters are written to a file, as
/// Chrome trace JSON. Perfetto opens it.
///
/// ```
/// # use veduta::{Trace, prelude::*};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("trace.json");
/// let mut app = App::new();
/// app.insert_resource(Trace::create(path)?).render_image(64, 64)?;
/// if let Some(trace) = app.world_mut().remove_resource::<Trace>() {
///     trace.finish()?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Resource)]
pub struct Trace(io::Result<TraceWriter<PendingFile>>);

impl Trace {
    /// The file takes its place only when it is finished.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        Ok(Self(TraceWriter::new(
            PendingFile::create(path.as_ref())?,
            1,
        )))
    }

    /// Completes the file, or gives the first error that writing it met.
    pub fn finish(self) -> io::Result<()> {
        self.0?.finish()?.commit()
    }
}

pub(super) fn write_trace(mut trace: ResMut<Trace>, profiler: Res<Profiler>) {
    if let Ok(writer) = &mut trace.0
        && let Err(error) = writer.write_latest(&profiler)
    {
        trace.0 = Err(error);
    }
}
