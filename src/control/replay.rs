//! Playing replay files. Each `[[step]]` of a file is a segment: one intent, for many fixed steps.

use super::input::{Action, Actions, SWITCHES};
use super::intent::{Intent, Mode, STEP};
use crate::files::{At, Documents, LoadError, NonNegative, Numbers, Source, Version};
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3};
use serde::Deserialize;
use std::path::Path;

const MAX_SECONDS: f64 = 24.0 * 3600.0;

/// While this resource is in the world, each fixed step takes its input from a file, and not from the
/// devices. The [`SceneTime`](crate::SceneTime) follows its steps, and is held at its end.
#[derive(Resource)]
pub struct Replay {
    segments: Vec<Segment>,
    steps_played: u32,
    /// How many steps will have been played when it pauses.
    pause_at: u32,
    /// The scene's time at the first step.
    pub(crate) start_seconds: f64,
    /// The names that it has held and that no action has, and how many of those have been told of.
    unknown: Vec<String>,
    warnings_given: usize,
}

struct Segment {
    /// Of each of its steps.
    intent: Intent,
    actions: Vec<String>,
    /// In its first step.
    presses: Vec<Action>,
    /// How many steps have been played when it is over.
    end: u32,
}

impl Replay {
    /// Reads a replay file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        let segments = Documents::read_whole(Source::read(path.as_ref())?, read_segments)?;
        Ok(Self {
            pause_at: step_count(&segments),
            segments,
            steps_played: 0,
            start_seconds: 0.0,
            unknown: Vec::new(),
            warnings_given: 0,
        })
    }

    /// Whether every step has been played.
    pub fn is_finished(&self) -> bool {
        self.steps_played == step_count(&self.segments)
    }

    pub(crate) fn seconds(&self) -> f64 {
        (STEP * step_count(&self.segments)).as_secs_f64()
    }

    /// Plays only this far, for now.
    pub(crate) fn pause_after(&mut self, seconds: f64) {
        self.pause_at = steps_in(seconds).clamp(self.steps_played, step_count(&self.segments));
    }

    pub(crate) fn is_paused(&self) -> bool {
        self.steps_played == self.pause_at
    }

    /// The scene's time at the end of the latest step.
    pub(super) fn scene_seconds(&self) -> f64 {
        self.start_seconds + (STEP * self.steps_played).as_secs_f64()
    }

    /// Also sets the step's presses, and those of the program's own actions that it holds.
    pub(super) fn take_step(&mut self, actions: &mut Actions) -> Option<Intent> {
        actions.held = 0;
        actions.pressed = 0;
        if self.is_paused() {
            return None;
        }
        let segments_over = self
            .segments
            .partition_point(|segment| segment.end <= self.steps_played);
        let segment = self.segments.get(segments_over)?;
        for name in &segment.actions {
            let bit = actions.own_bit(name);
            actions.held |= bit;
            if bit == 0 && !self.unknown.contains(name) {
                self.unknown.push(name.clone());
            }
        }
        if self.steps_played == step_count(&self.segments[..segments_over]) {
            for &switch in &segment.presses {
                actions.pressed |= actions.bit(switch.into());
            }
        }
        self.steps_played += 1;
        Some(segment.intent)
    }

    pub(super) fn take_warning(&mut self) -> Option<String> {
        let name = self.unknown.get(self.warnings_given)?;
        self.warnings_given += 1;
        Some(format!(
            "warning: the replay holds {name:?}, but this program has no such action"
        ))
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
        // What happens once must happen, however short its segment.
        let has_presses = !entry.actions.is_empty() || !entry.press.is_empty();
        if steps == 0 && (intent.turn != Vec2::ZERO || intent.mode.is_some() || has_presses) {
            steps = 1;
        }
        intent.turn /= steps.max(1) as f32;
        segments.push(Segment {
            intent,
            presses: entry
                .press
                .iter()
                .filter_map(|name| look_up_switch(name, documents))
                .collect(),
            actions: entry.actions,
            end: start + steps,
        });
    }
    segments
}

fn look_up_switch(name: &At<String>, documents: &mut Documents<'_>) -> Option<Action> {
    let switch = Action::named(name).filter(|action| SWITCHES.contains(action));
    if switch.is_none() {
        let names = SWITCHES.iter().map(|switch| switch.name());
        documents.unknown_name(name.span(), "camera or setting key", name, names);
    }
    switch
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
    #[serde(default)]
    actions: Vec<String>,
    #[serde(default)]
    press: Vec<At<String>>,
    stick: Option<Numbers<2>>,
    turn: Option<Numbers<2>>,
    mode: Option<Mode>,
}

/// A key that a segment holds down.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Hold {
    Forward,
    Back,
    Left,
    Right,
    Jump,
    Down,
    Run,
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
