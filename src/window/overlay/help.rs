//! The bindings in force, as text.

use crate::control::{Action, Button, Controls};
use glam::IVec2;

/// In as many columns as it takes to fit the rows of `cells`.
pub(super) fn table(controls: &Controls, cells: IVec2) -> String {
    let bound = Action::ALL.iter().filter_map(|&action| {
        let purpose = action.purpose();
        let buttons: Vec<&str> = controls.buttons_of(action).map(Button::label).collect();
        (!buttons.is_empty()).then(|| format!("{purpose:<25}{}", buttons.join(" ")))
    });
    let lines: Vec<String> = bound
        .chain([format!("{:<25}left stick, right stick", "Move, look")])
        .collect();
    let rows = lines
        .len()
        .div_ceil(lines.len().div_ceil((cells.y - 2).max(1) as usize));
    let columns: Vec<(&[String], usize)> = lines
        .chunks(rows)
        .map(|column| {
            (
                column,
                column.iter().map(String::len).max().unwrap_or(0) + 2,
            )
        })
        .collect();
    let row = |row: usize| {
        columns
            .iter()
            .filter_map(|(column, width)| Some(format!("{:<width$}", column.get(row)?)))
            .collect::<String>()
    };
    (0..rows)
        .map(|index| row(index).trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}
