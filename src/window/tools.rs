//! The keys that act on the window or on the frame just drawn.

use super::display::Display;
use super::overlay::{Hint, Overlay, ProbePanel};
use super::screen::Screen;
use crate::control::{Action, Actions, Grip, Handling};
use crate::files::PendingFile;
use crate::hud::HudList;
use crate::render::{Framebuffer, Probe};
use crate::world::Notice;
use bevy_app::AppExit;
use bevy_ecs::prelude::*;
use image::RgbaImage;
use image::codecs::png::PngEncoder;
use std::io;
use std::path::{Path, PathBuf};

pub(super) fn use_tools(world: &mut World) {
    let actions = *world.resource::<Actions>();
    let drags_instead = world.resource::<Handling>().grip != Grip::Nothing;
    let Some(mut display) = world.get_non_send_mut::<Display>() else {
        return;
    };
    let was_captured = display.mouse.is_captured();
    if actions.just_pressed(Action::FreeMouse) {
        display.free_mouse();
        display.leave_full_screen();
    } else if drags_instead {
        if was_captured {
            display.free_mouse();
        }
    } else if actions.just_pressed(Action::CaptureMouse) {
        display.capture_mouse();
    }
    let is_newly_captured = display.mouse.is_captured() && !was_captured;
    if actions.just_pressed(Action::FullScreen) {
        display.toggle_full_screen();
    }
    if is_newly_captured {
        world.resource_mut::<Overlay>().hints.show(Hint::FreeMouse);
    }
    if actions.just_pressed(Action::Probe) {
        probe(world, was_captured);
    }
    if actions.just_pressed(Action::Screenshot) {
        let notice = screenshot(world);
        world.write_message(notice);
    }
    if actions.just_pressed(Action::Quit) {
        world.write_message(AppExit::Success);
    }
}

/// Explains the pixel under the pointer; while the mouse is captured, the one in the middle.
fn probe(world: &mut World, is_captured: bool) {
    let screen = world.resource::<Screen>();
    if screen.is_hidden {
        return;
    }
    let picture = world.resource::<Framebuffer>().size();
    let pixel = if is_captured {
        picture / 2
    } else {
        let render_scale = picture.as_vec2() / screen.size.as_vec2();
        (screen.cursor * render_scale).as_uvec2()
    };
    if let Some(probe) = Probe::of(world, pixel) {
        world.resource_mut::<Overlay>().probe = Some(ProbePanel::new(&probe, picture));
        world.write_message(Notice::Report(probe.to_string()));
    }
}

/// Saves the picture, with the HUD but without the overlay, in the working folder.
fn screenshot(world: &World) -> Notice {
    let frame = world.resource::<Framebuffer>();
    let screen = world.resource::<Screen>();
    let mut picture = frame.to_image();
    let scale = screen.dpi_scale * frame.size().y as f32 / screen.size.y as f32;
    world
        .resource::<HudList>()
        .draw(picture.as_chunks_mut().0, frame.size(), scale);
    let path = first_free_name();
    match save_png(&picture, &path) {
        Ok(()) => Notice::Status(format!("saved {}", path.display())),
        Err(error) => Notice::Warning(format!("warning: cannot write {}: {error}", path.display())),
    }
}

fn first_free_name() -> PathBuf {
    (1..)
        .map(|number| PathBuf::from(format!("veduta-{number:03}.png")))
        .find(|path| path.symlink_metadata().is_err())
        .unwrap_or_default()
}

fn save_png(picture: &RgbaImage, path: &Path) -> io::Result<()> {
    let mut bytes = io::Cursor::new(Vec::new());
    picture
        .write_with_encoder(PngEncoder::new(&mut bytes))
        .map_err(io::Error::other)?;
    PendingFile::write(path, bytes.get_ref())
}
