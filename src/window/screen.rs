//! The window as the systems see it.

use super::presenter::Presenter;
use bevy_ecs::prelude::*;
use glam::{UVec2, Vec2};
use std::time::Duration;

#[derive(Resource, Default)]
pub(crate) struct Screen {
    pub size: UVec2,
    pub dpi_scale: f32,
    /// From one refresh of the display to the next.
    pub refresh_interval: Duration,
    pub is_hidden: bool,
    /// Whether the window no longer shows what it should.
    pub is_stale: bool,
    /// Where the pointer was last seen, and whether it is still in the window.
    pub cursor: Vec2,
    pub has_cursor: bool,
    /// The one in use. It is `Auto` only until the window has opened.
    pub presenter: Presenter,
    /// The picture at the window's size, with the overlay. Empty while the framebuffer itself will do.
    pub composed: Vec<[u8; 4]>,
}
