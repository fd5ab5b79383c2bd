//! The window as the systems see it, and the last of them, which presents.

use super::mouse::Mouse;
use super::presenter::Surface;
use crate::render::Framebuffer;
use bevy_ecs::prelude::*;
use glam::{UVec2, Vec2};
use std::sync::Arc;
use std::time::Duration;
use winit::window::Window;

#[derive(Resource, Default)]
pub(crate) struct Screen {
    pub size: UVec2,
    pub dpi_scale: f32,
    /// From one refresh of the display to the next.
    pub refresh: Duration,
    pub is_hidden: bool,
    /// Whether the window no longer shows what it should.
    pub is_stale: bool,
    pub cursor: Vec2,
    pub presenter: &'static str,
    /// The picture at the window's size, with the overlay. Empty while the framebuffer itself will do.
    pub composed: Vec<[u8; 4]>,
}

/// The parts of the window that belong to the main thread.
pub(super) struct Display {
    pub window: Arc<Window>,
    pub surface: Surface,
    pub mouse: Mouse,
}

pub(super) fn present(
    display: Option<NonSendMut<Display>>,
    mut screen: ResMut<Screen>,
    frame: Res<Framebuffer>,
) {
    let Some(mut display) = display.filter(|_| screen.is_stale && !screen.is_hidden) else {
        return;
    };
    let rgba = if screen.composed.is_empty() {
        frame.rgba()
    } else {
        screen.composed.as_flattened()
    };
    if rgba.len() == 4 * screen.size.element_product() as usize {
        display.window.pre_present_notify();
        screen.is_stale = display.surface.show(rgba, screen.size).is_none();
    }
}
