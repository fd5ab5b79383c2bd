//! Keeping the [`Cursor`] resource and the window's pointer in step.

use super::display::Display;
use super::screen::Screen;
use crate::control::Cursor;
use crate::render::Framebuffer;
use bevy_ecs::prelude::*;

/// Whichever of the program and the window has captured or freed the mouse since the last tick has its way.
pub(super) fn follow_cursor(
    display: Option<NonSendMut<Display>>,
    screen: Res<Screen>,
    frame: Res<Framebuffer>,
    mut cursor: ResMut<Cursor>,
    mut was_captured: Local<bool>,
) {
    let Some(mut display) = display else { return };
    match (*was_captured, cursor.is_captured) {
        (false, true) => display.capture_mouse(),
        (true, false) => display.free_mouse(),
        _ => {}
    }
    let is_captured = display.mouse.is_captured();
    let picture = frame.size().as_vec2();
    let position = if is_captured {
        Some(picture / 2.0)
    } else {
        screen
            .has_cursor
            .then(|| screen.cursor * picture / screen.size.as_vec2())
    };
    cursor.set_if_neq(Cursor {
        position,
        is_captured,
    });
    *was_captured = is_captured;
}
