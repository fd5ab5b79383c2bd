//! Reading a binding file, such as config/controls.toml.

use super::action::{Action, AnyAction};
use super::button::Button;
use crate::files::{
    At, Documents, Fraction, LoadError, NonNegative, OneOr, Source, Version, nearest_name,
};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use toml::Spanned;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Binding {
    pub button: Button,
    pub action: AnyAction,
}

/// What a binding file says, with its names looked up.
pub(super) struct ControlsFile {
    pub mouse: MouseTable,
    pub gamepad: GamepadTable,
    /// Every action that it names, even with no button.
    pub actions: Vec<AnyAction>,
    pub bindings: Vec<Binding>,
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
    bindings: BTreeMap<Spanned<String>, At<ButtonNames>>,
}

type ButtonNames = OneOr<String, Vec<At<String>>>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MouseTable {
    pub sensitivity: Option<NonNegative>,
    pub invert_x: Option<bool>,
    pub invert_y: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GamepadTable {
    pub sensitivity: Option<NonNegative>,
    pub invert_x: Option<bool>,
    pub invert_y: Option<bool>,
    pub move_dead_zone: Option<Fraction>,
    pub look_dead_zone: Option<Fraction>,
}

impl ControlsFile {
    pub fn read(path: &Path, own: &[&'static str]) -> Result<Self, LoadError> {
        Documents::read_whole(Source::read(path)?, |table, documents| {
            Self::from_table(table, own, documents)
        })
    }

    fn from_table(
        table: ControlsTable,
        own: &[&'static str],
        documents: &mut Documents<'_>,
    ) -> Self {
        let mut actions = Vec::new();
        let mut bindings = Vec::new();
        for (action_name, button_names) in &table.bindings {
            // The buttons of an unknown action are still looked up, so that every mistake is reported.
            let action = look_up_action(action_name, own, documents);
            let buttons = look_up_buttons(button_names, documents);
            let Some(action) = action else { continue };
            actions.push(action);
            for button in buttons {
                bindings.push(Binding { button, action });
            }
        }
        Self {
            mouse: table.mouse,
            gamepad: table.gamepad,
            actions,
            bindings,
        }
    }
}

fn look_up_action(
    name: &Spanned<String>,
    own: &[&'static str],
    documents: &mut Documents<'_>,
) -> Option<AnyAction> {
    let built_in = Action::ALL.iter().map(|action| action.name());
    let choices: Vec<&str> = own.iter().copied().chain(built_in).collect();
    let action = choices
        .iter()
        .find(|choice| *choice == name.get_ref())
        .map(|&name| name.into());
    if action.is_none() {
        report_unknown(documents, name.span(), "action", name.get_ref(), &choices);
    }
    action
}

fn look_up_buttons(names: &At<ButtonNames>, documents: &mut Documents<'_>) -> Vec<Button> {
    let mut buttons = Vec::new();
    match &names.value {
        OneOr::One(name) => buttons.extend(look_up_button(name, names.span(), documents)),
        OneOr::Many(names) => {
            for name in names {
                buttons.extend(look_up_button(name, name.span(), documents));
            }
        }
    }
    buttons
}

fn look_up_button(name: &str, span: Range<usize>, documents: &mut Documents<'_>) -> Option<Button> {
    let button = Button::named(name);
    if button.is_none() {
        let choices: Vec<&str> = Button::all().map(|(_, name)| name).collect();
        report_unknown(documents, span, "key or button", name, &choices);
    }
    button
}

fn report_unknown(
    documents: &mut Documents<'_>,
    span: Range<usize>,
    kind: &str,
    name: &str,
    choices: &[&str],
) {
    let mut help = format!("the choices are {}", choices.join(", "));
    if let Some(suggestion) = nearest_name(name, choices.iter().copied()) {
        help = format!("{suggestion} {help}");
    }
    let problem = documents.problem(span, format!("unknown {kind} `{name}`"));
    documents.problems.push(problem.help(help));
}
