//! The keys that act on the window or on the frame just drawn.

use super::overlay::Overlay;
use super::screen::{Display, Screen};
use crate::control::{Action, Actions};
use crate::files::PendingFile;
use crate::render::{Framebuffer, Probe};
use crate::world::Notice;
use bevy_app::AppExit;
use bevy_ecs::prelude::*;
use std::path::PathBuf;
use winit::window::Fullscreen;

pub(super) fn use_tools(world: &mut World) {
    let actions = *world.resource::<Actions>();
    let Some(mut display) = world.get_non_send_mut::<Display>() else {
        return;
    };
    let was_captured = display.mouse.is_captured();
    if actions.just_pressed(Action::CaptureMouse) || actions.just_pressed(Action::FreeMouse) {
        display.capture_mouse(!actions.just_pressed(Action::FreeMouse));
    }
    if actions.just_pressed(Action::FullScreen) {
        display.window.set_fullscreen(
            display
                .window
                .fullscreen()
                .is_none()
                .then_some(Fullscreen::Borderless(None)),
        );
    }
    if actions.just_pressed(Action::Probe) {
        probe(world, was_captured);
    }
    if actions.just_pressed(Action::Screenshot) {
        let notice = screenshot(world.resource());
        world.write_message(notice);
    }
    if actions.just_pressed(Action::Quit) {
        world.write_message(AppExit::Success);
    }
}

/// Explains the pixel under the pointer; while the mouse is captured, the one in the middle.
fn probe(world: &mut World, is_captured: bool) {
    let (screen, picture) = (
        world.resource::<Screen>(),
        world.resource::<Framebuffer>().size(),
    );
    let pixel = if is_captured {
        picture / 2
    } else {
        (screen.cursor * (picture.as_vec2() / screen.size.as_vec2())).as_uvec2()
    };
    if let Some(probe) = Probe::of(world, pixel).filter(|_| !world.resource::<Screen>().is_hidden) {
        world.resource_mut::<Overlay>().probe = Some(probe.to_string());
        world.write_message(Notice::Report(probe.to_string()));
    }
}

/// Saves the picture, without the overlay, under the first name in the working folder that is free.
fn screenshot(frame: &Framebuffer) -> Notice {
    let path = (1..)
        .map(|number| PathBuf::from(format!("veduta-{number:03}.png")))
        .find(|path| path.symlink_metadata().is_err())
        .unwrap_or_default();
    let mut bytes = std::io::Cursor::new(Vec::new());
    let encoded = frame
        .to_image()
        .write_to(&mut bytes, image::ImageFormat::Png)
        .map_err(std::io::Error::other);
    match encoded.and_then(|()| PendingFile::write(&path, bytes.get_ref())) {
        Ok(()) => Notice::Status(format!("saved {}", path.display())),
        Err(error) => Notice::Warning(format!("warning: cannot write {}: {error}", path.display())),
    }
}
