//! What the renderer counts and times in a frame.

use crate::stage::GeometryCount;
use std::ops::AddAssign;
use std::time::{Duration, Instant};

/// How much geometry went into a step of the pipeline, and how much came out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Throughput {
    pub input: GeometryCount,
    pub output: GeometryCount,
}

impl Throughput {
    /// Each kind of geometry, under its name in reports, with how much went in and came out.
    pub fn rows(self) -> [(&'static str, u64, u64); 3] {
        let Self { input, output } = self;
        [
            ("entities", input.instances, output.instances),
            ("clusters", input.meshlets, output.meshlets),
            ("triangles", input.triangles, output.triangles),
        ]
    }
}

impl AddAssign for Throughput {
    fn add_assign(&mut self, other: Self) {
        self.input += other.input;
        self.output += other.output;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counters {
    pub cull: Throughput,
    pub clip_and_bin: Throughput,
    /// Counted once in every tile that the geometry reaches.
    pub raster: Throughput,
    pub triangles_clipped: u64,
    pub pixels_shaded: u64,
    pub pixels_blended: u64,
    pub shadow_pages: u64,
}

impl AddAssign for Counters {
    fn add_assign(&mut self, other: Self) {
        self.cull += other.cull;
        self.clip_and_bin += other.clip_and_bin;
        self.raster += other.raster;
        self.triangles_clipped += other.triangles_clipped;
        self.pixels_shaded += other.pixels_shaded;
        self.pixels_blended += other.pixels_blended;
        self.shadow_pages += other.shadow_pages;
    }
}

impl Counters {
    /// The three steps, under their systems' names.
    pub fn steps(&self) -> [(&'static str, Throughput); 3] {
        [
            ("cull", self.cull),
            ("clip_and_bin", self.clip_and_bin),
            ("raster", self.raster),
        ]
    }

    /// The counts that belong to no step.
    pub fn totals(&self) -> [(&'static str, u64); 4] {
        [
            ("triangles_clipped", self.triangles_clipped),
            ("pixels_shaded", self.pixels_shaded),
            ("pixels_blended", self.pixels_blended),
            ("shadow_pages", self.shadow_pages),
        ]
    }

    /// Every count, under its name in reports.
    pub fn named(&self) -> impl Iterator<Item = (String, u64)> {
        let mut named = Vec::new();
        for (step, throughput) in self.steps() {
            for (kind, input, output) in throughput.rows() {
                named.push((format!("{step}_{kind}_in"), input));
                named.push((format!("{step}_{kind}_out"), output));
            }
        }
        for (name, count) in self.totals() {
            named.push((name.to_owned(), count));
        }
        named.into_iter()
    }
}

/// A kind of work that all threads share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Bin,
    /// The visibility pass.
    Cover,
    Shade,
    Shadow,
    Blend,
    Resolve,
}

impl Phase {
    pub const ALL: [Self; 6] = [
        Self::Bin,
        Self::Cover,
        Self::Shade,
        Self::Shadow,
        Self::Blend,
        Self::Resolve,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Bin => "bin",
            Self::Cover => "cover",
            Self::Shade => "shade",
            Self::Shadow => "shadow",
            Self::Blend => "blend",
            Self::Resolve => "resolve",
        }
    }
}

/// One stretch of one thread's work.
#[derive(Clone, Copy)]
pub(crate) struct PhaseSpan {
    pub phase: Phase,
    pub start: Instant,
    pub end: Instant,
}

/// One thread's record of a frame.
#[derive(Default)]
pub(crate) struct ThreadStats {
    pub counters: Counters,
    /// For each [`Phase`].
    pub busy: [Duration; Phase::ALL.len()],
    /// Every stretch of work, kept only for a trace.
    pub spans: Option<Vec<PhaseSpan>>,
    lap_start: Option<Instant>,
}

impl ThreadStats {
    pub fn clear(&mut self) {
        self.counters = Counters::default();
        self.busy.fill(Duration::ZERO);
        if let Some(spans) = &mut self.spans {
            spans.clear();
        }
    }

    pub fn start_clock(&mut self) {
        self.lap_start = Some(Instant::now());
    }

    /// Gives `phase` the time since the clock was started, or since the last lap.
    pub fn lap(&mut self, phase: Phase) {
        let end = Instant::now();
        let start = self.lap_start.unwrap_or(end);
        self.lap_start = Some(end);
        self.record(PhaseSpan { phase, start, end });
    }

    pub fn record(&mut self, span: PhaseSpan) {
        self.busy[span.phase as usize] += span.end - span.start;
        if let Some(spans) = &mut self.spans {
            spans.push(span);
        }
    }
}
