//! The window: winit's events in, the framebuffer and an overlay out.

mod clicks;
mod cursor;
mod devices;
mod display;
mod error;
mod event_loop;
mod idle;
mod mouse;
mod options;
mod overlay;
mod presenter;
mod runner;
mod scale;
mod screen;
mod tools;
mod upscale;

pub use error::WindowError;
pub use options::WindowOptions;
pub use overlay::Caption;
pub use presenter::Presenter;
pub use scale::RenderScale;
pub(crate) use screen::Screen;

use crate::control::any_action_pressed;
use crate::hud::HudList;
use crate::profile::{Profiler, Role};
use crate::render::LiveLight;
use crate::world::VedutaSystems;
use bevy_app::{App, First, PostUpdate};
use bevy_ecs::prelude::*;

/// Opens a window, and runs the app in it until it closes.
pub(crate) fn run(app: &mut App, options: WindowOptions) -> Result<(), WindowError> {
    let event_loop = event_loop::create()?;
    #[cfg(feature = "gamepad")]
    crate::control::connect_gamepads(app);
    add_window_systems(app, &options);

    let mut runner = runner::Runner::new(app, options);
    event_loop
        .run_app(&mut runner)
        .map_err(|error| WindowError::Open(error.to_string()))?;
    runner.outcome
}

/// This is no `Plugin`, because by now the app has finished adding those.
fn add_window_systems(app: &mut App, options: &WindowOptions) {
    app.insert_resource(scale::Scaling::new(options.scale))
        .init_resource::<Screen>()
        .insert_resource(overlay::Overlay::new(options.shows_hints))
        .init_resource::<Caption>();

    app.init_resource::<LiveLight>();
    app.world_mut().resource_mut::<HudList>().is_for_window = true;
    app.add_systems(
        First,
        (scale::fit_framebuffer, cursor::follow_cursor).chain(),
    );
    app.add_systems(
        PostUpdate,
        idle::skip_unchanged_frame
            .after(VedutaSystems::View)
            .before(VedutaSystems::Cull),
    );
    let over_the_picture = (
        tools::use_tools.run_if(any_action_pressed),
        overlay::overlay,
    );
    app.add_systems(
        PostUpdate,
        over_the_picture.chain().in_set(VedutaSystems::Overlay),
    );
    app.add_systems(PostUpdate, display::present.in_set(VedutaSystems::Present));

    let mut profiler = app.world_mut().resource_mut::<Profiler>();
    profiler.assign_role(display::present, Role::Present);
}
