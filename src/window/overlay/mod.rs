//! What is drawn over the picture. It is drawn at the window's size, so it stays sharp at any render scale.

mod help;
mod paint;
mod profiler;

use super::scale::Scaling;
use super::screen::Screen;
use super::upscale::Upscaler;
use crate::control::{Action, Actions, CameraController, Controls};
use crate::profile::Profiler;
use crate::render::{Framebuffer, Pipeline, Shots};
use crate::scene::ReloadError;
use crate::world::Notice;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use paint::{Corner, Painter, RED, WHITE};
use std::time::{Duration, Instant};

const STATUS_TIME: Duration = Duration::from_millis(2500);

/// Text of your own, shown at the top of the window while it is not empty: a score, say.
#[derive(Resource, Clone, Debug, Default, PartialEq, Eq)]
pub struct Caption(pub String);

#[derive(Resource, Default)]
pub(super) struct Overlay {
    shows_help: bool,
    profiler: Option<profiler::Panel>,
    pub probe: Option<String>,
    status: Option<(String, Instant)>,
}

impl Overlay {
    pub fn is_profiling(&self) -> bool {
        self.profiler
            .as_ref()
            .is_some_and(|panel| !panel.is_paused())
    }

    /// Follows the keys and the notices, and says whether anything has changed.
    fn update<'a>(
        &mut self,
        actions: &Actions,
        notices: impl Iterator<Item = &'a Notice>,
        profiler: &Profiler,
    ) -> bool {
        self.shows_help ^= actions.just_pressed(Action::Help);
        if actions.just_pressed(Action::Profiler) {
            self.profiler = self.profiler.is_none().then(profiler::Panel::default);
        }
        if actions.just_pressed(Action::FreeMouse) || actions.just_pressed(Action::CaptureMouse) {
            self.probe = None;
        }
        self.profiler
            .iter_mut()
            .for_each(|panel| panel.update(actions, profiler));
        let expired = self
            .status
            .take_if(|(_, since)| since.elapsed() > STATUS_TIME)
            .is_some();
        let newest = notices
            .filter_map(|notice| {
                if let Notice::Status(text) = notice {
                    Some((text.clone(), Instant::now()))
                } else {
                    None
                }
            })
            .last();
        let is_news = newest.is_some();
        self.status = newest.or(self.status.take());
        actions.any_just_pressed() || expired || is_news
    }
}

/// What the overlay tells of.
#[derive(SystemParam)]
pub(super) struct Facts<'w> {
    profiler: Res<'w, Profiler>,
    controls: Res<'w, Controls>,
    caption: Res<'w, Caption>,
    reload_error: Res<'w, ReloadError>,
    shots: Res<'w, Shots>,
    scaling: Res<'w, Scaling>,
    pipeline: Res<'w, Pipeline>,
    pilot: Res<'w, CameraController>,
    frame: Res<'w, Framebuffer>,
}

impl Facts<'_> {
    fn error(&self) -> Option<String> {
        let reload = self
            .reload_error
            .0
            .as_ref()
            .map(|error| format!("{error}\n\nThe last good scene is shown."));
        reload.or_else(|| {
            self.shots
                .error
                .map(|error| format!("error: a camera cannot be drawn: {error}"))
        })
    }

    fn setup(&self, screen: &Screen) -> String {
        let (size, automatic) = (
            self.frame.size(),
            if self.scaling.is_automatic {
                " auto"
            } else {
                ""
            },
        );
        let (scale, threads, simd) = (
            self.scaling.scale * 100.0,
            self.pipeline.threads(),
            self.pipeline.simd().name(),
        );
        let mode = self
            .pilot
            .mode()
            .map(|mode| format!(", {}", mode.name()))
            .unwrap_or_default();
        format!(
            "{}x{} scale {scale:.0}%{automatic}, {threads} x {simd}, {}{mode}",
            size.x,
            size.y,
            screen.presenter.name()
        )
    }
}

pub(super) fn overlay(
    mut overlay: ResMut<Overlay>,
    mut screen: ResMut<Screen>,
    (actions, mut notices): (Res<Actions>, MessageReader<Notice>),
    facts: Facts,
    (mut enlarger, mut last_caption): (Local<Upscaler>, Local<Caption>),
) {
    let has_changed = overlay.update(&actions, notices.read(), &facts.profiler);
    screen.is_stale |= has_changed
        || facts.reload_error.is_changed()
        || *last_caption != *facts.caption
        || facts.frame.size().cmpgt(screen.size).any();
    if !screen.is_stale || screen.is_hidden {
        return;
    }
    last_caption.0.clone_from(&facts.caption.0);
    let error = facts.error();
    let panels = [
        (
            Some(facts.caption.0.as_str()).filter(|caption| !caption.is_empty()),
            Corner::TopMiddle,
            WHITE,
        ),
        (
            overlay.status.as_ref().map(|(text, _)| text.as_str()),
            Corner::BottomMiddle,
            WHITE,
        ),
        (overlay.probe.as_deref(), Corner::BottomLeft, WHITE),
        (error.as_deref(), Corner::BottomLeft, RED),
    ];
    if facts.frame.size() == screen.size
        && !overlay.shows_help
        && overlay.profiler.is_none()
        && panels.iter().all(|(text, ..)| text.is_none())
    {
        return screen.composed.clear();
    }

    let setup = overlay.profiler.is_some().then(|| facts.setup(&screen));
    let Screen {
        size,
        dpi_scale,
        refresh_interval: refresh,
        composed,
        ..
    } = &mut *screen;
    enlarger.upscale(&facts.frame, *size, composed);
    let mut painter = Painter::new(composed, *size, *dpi_scale);
    if let (Some(panel), Some(setup)) = (&overlay.profiler, setup) {
        panel.draw(&mut painter, &facts.profiler, *refresh, &setup);
    }
    if overlay.shows_help {
        let table = help::table(&facts.controls, painter.cells());
        painter.text_box(&table, Corner::TopRight, WHITE);
    }
    panels.into_iter().for_each(|(text, corner, color)| {
        text.into_iter()
            .for_each(|text| painter.text_box(text, corner, color))
    });
}
