//! What the renderer counts and times in a frame.

use std::ops::AddAssign;
use std::time::{Duration, Instant};

/// An amount of geometry. Lines and points count as triangles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Amount {
    pub entities: u64,
    pub clusters: u64,
    pub triangles: u64,
}

impl AddAssign for Amount {
    fn add_assign(&mut self, other: Self) {
        self.entities += other.entities;
        self.clusters += other.clusters;
        self.triangles += other.triangles;
    }
}

/// What went into a step and what came out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Step {
    pub input: Amount,
    pub output: Amount,
}

impl Step {
    /// Each kind of geometry, with how much went in and how much came out.
    pub fn rows(self) -> [(&'static str, u64, u64); 3] {
        let Self { input, output } = self;
        [
            ("entities", input.entities, output.entities),
            ("clusters", input.clusters, output.clusters),
            ("triangles", input.triangles, output.triangles),
        ]
    }
}

impl AddAssign for Step {
    fn add_assign(&mut self, other: Self) {
        self.input += other.input;
        self.output += other.output;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counters {
    pub cull: Step,
    pub clip_and_bin: Step,
    /// Counted once in every tile that the geometry reaches.
    pub raster: Step,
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
    pub fn steps(&self) -> [(&'static str, Step); 3] {
        [
            ("cull", self.cull),
            ("clip_and_bin", self.clip_and_bin),
            ("raster", self.raster),
        ]
    }

    /// Every count, under its name in reports.
    pub fn named(&self) -> impl Iterator<Item = (String, u64)> {
        let of_step = |(name, step): (&'static str, Step)| {
            step.rows().map(|(kind, input, output)| {
                [
                    (format!("{name}_{kind}_in"), input),
                    (format!("{name}_{kind}_out"), output),
                ]
            })
        };
        self.steps()
            .into_iter()
            .flat_map(of_step)
            .flatten()
            .chain(self.totals().map(|(name, count)| (name.to_owned(), count)))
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
}

/// A kind of work that all threads share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Bin,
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
        ["bin", "cover", "shade", "shadow", "blend", "resolve"][self as usize]
    }
}

/// One thread's record of a frame.
#[derive(Default)]
pub(crate) struct Logbook {
    pub counters: Counters,
    pub busy: [Duration; Phase::ALL.len()],
    /// Every stretch of work, kept only for a trace.
    pub spans: Option<Vec<(Phase, Instant, Instant)>>,
    since: Option<Instant>,
}

impl Logbook {
    pub fn clear(&mut self) {
        (self.counters, self.busy) = Default::default();
        self.spans.iter_mut().for_each(Vec::clear);
    }

    pub fn start(&mut self) {
        self.since = Some(Instant::now());
    }

    /// Books the time since the last call to `phase`.
    pub fn lap(&mut self, phase: Phase) {
        let now = Instant::now();
        let since = self.since.replace(now).unwrap_or(now);
        self.book(phase, since, now);
    }

    pub fn book(&mut self, phase: Phase, start: Instant, end: Instant) {
        self.busy[phase as usize] += end - start;
        if let Some(spans) = &mut self.spans {
            spans.push((phase, start, end));
        }
    }
}
