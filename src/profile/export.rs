//! Writing profiles out as they are made: Chrome trace JSON, and CSV.

use super::{Profiler, Span, Track};
use serde_json::json;
use std::io::{self, Write};
use std::time::Instant;

/// Writes the Trace Event Format, which Perfetto opens. Each thread has a track; systems run on the first.
pub(crate) struct TraceWriter<W: Write> {
    out: W,
    origin: Option<Instant>,
}

impl<W: Write> TraceWriter<W> {
    pub fn new(mut out: W, threads: usize) -> io::Result<Self> {
        write!(
            out,
            "{{\"displayTimeUnit\":\"ms\",\"traceEvents\":[\n{}",
            json!({"ph": "M", "pid": 1, "tid": 0, "name": "process_name", "args": {"name": "Veduta"}})
        )?;
        for thread in 0..threads {
            let name = if thread == 0 {
                "main".to_owned()
            } else {
                format!("worker {thread}")
            };
            write!(
                out,
                ",\n{}",
                json!({"ph": "M", "pid": 1, "tid": thread, "name": "thread_name", "args": {"name": name}})
            )?;
        }
        Ok(Self { out, origin: None })
    }

    pub fn write_latest(&mut self, profiler: &Profiler) -> io::Result<()> {
        let (Some(frame), Some(whole)) = (profiler.history().next_back(), profiler.spans.last())
        else {
            return Ok(());
        };
        let origin = *self.origin.get_or_insert(whole.start);
        let micros = |time: std::time::Duration| time.as_nanos() as f64 / 1e3;
        // An enclosing span comes before those inside it.
        for &Span { track, start, end } in profiler.spans.iter().rev() {
            let (category, name, thread) = match track {
                Track::Frame => ("frame", "frame", 0),
                Track::System(index) => ("system", profiler.names[index].as_str(), 0),
                Track::Thread(thread, phase) => ("phase", phase.name(), thread),
            };
            let (name, ts, dur) = (json!(name), micros(start - origin), micros(end - start));
            write!(
                self.out,
                ",\n{{\"ph\":\"X\",\"pid\":1,\"tid\":{thread},\"cat\":\"{category}\",\"name\":{name},\"ts\":{ts},\"dur\":{dur}}}"
            )?;
        }
        let counts: serde_json::Map<String, serde_json::Value> = frame
            .counters
            .named()
            .map(|(name, count)| (name, count.into()))
            .collect();
        write!(
            self.out,
            ",\n{}",
            json!({"ph": "C", "pid": 1, "tid": 0, "name": "counters", "ts": micros(whole.start - origin), "args": counts})
        )
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(b"\n]}\n").map(|()| self.out)
    }
}

/// Writes a row for each frame and system.
pub(crate) struct CsvWriter<W: Write> {
    out: csv::Writer<W>,
    frames: u64,
}

impl<W: Write> CsvWriter<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let mut out = csv::Writer::from_writer(out);
        out.write_record(["frame", "system", "ms"])?;
        Ok(Self { out, frames: 0 })
    }

    pub fn write_latest(&mut self, profiler: &Profiler) -> io::Result<()> {
        let Some(frame) = profiler.history().next_back() else {
            return Ok(());
        };
        for (name, time) in profiler.systems(frame).filter(|(_, time)| !time.is_zero()) {
            self.out
                .serialize((self.frames, name, time.as_nanos() as f64 / 1e6))?;
        }
        self.frames += 1;
        Ok(())
    }

    pub fn finish(self) -> io::Result<W> {
        self.out
            .into_inner()
            .map_err(csv::IntoInnerError::into_error)
    }
}
