//! The system that lays the open panels over the picture.

use super::help;
use super::paint::{Anchor, Painter, RED, WHITE};
use super::profiler::COLUMNS as PROFILER_COLUMNS;
use super::state::{Caption, Overlay};
use crate::control::{Actions, CameraController, Controls, Handling};
use crate::hud::HudList;
use crate::profile::Profiler;
use crate::render::{Framebuffer, LiveLight, Pipeline, Shots};
use crate::scene::{Loading, ReloadError};
use crate::window::presenter::Presenter;
use crate::window::scale::Scaling;
use crate::window::screen::Screen;
use crate::window::upscale::Upscaler;
use crate::world::Notice;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

pub(in crate::window) fn overlay(
    mut overlay: ResMut<Overlay>,
    mut screen: ResMut<Screen>,
    actions: Res<Actions>,
    mut notices: MessageReader<Notice>,
    sources: Sources,
    mut upscaler: Local<Upscaler>,
    mut shown_caption: Local<Caption>,
) {
    overlay.follow_actions(&actions, &sources.profiler);
    let is_new_status = overlay.update_status(notices.read());
    let has_hint_changed = overlay.hints.update();
    screen.is_stale |= is_new_status
        || has_hint_changed
        || sources.loading.is_changed()
        || sources.light.is_changed()
        || sources.hud.has_changed
        || actions.any_just_pressed()
        || sources.reload_error.is_changed()
        || *shown_caption != *sources.caption
        || sources.frame.size().cmpgt(screen.size).any();
    if !screen.is_stale || screen.is_hidden {
        return;
    }
    shown_caption.0.clone_from(&sources.caption.0);

    let error = sources.error();
    let has_panels = !overlay.is_empty()
        || !sources.hud.is_empty()
        || !sources.caption.0.is_empty()
        || !sources.loading.0.is_empty()
        || sources.light.percent.is_some()
        || error.is_some();
    if !has_panels && sources.frame.size() == screen.size {
        // The framebuffer is presented as it is, which saves a copy.
        screen.composed.clear();
        return;
    }
    let screen = &mut *screen;
    upscaler.upscale(&sources.frame, screen.size, &mut screen.composed);
    sources
        .hud
        .draw(&mut screen.composed, screen.size, screen.dpi_scale);
    draw_panels(screen, &overlay, &sources, error.as_deref());
}

/// From the back to the front.
fn draw_panels(screen: &mut Screen, overlay: &Overlay, sources: &Sources, error: Option<&str>) {
    let mut painter = Painter::new(&mut screen.composed, screen.size, screen.dpi_scale);
    let help = overlay
        .shows_help
        .then(|| help::table(&sources.controls, painter.room()));
    let help_width = help
        .iter()
        .flat_map(|table| table.lines())
        .map(str::len)
        .max();
    let is_crowded_out =
        help_width.is_some_and(|width| width as i32 + PROFILER_COLUMNS > painter.room().x);
    if let Some(panel) = &overlay.profiler
        && !is_crowded_out
    {
        let footer = sources.configuration(screen.presenter);
        panel.draw(
            &mut painter,
            &sources.profiler,
            screen.refresh_interval,
            footer,
        );
    }
    if let Some(table) = &help {
        painter.text_box(table, Anchor::TopRight, WHITE);
    }
    if let Some(panel) = &overlay.probe {
        panel.draw(&mut painter);
    }
    if !sources.caption.0.is_empty() {
        painter.text_box(&sources.caption.0, Anchor::TopMiddle, WHITE);
    }
    if !sources.loading.0.is_empty() {
        painter.text_box(&sources.loading.0, Anchor::BottomMiddle, WHITE);
    } else if let Some(status) = &overlay.status {
        painter.text_box(&status.text, Anchor::BottomMiddle, WHITE);
    } else if let Some((hint, opacity)) = overlay.hints.shown() {
        painter.opacity = opacity;
        painter.text_box(
            &hint.text(sources.handling.grip, &sources.controls),
            Anchor::BottomMiddle,
            WHITE,
        );
        painter.opacity = 1.0;
    }
    if let Some(percent) = sources.light.percent {
        let text = format!("the light is settling: {percent}%");
        painter.text_box(&text, Anchor::BottomRight, WHITE);
    }
    if let Some(error) = error {
        painter.text_box(error, Anchor::BottomLeft, RED);
    }
}

/// What the panels tell of.
#[derive(SystemParam)]
pub(in crate::window) struct Sources<'w> {
    profiler: Res<'w, Profiler>,
    controls: Res<'w, Controls>,
    caption: Res<'w, Caption>,
    hud: Res<'w, HudList>,
    reload_error: Res<'w, ReloadError>,
    loading: Res<'w, Loading>,
    light: Res<'w, LiveLight>,
    handling: Res<'w, Handling>,
    shots: Res<'w, Shots>,
    scaling: Res<'w, Scaling>,
    pipeline: Res<'w, Pipeline>,
    controller: Res<'w, CameraController>,
    frame: Res<'w, Framebuffer>,
}

impl Sources<'_> {
    fn error(&self) -> Option<String> {
        if let Some(error) = &self.reload_error.0 {
            return Some(format!("{error}\n\nThe last good scene is shown."));
        }
        let error = self.shots.error?;
        Some(format!("error: a camera cannot be drawn: {error}"))
    }

    /// One line on how the frames are being drawn.
    fn configuration(&self, presenter: Presenter) -> String {
        let size = self.frame.size();
        let percent = self.scaling.scale * 100.0;
        let mut line = format!("{}x{} scale {percent:.0}%", size.x, size.y);
        if self.scaling.is_automatic {
            line += " auto";
        }
        let threads = self.pipeline.threads();
        let simd = self.pipeline.simd().name();
        line += &format!(", {threads} x {simd}, {}", presenter.name());
        if let Some(mode) = self.controller.mode() {
            line += &format!(", {}", mode.name());
        }
        line
    }
}
