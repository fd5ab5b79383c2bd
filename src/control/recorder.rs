//! Recording replay files. Equal intents in a row become one segment: run-length encoding.

use super::input::{Actions, MOVES, SWITCHES};
use super::intent::{Intent, STEP};
use crate::files::PendingFile;
use bevy_ecs::prelude::*;
use glam::Vec2;
use std::io::{self, Write};
use std::path::Path;

/// A minute. In a longer segment, single-precision seconds would lose count of the steps.
const MOST_STEPS_IN_A_RUN: u32 = 3600;

/// While this resource is in the world, each step's input is written to a replay file.
#[derive(Resource)]
pub struct Recorder {
    /// The first error is kept until the end.
    file: io::Result<PendingFile>,
    unwritten: Option<Run>,
}

/// An intent, and how many steps in a row have had it.
struct Run {
    intent: Intent,
    /// The names of the program's own actions that are held, and of the switches that are pressed.
    actions: Vec<&'static str>,
    presses: Vec<&'static str>,
    steps: u32,
}

impl Recorder {
    /// The file takes its place only when it is finished.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let mut file = PendingFile::create(path.as_ref())?;
        writeln!(file, "version = 1")?;
        Ok(Self {
            file: Ok(file),
            unwritten: None,
        })
    }

    pub(super) fn record(&mut self, intent: Intent, actions: &Actions) {
        let pressed = SWITCHES
            .into_iter()
            .filter(|&switch| actions.just_pressed(switch));
        let next = Run {
            intent,
            actions: actions.own_held().to_vec(),
            presses: pressed.map(|switch| switch.name()).collect(),
            steps: 1,
        };
        if let Some(run) = &mut self.unwritten
            && run.can_absorb(&next)
        {
            run.steps += 1;
        } else {
            self.flush_run();
            self.unwritten = Some(next);
        }
    }

    /// Completes the file. Take the resource out of the world to call it.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush_run();
        self.file?.commit()
    }

    fn flush_run(&mut self) {
        if let Some(run) = self.unwritten.take()
            && let Ok(file) = &mut self.file
            && let Err(error) = run.write(file)
        {
            self.file = Err(error);
        }
    }
}

impl Run {
    /// Turns are not merged, because dividing their sum again would not give back the same bits.
    fn can_absorb(&self, next: &Self) -> bool {
        self.intent == next.intent
            && self.actions == next.actions
            && next.presses.is_empty()
            && next.intent.turn == Vec2::ZERO
            && self.steps < MOST_STEPS_IN_A_RUN
    }

    /// Rust prints the shortest digits that read back as the same float, so nothing is lost.
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let intent = &self.intent;
        writeln!(out, "\n[[step]]")?;
        writeln!(out, "seconds = {}", (STEP * self.steps).as_secs_f32())?;

        let held = MOVES
            .into_iter()
            .zip(intent.keys())
            .filter(|&(_, is_held)| is_held);
        let held: Vec<&str> = held.map(|(action, _)| action.name()).collect();
        for (key, names) in [
            ("hold", &held),
            ("actions", &self.actions),
            ("press", &self.presses),
        ] {
            if !names.is_empty() {
                writeln!(out, "{key} = {}", toml::Value::from(names.clone()))?;
            }
        }
        // An axis at its limit has been written as a key.
        let stick = intent
            .movement
            .truncate()
            .map(|axis| if axis.abs() == 1.0 { 0.0 } else { axis });
        if stick != Vec2::ZERO {
            writeln!(out, "stick = {:?}", stick.to_array())?;
        }
        if intent.turn != Vec2::ZERO {
            writeln!(out, "turn = {:?}", intent.turn.to_array())?;
        }
        if let Some(mode) = intent.mode {
            writeln!(out, "mode = {:?}", mode.name())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::intent::Mode;
    use super::super::replay::Replay;
    use super::*;
    use glam::Vec3;

    #[test]
    fn every_kind_of_intent_is_played_back_as_it_was_recorded() {
        let idle = Intent::default();
        let kinds = [
            Intent {
                movement: Vec3::ONE,
                run: true,
                ..idle
            },
            Intent {
                movement: Vec3::NEG_ONE,
                mode: Some(Mode::Orbit),
                ..idle
            },
            Intent {
                movement: Vec3::new(0.3, -1.0, 0.0),
                turn: Vec2::new(0.1, -7.3),
                ..idle
            },
            idle,
        ];
        let recorded: Vec<Intent> = kinds.into_iter().flat_map(|kind| [kind; 7]).collect();

        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("replay.toml");
        let mut recorder = Recorder::create(&path).unwrap();
        for &intent in &recorded {
            recorder.record(intent, &Actions::default());
        }
        recorder.finish().unwrap();

        let mut replay = Replay::load(&path).unwrap();
        let played: Vec<Intent> =
            std::iter::from_fn(|| replay.take_step(&mut Actions::default())).collect();
        assert_eq!(played, recorded);
    }
}
