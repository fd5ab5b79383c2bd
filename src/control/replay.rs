//! Replay files: playing them, and recording them.

use super::STEP;
use super::intent::{Intent, Mode};
use crate::files::{At, Documents, LoadError, NonNegative, Numbers, PendingFile, Source, Version};
use bevy_ecs::prelude::*;
use glam::{Vec2, Vec3};
use serde::Deserialize;
use std::io::{self, Write};
use std::path::Path;

const MAX_SECONDS: f64 = 24.0 * 3600.0;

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
        let axis = |positive: Hold, negative: Hold| {
            f32::from(self.hold.contains(&positive)) - f32::from(self.hold.contains(&negative))
        };
        let keys = Vec3::new(
            axis(Hold::Right, Hold::Left),
            axis(Hold::Forward, Hold::Back),
            axis(Hold::Jump, Hold::Down),
        );
        let [stick, turn] =
            [self.stick, self.turn].map(|pair| pair.map_or(Vec2::ZERO, |pair| pair.0.into()));
        Intent {
            movement: (keys + stick.extend(0.0)).clamp(Vec3::NEG_ONE, Vec3::ONE),
            run: self.hold.contains(&Hold::Run),
            turn,
            mode: self.mode,
        }
    }
}

/// Input from a file, in place of the devices'.
#[derive(Resource)]
pub(crate) struct Replay {
    /// Each intent, with the step before which it ends.
    stretches: Vec<(u32, Intent)>,
    played: u32,
    pause_at: u32,
    /// The scene's time at the first step.
    start: f64,
}

impl Replay {
    pub fn load(path: &Path, start: f64) -> Result<Self, LoadError> {
        Documents::read_whole(Source::read(path)?, |table: ReplayTable, documents| {
            let (mut stretches, mut seconds, mut end) = (Vec::new(), 0.0, 0);
            for step in table.step {
                seconds += f64::from(step.seconds.0);
                if seconds > MAX_SECONDS {
                    documents.error(
                        step.seconds.span(),
                        "the replay is longer than the limit of 24 hours",
                    );
                    break;
                }
                // Rounding the running total, not each length, keeps many short steps from drifting.
                let intent = step.intent();
                let steps = Self::steps_in(seconds).saturating_sub(end).max(u32::from(
                    intent.turn != Vec2::ZERO || intent.mode.is_some(),
                ));
                end += steps;
                stretches.push((
                    end,
                    Intent {
                        turn: intent.turn / steps.max(1) as f32,
                        ..intent
                    },
                ));
            }
            Self {
                stretches,
                played: 0,
                pause_at: end,
                start,
            }
        })
    }

    fn steps_in(seconds: f64) -> u32 {
        (seconds / STEP.as_secs_f64()).round() as u32
    }

    fn len(&self) -> u32 {
        self.stretches.last().map_or(0, |(end, _)| *end)
    }

    pub fn seconds(&self) -> f64 {
        (STEP * self.len()).as_secs_f64()
    }

    /// Plays only this far, for now.
    pub fn pause_after(&mut self, seconds: f64) {
        self.pause_at = Self::steps_in(seconds).clamp(self.played, self.len());
    }

    pub fn is_paused(&self) -> bool {
        self.played == self.pause_at
    }

    /// The scene's time at the end of the latest step.
    pub(crate) fn scene_seconds(&self) -> f64 {
        self.start + (STEP * self.played).as_secs_f64()
    }

    pub(super) fn take_step(&mut self) -> Option<Intent> {
        let next = self
            .stretches
            .partition_point(|(end, _)| *end <= self.played);
        let (_, intent) = *self.stretches.get(next).filter(|_| !self.is_paused())?;
        self.played += 1;
        Some(intent)
    }
}

/// Writes each step's intent to a replay file as it happens.
#[derive(Resource)]
pub(crate) struct Recorder {
    file: io::Result<PendingFile>,
    /// The intent that is being repeated, and for how many steps so far.
    stretch: Option<(Intent, u32)>,
}

impl Recorder {
    pub fn create(path: &Path) -> io::Result<Self> {
        let mut file = PendingFile::create(path)?;
        writeln!(file, "version = 1")?;
        Ok(Self {
            file: Ok(file),
            stretch: None,
        })
    }

    pub(super) fn record(&mut self, intent: Intent) {
        match &mut self.stretch {
            // A turn is not merged, because dividing the sum again would not give back the same bits. Nor does a
            // stretch grow past a minute, beyond which single precision would lose count of its steps.
            Some((same, steps))
                if *same == intent && intent.turn == Vec2::ZERO && *steps < 3600 =>
            {
                *steps += 1
            }
            _ => {
                self.write_stretch();
                self.stretch = Some((intent, 1));
            }
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_stretch();
        self.file?.commit()
    }

    fn write_stretch(&mut self) {
        if let (Ok(file), Some((intent, steps))) = (&mut self.file, self.stretch.take()) {
            write_step(file, intent, steps).unwrap_or_else(|error| self.file = Err(error));
        }
    }
}

fn write_step(
    out: &mut impl Write,
    Intent {
        movement,
        run,
        turn,
        mode,
    }: Intent,
    steps: u32,
) -> io::Result<()> {
    writeln!(
        out,
        "\n[[step]]\nseconds = {}",
        (STEP * steps).as_secs_f32()
    )?;
    let stick = movement
        .truncate()
        .map(|axis| if axis.abs() == 1.0 { 0.0 } else { axis });
    let keys = [
        (movement.y, "forward"),
        (-movement.y, "back"),
        (-movement.x, "left"),
        (movement.x, "right"),
        (movement.z, "jump"),
        (-movement.z, "down"),
    ];
    let held: Vec<&str> = keys
        .into_iter()
        .filter(|(axis, _)| *axis == 1.0)
        .map(|(_, name)| name)
        .chain(run.then_some("run"))
        .collect();
    if !held.is_empty() {
        writeln!(out, "hold = {held:?}")?;
    }
    for (key, pair) in [("stick", stick), ("turn", turn)]
        .into_iter()
        .filter(|(_, pair)| *pair != Vec2::ZERO)
    {
        writeln!(out, "{key} = {:?}", pair.to_array())?;
    }
    mode.map_or(Ok(()), |mode| writeln!(out, "mode = {:?}", mode.name()))
}
