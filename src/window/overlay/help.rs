//! The bindings in force, as text.

use crate::control::{Action, Button, Controls};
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
    let mut entries = vec![
        entry("Model: orbit; pan", "drag; Shift and drag"),
        entry("Model: zoom; set pivot", "wheel; double click"),
    ];
    for &action in Action::ALL {
        let labels = controls.buttons_of(action).map(printed_on);
        let buttons: Vec<&str> = labels
            .filter(|label| has_pad || !label.starts_with("Pad"))
            .collect();
        if !buttons.is_empty() {
            let buttons = buttons.join(" ").replace("ShiftLeft ShiftRight", "Shift");
            entries.push(entry(action.purpose(), &buttons));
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
        Button::Backquote => "`",
        Button::Minus => "-",
        Button::Equal => "=",
        Button::BracketLeft => "[",
        Button::BracketRight => "]",
        Button::Comma => ",",
        Button::Period => ".",
        other => other.label(),
    }
}

fn entry(purpose: &str, buttons: &str) -> String {
    format!("{purpose:<26}{buttons}")
}

/// Lays entries out downwards in the fewest columns that fit, all about equally long.
fn in_columns(entries: &[String], most_rows: usize) -> String {
    let column_count = entries.len().div_ceil(most_rows);
    let row_count = entries.len().div_ceil(column_count);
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
