//! Writing profiles out as CSV, while they are made.

use super::profiler::Profiler;
use std::io::{self, Write};

/// Writes a row for each frame and each system that ran in it.
pub(crate) struct CsvWriter<W: Write> {
    out: csv::Writer<W>,
    frames_written: u64,
}

impl<W: Write> CsvWriter<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let mut out = csv::Writer::from_writer(out);
        out.write_record(["frame", "system", "ms"])?;
        Ok(Self {
            out,
            frames_written: 0,
        })
    }

    pub fn write_latest(&mut self, profiler: &Profiler) -> io::Result<()> {
        let Some(frame) = profiler.latest() else {
            return Ok(());
        };
        for (name, time) in profiler.systems(frame) {
            if !time.is_zero() {
                let milliseconds = time.as_nanos() as f64 / 1e6;
                self.out
                    .serialize((self.frames_written, name, milliseconds))?;
            }
        }
        self.frames_written += 1;
        Ok(())
    }

    pub fn finish(self) -> io::Result<W> {
        self.out
            .into_inner()
            .map_err(csv::IntoInnerError::into_error)
    }
}
