//! The parts of the window that belong to the main thread, and the last system of a tick, which presents.

use super::mouse::Mouse;
use super::presenter::Surface;
use super::screen::Screen;
use crate::render::Framebuffer;
use bevy_ecs::prelude::*;
use std::sync::Arc;
use winit::window::{Fullscreen, Window};

pub(super) struct Display {
    window: Arc<Window>,
    surface: Surface,
    pub mouse: Mouse,
}

impl Display {
    pub fn new(window: Arc<Window>, surface: Surface) -> Self {
        Self {
            window,
            surface,
            mouse: Mouse::default(),
        }
    }

    pub fn capture_mouse(&mut self) {
        self.mouse = Mouse::captured_by(&self.window);
    }

    pub fn free_mouse(&mut self) {
        self.mouse = Mouse::freed_from(&self.window);
    }

    pub fn leave_full_screen(&self) {
        if self.window.fullscreen().is_some() {
            self.window.set_fullscreen(None);
        }
    }

    pub fn toggle_full_screen(&self) {
        if self.window.fullscreen().is_some() {
            self.window.set_fullscreen(None);
        } else {
            self.window
                .set_fullscreen(Some(Fullscreen::Borderless(None)));
        }
    }
}

pub(super) fn present(
    display: Option<NonSendMut<Display>>,
    mut screen: ResMut<Screen>,
    frame: Res<Framebuffer>,
) {
    let Some(mut display) = display else { return };
    if !screen.is_stale || screen.is_hidden {
        return;
    }
    let rgba = if screen.composed.is_empty() {
        frame.rgba()
    } else {
        screen.composed.as_flattened()
    };
    let fits_the_window = rgba.len() == 4 * screen.size.element_product() as usize;
    if !fits_the_window {
        return;
    }
    display.window.pre_present_notify();
    // After a failure the screen stays stale, so the next tick tries again.
    if display.surface.show(rgba, screen.size).is_ok() {
        screen.is_stale = false;
    }
}
