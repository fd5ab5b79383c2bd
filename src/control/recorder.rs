//! Recording replay files. Equal intents in a row become one segment: run-length encoding.

use super::intent::{Intent, STEP};
use super::replay::Hold;
use crate::files::PendingFile;
use bevy_ecs::prelude::*;
use glam::Vec2;
use std::io::{self, Write};
use std::path::Path;

/// A minute. In a longer segment, single-precision seconds would lose count of the steps.
const MOST_STEPS_IN_A_RUN: u32 = 3600;

/// Writes each step's intent to a replay file as it happens.
#[derive(Resource)]
pub(crate) struct Recorder {
    /// The first error is kept until the end.
    file: io::Result<PendingFile>,
    unwritten: Option<Run>,
}

/// An intent, and how many steps in a row have had it.
struct Run {
    intent: Intent,
    steps: u32,
}

impl Recorder {
    pub fn create(path: &Path) -> io::Result<Self> {
        let mut file = PendingFile::create(path)?;
        writeln!(file, "version = 1")?;
        Ok(Self {
            file: Ok(file),
            unwritten: None,
        })
    }

    pub(super) fn record(&mut self, intent: Intent) {
        if let Some(run) = &mut self.unwritten
            && run.can_absorb(intent)
        {
            run.steps += 1;
        } else {
            self.flush_run();
            self.unwritten = Some(Run { intent, steps: 1 });
        }
    }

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
    fn can_absorb(&self, intent: Intent) -> bool {
        self.intent == intent && intent.turn == Vec2::ZERO && self.steps < MOST_STEPS_IN_A_RUN
    }

    /// Rust prints the shortest digits that read back as the same float, so nothing is lost.
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let intent = &self.intent;
        writeln!(out, "\n[[step]]")?;
        writeln!(out, "seconds = {}", (STEP * self.steps).as_secs_f32())?;

        let held: Vec<&str> = Hold::ALL
            .into_iter()
            .filter(|&key| is_held(key, intent))
            .map(Hold::name)
            .collect();
        if !held.is_empty() {
            writeln!(out, "hold = {held:?}")?;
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

fn is_held(key: Hold, intent: &Intent) -> bool {
    match key {
        Hold::Forward => intent.movement.y == 1.0,
        Hold::Back => intent.movement.y == -1.0,
        Hold::Left => intent.movement.x == -1.0,
        Hold::Right => intent.movement.x == 1.0,
        Hold::Jump => intent.movement.z == 1.0,
        Hold::Down => intent.movement.z == -1.0,
        Hold::Run => intent.run,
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
            recorder.record(intent);
        }
        recorder.finish().unwrap();

        let mut replay = Replay::load(&path, 0.0).unwrap();
        let played: Vec<Intent> = std::iter::from_fn(|| replay.take_step()).collect();
        assert_eq!(played, recorded);
    }
}
