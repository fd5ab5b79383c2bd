//! Capturing the mouse, so that it turns the camera.

use super::screen::Display;
use glam::Vec2;
use winit::window::CursorGrabMode;

#[derive(Default)]
pub(super) struct Mouse {
    grab: Option<CursorGrabMode>,
    /// The last motion, if its echo has not come yet.
    unechoed: Option<(f64, f64)>,
}

impl Mouse {
    pub fn is_captured(&self) -> bool {
        self.grab.is_some()
    }

    /// The counts, to the right and up, by which a raw motion turns the camera.
    pub fn look(&mut self, delta: (f64, f64)) -> Vec2 {
        // X11 can only confine the pointer, and while it does so reports every raw motion twice.
        let is_echo = self.grab == Some(CursorGrabMode::Confined) && self.unechoed == Some(delta);
        self.unechoed = (!is_echo).then_some(delta);
        if self.is_captured() && !is_echo {
            Vec2::new(delta.0 as f32, -delta.1 as f32)
        } else {
            Vec2::ZERO
        }
    }
}

impl Display {
    pub fn capture_mouse(&mut self, capture: bool) {
        let modes: &[CursorGrabMode] = if capture {
            &[CursorGrabMode::Locked, CursorGrabMode::Confined]
        } else {
            &[CursorGrabMode::None]
        };
        let grab = modes
            .iter()
            .copied()
            .find(|&mode| self.window.set_cursor_grab(mode).is_ok())
            .filter(|_| capture);
        self.mouse = Mouse {
            grab,
            unechoed: None,
        };
        self.window.set_cursor_visible(grab.is_none());
    }
}
