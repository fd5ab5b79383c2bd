//! The window: winit's events in, the framebuffer and an overlay out.

mod idle;
mod mouse;
mod overlay;
mod presenter;
mod runner;
mod scale;
mod screen;
mod tools;

pub use overlay::Caption;
pub use presenter::Presenter;
pub use scale::RenderScale;
pub(crate) use screen::Screen;

use crate::world::VedutaSystems;
use bevy_app::{App, First, PostUpdate};
use bevy_ecs::prelude::*;
use glam::UVec2;
use std::time::Duration;
use winit::event_loop::EventLoop;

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
}

impl Default for WindowOptions {
    fn default() -> Self {
        Self {
            title: "Veduta".to_owned(),
            size: crate::render::DEFAULT_SIZE,
            presenter: Presenter::Auto,
            scale: RenderScale::Fixed(1.0),
            quit_after: None,
        }
    }
}

/// Why there is no window.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WindowError {
    /// There is no display to open one on, as on a server.
    #[error("there is no display to open a window on ({0})")]
    NoDisplay(String),
    /// The system refused one.
    #[error("cannot open a window: {0}")]
    Open(String),
    /// The chosen presenter does not work here.
    #[error("cannot present through {0}: {1}")]
    Presenter(&'static str, String),
}

pub(crate) fn run(app: &mut App, options: WindowOptions) -> Result<(), WindowError> {
    check_display()?;
    let event_loop = EventLoop::new().map_err(|error| match error {
        winit::error::EventLoopError::RecreationAttempt => {
            WindowError::Open("a process can run only one".to_owned())
        }
        // winit's message starts with a place in its own source.
        error => WindowError::NoDisplay(
            error
                .to_string()
                .rsplit(": ")
                .next()
                .unwrap_or_default()
                .to_owned(),
        ),
    })?;
    #[cfg(feature = "gamepad")]
    crate::control::connect_gamepads(app);
    app.insert_resource(scale::Scaling::new(options.scale))
        .init_resource::<screen::Screen>()
        .init_resource::<overlay::Overlay>()
        .init_resource::<Caption>()
        .add_systems(First, scale::fit_framebuffer)
        .add_systems(
            PostUpdate,
            idle::skip_unchanged_frame
                .after(VedutaSystems::View)
                .before(VedutaSystems::Cull),
        )
        .add_systems(
            PostUpdate,
            (
                tools::use_tools.run_if(crate::control::any_action_pressed),
                overlay::overlay,
            )
                .chain()
                .in_set(VedutaSystems::Overlay),
        )
        .add_systems(PostUpdate, screen::present.in_set(VedutaSystems::Present));
    app.world_mut()
        .resource_mut::<crate::profile::Profiler>()
        .assign_role(screen::present, crate::profile::Role::Present);
    let mut runner = runner::Runner::new(app, options);
    event_loop
        .run_app(&mut runner)
        .map_err(|error| WindowError::Open(error.to_string()))?;
    runner.outcome
}

/// winit panics, instead of failing, when a library that it loads is missing.
#[cfg(target_os = "linux")]
fn check_display() -> Result<(), WindowError> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    match (
        is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET"),
        is_set("DISPLAY"),
    ) {
        (false, false) => Err(WindowError::NoDisplay(
            "neither DISPLAY nor WAYLAND_DISPLAY is set".to_owned(),
        )),
        (false, true) if xkbcommon_dl::x11::xkbcommon_x11_option().is_none() => {
            Err(WindowError::Open(
                "libxkbcommon-x11 is missing; on Debian, install libxkbcommon-x11-0".to_owned(),
            ))
        }
        _ => Ok(()),
    }
}

#[cfg(not(target_os = "linux"))]
fn check_display() -> Result<(), WindowError> {
    Ok(())
}
