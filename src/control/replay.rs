//! Playing replay files. Each `[[step]]` of a file is a segment: one intent, for many fixed steps.

use super::intent::{Intent, Mode, STEP};
use crate::files::{At, Documents, LoadError, NonNegative, Numbers, Source, Version};
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3};
use serde::Deserialize;
use std::path::Path;

const MAX_SECONDS: f64 = 24.0 * 3600.0;

/// Input from a file, in place of the devices'.
#[derive(Resource)]
pub(crate) struct Replay {
    segments: Vec<Segment>,
    steps_played: u32,
    /// How many steps will have been played when it pauses.
    pause_at: u32,
    /// The scene's time at the first step.
    start_seconds: f64,
}

struct Segment {
    /// Of each of its steps.
    intent: Intent,
    /// How many steps have been played when it is over.
    end: u32,
}

impl Replay {
    pub fn load(path: &Path, start_seconds: f64) -> Result<Self, LoadError> {
        let segments = Documents::read_whole(Source::read(path)?, read_segments)?;
        Ok(Self {
            pause_at: step_count(&segments),
            segments,
            steps_played: 0,
            start_seconds,
        })
    }

    pub fn seconds(&self) -> f64 {
        (STEP * step_count(&self.segments)).as_secs_f64()
    }

    /// Plays only this far, for now.
    pub fn pause_after(&mut self, seconds: f64) {
        self.pause_at = steps_in(seconds).clamp(self.steps_played, step_count(&self.segments));
    }

    pub fn is_paused(&self) -> bool {
        self.steps_played == self.pause_at
    }

    /// The scene's time at the end of the latest step.
    pub(super) fn scene_seconds(&self) -> f64 {
        self.start_seconds + (STEP * self.steps_played).as_secs_f64()
    }

    pub(super) fn take_step(&mut self) -> Option<Intent> {
        if self.is_paused() {
            return None;
        }
        let segments_over = self
            .segments
            .partition_point(|segment| segment.end <= self.steps_played);
        let intent = self.segments.get(segments_over)?.intent;
        self.steps_played += 1;
        Some(intent)
    }
}

fn steps_in(seconds: f64) -> u32 {
    (seconds / STEP.as_secs_f64()).round() as u32
}

fn step_count(segments: &[Segment]) -> u32 {
    segments.last().map_or(0, |segment| segment.end)
}

fn read_segments(table: ReplayTable, documents: &mut Documents<'_>) -> Vec<Segment> {
    let mut segments = Vec::new();
    let mut total_seconds = 0.0;
    for entry in table.step {
        total_seconds += f64::from(entry.seconds.0);
        if total_seconds > MAX_SECONDS {
            documents.error(
                entry.seconds.span(),
                "the replay is longer than the limit of 24 hours",
            );
            break;
        }
        // Rounding the running total, not each length, keeps many short segments from drifting.
        let start = step_count(&segments);
        let mut steps = steps_in(total_seconds).saturating_sub(start);
        let mut intent = entry.intent();
        // A turn or a change of mode must happen, however short its segment.
        if steps == 0 && (intent.turn != Vec2::ZERO || intent.mode.is_some()) {
            steps = 1;
        }
        intent.turn /= steps.max(1) as f32;
        segments.push(Segment {
            intent,
            end: start + steps,
        });
    }
    segments
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ReplayTable {
    #[serde(rename = "version")]
    _version: Option<Version>,
    #[serde(default)]
    step: Vec<StepTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepTable {
    seconds: At<NonNegative>,
    #[serde(default)]
    hold: Vec<Hold>,
    stick: Option<Numbers<2>>,
    turn: Option<Numbers<2>>,
    mode: Option<Mode>,
}

/// A key that a segment holds down.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Hold {
    Forward,
    Back,
    Left,
    Right,
    Jump,
    Down,
    Run,
}

impl Hold {
    pub const ALL: [Self; 7] = [
        Self::Forward,
        Self::Back,
        Self::Left,
        Self::Right,
        Self::Jump,
        Self::Down,
        Self::Run,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Back => "back",
            Self::Left => "left",
            Self::Right => "right",
            Self::Jump => "jump",
            Self::Down => "down",
            Self::Run => "run",
        }
    }
}

impl StepTable {
    /// With the whole of its turn.
    fn intent(&self) -> Intent {
        let keys = Vec3::new(
            self.axis(Hold::Right, Hold::Left),
            self.axis(Hold::Forward, Hold::Back),
            self.axis(Hold::Jump, Hold::Down),
        );
        let stick = self.stick.map_or(Vec2::ZERO, |pair| pair.0.into());
        Intent {
            movement: (keys + stick.extend(0.0)).clamp(Vec3::NEG_ONE, Vec3::ONE),
            run: self.hold.contains(&Hold::Run),
            turn: self.turn.map_or(Vec2::ZERO, |pair| pair.0.into()),
            mode: self.mode,
        }
    }

    fn axis(&self, positive: Hold, negative: Hold) -> f32 {
        f32::from(self.hold.contains(&positive)) - f32::from(self.hold.contains(&negative))
    }
}
