//! Capturing the mouse, so that it turns the camera.

use glam::{DVec2, Vec2};
use winit::window::{CursorGrabMode, Window};

#[derive(Default)]
pub(super) struct Mouse {
    grab: Option<CursorGrabMode>,
    /// The last motion, if its echo has not come yet.
    unechoed: Option<DVec2>,
}

impl Mouse {
    /// Platforms differ in which kind of grab they have. If both are refused, the mouse stays free.
    pub fn captured_by(window: &Window) -> Self {
        for mode in [CursorGrabMode::Locked, CursorGrabMode::Confined] {
            if window.set_cursor_grab(mode).is_ok() {
                window.set_cursor_visible(false);
                return Self {
                    grab: Some(mode),
                    unechoed: None,
                };
            }
        }
        window.set_cursor_visible(true);
        Self::default()
    }

    pub fn freed_from(window: &Window) -> Self {
        // Where this fails there was no grab to undo.
        let _ = window.set_cursor_grab(CursorGrabMode::None);
        window.set_cursor_visible(true);
        Self::default()
    }

    pub fn is_captured(&self) -> bool {
        self.grab.is_some()
    }

    /// A raw motion to the right and down, or zero if it is only an echo.
    pub fn without_echo(&mut self, motion: DVec2) -> Vec2 {
        // X11 can only confine the pointer, and while it does so reports every raw motion twice.
        if self.grab == Some(CursorGrabMode::Confined) && self.unechoed == Some(motion) {
            self.unechoed = None;
            return Vec2::ZERO;
        }
        self.unechoed = Some(motion);
        motion.as_vec2()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_confined_mouse_counts_each_motion_once() {
        let four_motions = |grab| {
            let mut mouse = Mouse {
                grab,
                unechoed: None,
            };
            (0..4)
                .map(|_| mouse.without_echo(DVec2::new(1.0, 2.0)))
                .sum::<Vec2>()
        };
        assert_eq!(
            four_motions(Some(CursorGrabMode::Confined)),
            Vec2::new(2.0, 4.0)
        );
        assert_eq!(
            four_motions(Some(CursorGrabMode::Locked)),
            Vec2::new(4.0, 8.0)
        );
    }
}
