//! Not drawing a frame that would be the same as the last, or that nobody could see.

use super::overlay::Overlay;
use super::screen::Screen;
use crate::raster::{LightSource, Revision, Settings, Shot};
use crate::render::{Drawing, Framebuffer, RenderSettings, Shots, Staged};
use bevy_ecs::prelude::*;
use glam::{Affine3A, UVec2};

/// All that a picture depends on.
#[derive(Default)]
pub(super) struct Drawn {
    revision: Revision,
    size: UVec2,
    settings: Settings,
    shots: Vec<Shot>,
    lights: Vec<(LightSource, Affine3A)>,
}

pub(super) fn skip_unchanged_frame(
    (staged, shots, settings, frame): (
        Res<Staged>,
        Res<Shots>,
        Res<RenderSettings>,
        Res<Framebuffer>,
    ),
    (overlay, mut screen): (Res<Overlay>, ResMut<Screen>),
    mut drawing: ResMut<Drawing>,
    mut last: Local<Drawn>,
) {
    let stage = &staged.stage;
    let is_same = (last.revision, last.size) == (stage.revision(), frame.size())
        && last.settings == settings.0
        && last.shots == shots.list
        && last.lights == stage.lights;
    // A user's shader may change from frame to frame, and the profiler is there to watch frames being drawn.
    drawing.0 =
        !screen.is_hidden && (!is_same || stage.has_custom_shaders() || overlay.is_profiling());
    if drawing.0 {
        (last.revision, last.size, last.settings, screen.is_stale) =
            (stage.revision(), frame.size(), settings.0.clone(), true);
        last.shots.clone_from(&shots.list);
        last.lights.clone_from(&stage.lights);
    }
}
