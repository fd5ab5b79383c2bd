//! The bindings in force, as text.

use crate::control::{Action, AnyAction, Button, Controls};
use bevy_input::keyboard::KeyCode;
use glam::IVec2;

const COLUMN_GAP: usize = 2;

/// In as many columns as it takes to fit so many characters. If that is too wide, gamepads are left out.
pub(super) fn table(controls: &Controls, room: IVec2) -> String {
    let whole = in_columns(&entries(controls, true), room.y as usize);
    if whole.lines().all(|line| line.len() <= room.x as usize) {
        return whole;
    }
    in_columns(&entries(controls, false), room.y as usize)
}

fn entries(controls: &Controls, has_pad: bool) -> Vec<String> {
    let mut entries = Vec::new();
    // Without its key, this is a game and not the viewer.
    if controls.buttons_of(Action::Frame).next().is_some() {
        entries.push(entry("Model: orbit; pan", "drag; Shift and drag"));
        entries.push(entry("Model: zoom; set pivot", "wheel; double click"));
    }
    let own = controls
        .own_actions()
        .iter()
        .map(|&name| (AnyAction::Own(name), name));
    let built_in = Action::ALL
        .iter()
        .map(|&action| (action.into(), action.purpose()));
    for (action, purpose) in own.chain(built_in) {
        let labels = controls.buttons_of(action).map(printed_on);
        let buttons: Vec<&str> = labels
            .filter(|label| has_pad || !label.starts_with("Pad"))
            .collect();
        if !buttons.is_empty() {
            let buttons = buttons.join(" ").replace("ShiftLeft ShiftRight", "Shift");
            entries.push(entry(purpose, &buttons));
        }
    }
    if has_pad {
        entries.push(entry("Move, look", "the two sticks"));
    }
    entries
}

/// What a US keyboard prints on a key.
fn printed_on(button: Button) -> &'static str {
    match button {
        Button::Key(KeyCode::Backquote) => "`",
        Button::Key(KeyCode::Minus) => "-",
        Button::Key(KeyCode::Equal) => "=",
        Button::Key(KeyCode::BracketLeft) => "[",
        Button::Key(KeyCode::BracketRight) => "]",
        Button::Key(KeyCode::Comma) => ",",
        Button::Key(KeyCode::Period) => ".",
        other => other.label(),
    }
}

fn entry(purpose: &str, buttons: &str) -> String {
    format!("{purpose:<26}{buttons}")
}

/// Lays entries out downwards in the fewest columns that fit, all about equally long.
fn in_columns(entries: &[String], most_rows: usize) -> String {
    let column_count = entries.len().div_ceil(most_rows).max(1);
    let row_count = entries.len().div_ceil(column_count).max(1);
    let mut rows = vec![String::new(); row_count];
    for column in entries.chunks(row_count) {
        let width = column.iter().map(String::len).max().unwrap_or(0) + COLUMN_GAP;
        for (row, entry) in rows.iter_mut().zip(column) {
            *row += &format!("{entry:<width$}");
        }
    }
    let trimmed: Vec<&str> = rows.iter().map(|row| row.trim_end()).collect();
    trimmed.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_balanced_and_each_as_wide_as_its_own_entries() {
        let entries = ["a", "bbb", "c", "d", "e"].map(String::from);
        assert_eq!(in_columns(&entries, 4), "a    d\nbbb  e\nc");
    }
}
