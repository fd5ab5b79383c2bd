//! A line for newcomers, which fades.

use crate::control::{Action, Button, Controls, Grip};
use std::time::Instant;

/// A hint stays up for this many seconds, and then fades for this many.
const SHOWN_SECONDS: f32 = 6.0;
const FADING_SECONDS: f32 = 1.0;

#[derive(Clone, Copy)]
pub(in crate::window) enum Hint {
    Welcome,
    FreeMouse,
}

pub(in crate::window) struct Hints {
    are_wanted: bool,
    /// With the moment at which it was first drawn, if it has been.
    current: Option<(Hint, Option<Instant>)>,
}

impl Hints {
    pub(super) fn new(are_wanted: bool) -> Self {
        let mut hints = Self {
            are_wanted,
            current: None,
        };
        hints.show(Hint::Welcome);
        hints
    }

    pub fn show(&mut self, hint: Hint) {
        if self.are_wanted {
            self.current = Some((hint, None));
        }
    }

    pub(super) fn dismiss(&mut self) {
        self.current = None;
    }

    /// Lets time pass, and says whether the window must be drawn again for that.
    pub(super) fn update(&mut self) -> bool {
        let Some((_, since)) = &mut self.current else {
            return false;
        };
        let is_new = since.is_none();
        let age = since
            .get_or_insert_with(Instant::now)
            .elapsed()
            .as_secs_f32();
        if age >= SHOWN_SECONDS + FADING_SECONDS {
            self.current = None;
        }
        is_new || age > SHOWN_SECONDS
    }

    /// The hint that is up, and its opacity.
    pub(super) fn shown(&self) -> Option<(Hint, f32)> {
        let (hint, since) = self.current?;
        let faded = (since?.elapsed().as_secs_f32() - SHOWN_SECONDS) / FADING_SECONDS;
        Some((hint, (1.0 - faded).clamp(0.0, 1.0)))
    }
}

impl Hint {
    /// It names the keys that are in force, and leaves out what has none.
    pub(super) fn text(self, grip: Grip, controls: &Controls) -> String {
        let key = |action: Action| controls.buttons_of(action).next().map(Button::label);
        let naming = |action: Action, purpose: &str| Some(format!("{} {purpose}", key(action)?));
        let frees = naming(Action::FreeMouse, "frees the mouse");
        let mut parts = match (self, grip) {
            (Self::FreeMouse, _) => vec![frees],
            (Self::Welcome, Grip::Nothing) => {
                let moves = [Action::Forward, Action::Left, Action::Back, Action::Right].map(key);
                let moves: Option<Vec<&str>> = moves.into_iter().collect();
                let looks = key(Action::CaptureMouse).map(|key| match key {
                    "MouseLeft" => "Click to look about".to_owned(),
                    key => format!("{key} to look about"),
                });
                vec![
                    looks,
                    moves.map(|keys| format!("{} to move", keys.join(" "))),
                    frees,
                ]
            }
            (Self::Welcome, Grip::Camera(..)) => vec![
                Some("Drag to orbit, wheel to zoom".to_owned()),
                naming(Action::Run, "and drag to pan")
                    .map(|text| text.replace("ShiftLeft", "Shift")),
                naming(Action::Frame, "frames it"),
            ],
            (Self::Welcome, Grip::Picture) => vec![Some("Drag to pan, wheel to zoom".to_owned())],
        };
        parts.push(naming(Action::Help, "for help"));
        parts
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("  |  ")
    }
}
