//! Binding files: config/controls.toml, with a user's own laid over it.

use super::{Action, Button};
use crate::files::{
    At, BUILT_IN, Documents, Fraction, LoadError, NonNegative, OneOr, Source, Version, nearest_name,
};
use bevy_ecs::prelude::*;
use glam::Vec2;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;
use toml::Spanned;

/// The bindings and the feel of the mouse and the sticks. The default is the built-in config/controls.toml.
#[derive(Resource, Clone, Debug, PartialEq)]
pub struct Controls {
    pub(super) bindings: Vec<(Button, Action)>,
    pub(super) mouse: Look,
    pub(super) stick: Look,
    pub(super) move_dead_zone: f32,
    pub(super) look_dead_zone: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Look {
    sensitivity: f32,
    inverted: glam::BVec2,
}

impl Look {
    /// Degrees to the left and up, for a movement to the right and up.
    pub fn turn(self, movement: Vec2) -> Vec2 {
        Vec2::select(self.inverted, -movement, movement) * Vec2::new(-1.0, 1.0) * self.sensitivity
    }

    fn change(
        &mut self,
        sensitivity: Option<NonNegative>,
        invert_x: Option<bool>,
        invert_y: Option<bool>,
    ) {
        self.sensitivity = sensitivity.map_or(self.sensitivity, |sensitivity| sensitivity.0);
        self.inverted = glam::BVec2::new(
            invert_x.unwrap_or(self.inverted.x),
            invert_y.unwrap_or(self.inverted.y),
        );
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ControlsTable {
    #[serde(rename = "version")]
    _version: Option<Version>,
    #[serde(default)]
    mouse: MouseTable,
    #[serde(default)]
    gamepad: GamepadTable,
    #[serde(default)]
    bindings: BTreeMap<Spanned<String>, At<Buttons>>,
}

type Buttons = OneOr<String, Vec<At<String>>>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct MouseTable {
    sensitivity: Option<NonNegative>,
    invert_x: Option<bool>,
    invert_y: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct GamepadTable {
    sensitivity: Option<NonNegative>,
    invert_x: Option<bool>,
    invert_y: Option<bool>,
    move_dead_zone: Option<Fraction>,
    look_dead_zone: Option<Fraction>,
}

impl Default for Controls {
    fn default() -> Self {
        let none = Self {
            bindings: Vec::new(),
            mouse: Look::default(),
            stick: Look::default(),
            move_dead_zone: 0.0,
            look_dead_zone: 0.0,
        };
        none.overridden_by(Path::new(BUILT_IN).join("config/controls.toml"))
            .expect("the built-in controls are valid")
    }
}

impl Controls {
    /// These controls, with what a binding file changes.
    /// An action in the file loses its old buttons, and a button in the file loses its old actions.
    pub fn overridden_by(mut self, path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Documents::read_whole(
            Source::read(path.as_ref())?,
            |ControlsTable {
                 mouse,
                 gamepad,
                 bindings,
                 ..
             },
             documents| {
                self.mouse
                    .change(mouse.sensitivity, mouse.invert_x, mouse.invert_y);
                self.stick
                    .change(gamepad.sensitivity, gamepad.invert_x, gamepad.invert_y);
                self.move_dead_zone = gamepad
                    .move_dead_zone
                    .map_or(self.move_dead_zone, |zone| zone.0);
                self.look_dead_zone = gamepad
                    .look_dead_zone
                    .map_or(self.look_dead_zone, |zone| zone.0);
                let mut added = Vec::new();
                for (name, buttons) in bindings {
                    let action = choose(
                        documents,
                        name.span(),
                        "action",
                        name.get_ref(),
                        Action::ALL.iter().map(|(action, name, _)| (*name, *action)),
                    );
                    self.bindings.retain(|(_, bound)| Some(*bound) != action);
                    let buttons = match (buttons.span(), buttons.value) {
                        (span, OneOr::One(name)) => vec![(span, name)],
                        (_, OneOr::Many(names)) => names
                            .into_iter()
                            .map(|name| (name.span(), name.value))
                            .collect(),
                    };
                    for (span, name) in buttons {
                        let all = Button::names().map(|name| (name, Button(name)));
                        added.extend(
                            Button::named(&name)
                                .or_else(|| choose(documents, span, "key or button", &name, all))
                                .zip(action),
                        );
                    }
                }
                self.bindings
                    .retain(|(button, _)| !added.iter().any(|(taken, _)| taken == button));
                self.bindings.append(&mut added);
                self
            },
        )
    }

    pub(crate) fn buttons_of(&self, action: Action) -> impl Iterator<Item = Button> {
        self.bindings
            .iter()
            .filter(move |(_, bound)| *bound == action)
            .map(|(button, _)| *button)
    }
}

/// Looks a name up, or reports it with all the valid choices.
fn choose<T>(
    documents: &mut Documents<'_>,
    span: std::ops::Range<usize>,
    kind: &str,
    name: &str,
    choices: impl Iterator<Item = (&'static str, T)> + Clone,
) -> Option<T> {
    let found = choices
        .clone()
        .find(|(known, _)| *known == name)
        .map(|(_, choice)| choice);
    if found.is_none() {
        let names: Vec<&str> = choices.map(|(name, _)| name).collect();
        let nearest = nearest_name(name, names.iter().copied())
            .map(|hint| hint + " ")
            .unwrap_or_default();
        let problem = documents.problem(span, format!("unknown {kind} `{name}`"));
        documents
            .problems
            .push(problem.help(format!("{nearest}the choices are {}", names.join(", "))));
    }
    found
}
