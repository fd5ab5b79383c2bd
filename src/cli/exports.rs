//! The files of `--trace` and `--csv`, which each frame's profile is written to as it is made.

use super::failure::{Failure, Outcome};
use super::options::DrawOptions;
use crate::files::PendingFile;
use crate::profile::{CsvWriter, Profiler, TraceWriter};
use bevy_ecs::prelude::*;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Resource, Default)]
pub(super) struct Exports {
    trace: Option<Export<TraceWriter<PendingFile>>>,
    csv: Option<Export<CsvWriter<PendingFile>>>,
    /// Ticks that only prepare a frame are left out.
    pub is_paused: bool,
}

impl Exports {
    pub fn create(options: &DrawOptions, threads: usize) -> Outcome<Self> {
        let mut exports = Self::default();
        if let Some(path) = &options.trace {
            exports.trace = Some(Export::create(path, |file| {
                TraceWriter::new(file, threads)
            })?);
        }
        if let Some(path) = &options.csv {
            exports.csv = Some(Export::create(path, CsvWriter::new)?);
        }
        Ok(exports)
    }

    pub fn finish(self) -> Outcome {
        if let Some(trace) = self.trace {
            trace.commit(TraceWriter::finish)?;
        }
        if let Some(csv) = self.csv {
            csv.commit(CsvWriter::finish)?;
        }
        Ok(())
    }
}

pub(super) fn export_profile(mut exports: ResMut<Exports>, profiler: Res<Profiler>) {
    if exports.is_paused {
        return;
    }
    if let Some(trace) = &mut exports.trace {
        trace.write(|writer| writer.write_latest(&profiler));
    }
    if let Some(csv) = &mut exports.csv {
        csv.write(|writer| writer.write_latest(&profiler));
    }
}

/// One file. A system has no way to fail, so its first error is kept until the end.
struct Export<W> {
    path: PathBuf,
    writer: io::Result<W>,
}

impl<W> Export<W> {
    fn create(path: &Path, begin: impl FnOnce(PendingFile) -> io::Result<W>) -> Outcome<Self> {
        let file = PendingFile::create(path).map_err(Failure::writing(path))?;
        Ok(Self {
            path: path.to_owned(),
            writer: begin(file),
        })
    }

    fn write(&mut self, write: impl FnOnce(&mut W) -> io::Result<()>) {
        if let Ok(writer) = &mut self.writer
            && let Err(error) = write(writer)
        {
            self.writer = Err(error);
        }
    }

    fn commit(self, finish: impl FnOnce(W) -> io::Result<PendingFile>) -> Outcome {
        self.writer
            .and_then(finish)
            .and_then(PendingFile::commit)
            .map_err(Failure::writing(&self.path))
    }
}
