//! Writing profiles out, while they are made, in Chrome's Trace Event Format, which Perfetto opens.
//!
//! A trace is a list of events, whose `ph` says what they are: `M` names a process or a thread, `X`
//! is a span and `C` holds counters. Each thread has a track, and systems run on the first.

use super::frame::FrameProfile;
use super::profiler::{Profiler, Span, SpanKind};
use serde_json::{Map, Value, json};
use std::io::{self, Write};
use std::time::{Duration, Instant};

pub(crate) struct TraceWriter<W: Write> {
    out: W,
    /// The start of the first frame, from which times are counted.
    origin: Option<Instant>,
}

impl<W: Write> TraceWriter<W> {
    pub fn new(mut out: W, threads: usize) -> io::Result<Self> {
        writeln!(out, r#"{{"displayTimeUnit":"ms","traceEvents":["#)?;
        write!(out, "{}", naming_event("process_name", 0, "Veduta"))?;
        for thread in 0..threads {
            let name = if thread == 0 {
                "main".to_owned()
            } else {
                format!("worker {thread}")
            };
            write!(out, ",\n{}", naming_event("thread_name", thread, &name))?;
        }
        Ok(Self { out, origin: None })
    }

    pub fn write_latest(&mut self, profiler: &Profiler) -> io::Result<()> {
        let Some(frame) = profiler.latest() else {
            return Ok(());
        };
        let Some(whole_frame) = profiler.spans.last() else {
            return Ok(());
        };
        let origin = *self.origin.get_or_insert(whole_frame.start);
        // An enclosing span comes before those inside it.
        for span in profiler.spans.iter().rev() {
            self.write_span(span, origin, profiler)?;
        }
        self.write_counters(frame, whole_frame.start - origin)
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(b"\n]}\n")?;
        Ok(self.out)
    }

    /// There are many spans, so each is written straight out and not first built as a JSON value.
    fn write_span(&mut self, span: &Span, origin: Instant, profiler: &Profiler) -> io::Result<()> {
        let (category, name, thread) = match span.kind {
            SpanKind::Frame => ("frame", "frame", 0),
            SpanKind::System(index) => {
                let system = profiler.system(index);
                (
                    if system.is_span() { "span" } else { "system" },
                    system.name.as_str(),
                    0,
                )
            }
            SpanKind::Phase { thread, phase } => ("phase", phase.name(), thread),
        };
        let quoted_name = json!(name);
        let start = microseconds(span.start - origin);
        let duration = microseconds(span.end - span.start);
        writeln!(self.out, ",")?;
        write!(
            self.out,
            r#"{{"ph":"X","pid":1,"tid":{thread},"cat":"{category}","name":{quoted_name},"ts":{start},"dur":{duration}}}"#
        )
    }

    fn write_counters(&mut self, frame: &FrameProfile, frame_start: Duration) -> io::Result<()> {
        let mut counts = Map::new();
        for (name, count) in frame.counters.named() {
            counts.insert(name, count.into());
        }
        self.write_counter_track("counters", counts.into(), frame_start)?;
        for (name, count) in frame.own_counters() {
            self.write_counter_track(name, json!({ name: count }), frame_start)?;
        }
        Ok(())
    }

    fn write_counter_track(&mut self, name: &str, counts: Value, time: Duration) -> io::Result<()> {
        let event = json!({
            "ph": "C",
            "pid": 1,
            "tid": 0,
            "name": name,
            "ts": microseconds(time),
            "args": counts,
        });
        write!(self.out, ",\n{event}")
    }
}

fn naming_event(kind: &str, thread: usize, name: &str) -> Value {
    json!({"ph": "M", "pid": 1, "tid": thread, "name": kind, "args": {"name": name}})
}

fn microseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e3
}
