//! What a program can choose about its window.

use super::presenter::Presenter;
use super::scale::RenderScale;
use crate::builders::builders;
use crate::render::DEFAULT_SIZE;
use glam::UVec2;
use std::time::Duration;

/// How the window opens.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WindowOptions {
    /// The frame rate is added to it.
    pub title: String,
    /// The size at first, in the display's own pixels.
    pub size: UVec2,
    /// How the picture reaches the window.
    pub presenter: Presenter,
    /// The picture's size, as a share of the window's.
    pub scale: RenderScale,
    /// Closes the window after this long.
    pub quit_after: Option<Duration>,
    /// Says for a few seconds how to look about, and where the help is.
    pub shows_hints: bool,
    /// Opens a scene, a model or a sky that is dropped on the window, in place of a watched scene.
    pub opens_dropped_files: bool,
}

impl Default for WindowOptions {
    fn default() -> Self {
        Self {
            title: "Veduta".to_owned(),
            size: DEFAULT_SIZE,
            presenter: Presenter::Auto,
            scale: RenderScale::Fixed(1.0),
            quit_after: None,
            shows_hints: false,
            opens_dropped_files: false,
        }
    }
}

builders! { WindowOptions {
    with_title(title: impl Into<String>) into,
    with_size(size: UVec2),
    with_presenter(presenter: Presenter),
    with_scale(scale: RenderScale),
    with_quit_after(quit_after: Duration) some,
    with_shows_hints(shows_hints: bool),
    with_opens_dropped_files(opens_dropped_files: bool),
}}
