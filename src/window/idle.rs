//! Not drawing a frame that would be the same as the last, or that nobody could see.

use super::overlay::Overlay;
use super::screen::Screen;
use crate::asset::LightSource;
use crate::asset::baked::BakedLight;
use crate::raster::{Settings, Shot};
use crate::render::{Drawing, Framebuffer, PostEffects, RenderSettings, Shots, Staged};
use crate::stage::Revision;
use crate::world::RenderTarget;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{Affine3A, UVec2};
use std::sync::{Arc, Weak};

/// All that a picture depends on.
#[derive(SystemParam)]
pub(super) struct FrameInputs<'w> {
    staged: Res<'w, Staged>,
    shots: Res<'w, Shots>,
    settings: Res<'w, RenderSettings>,
    frame: Res<'w, Framebuffer>,
}

impl FrameInputs<'_> {
    fn baked_light(&self) -> Weak<BakedLight> {
        self.staged
            .stage
            .baked_light()
            .map(Arc::downgrade)
            .unwrap_or_default()
    }
}

/// Those inputs, as they were when a frame was last drawn.
#[derive(Default)]
pub(super) struct LastDrawn {
    revision: Revision,
    size: UVec2,
    settings: Settings,
    shots: Vec<Shot>,
    lights: Vec<(LightSource, Affine3A)>,
    baked_light: Weak<BakedLight>,
}

impl LastDrawn {
    fn matches(&self, inputs: &FrameInputs) -> bool {
        self.revision == inputs.staged.stage.revision()
            && self.size == inputs.frame.size()
            && self.settings == inputs.settings.0
            && self.shots == inputs.shots.list
            && self.lights == inputs.staged.stage.lights
            && self.baked_light.ptr_eq(&inputs.baked_light())
    }

    fn remember(&mut self, inputs: &FrameInputs) {
        self.revision = inputs.staged.stage.revision();
        self.size = inputs.frame.size();
        self.settings.clone_from(&inputs.settings.0);
        self.shots.clone_from(&inputs.shots.list);
        self.lights.clone_from(&inputs.staged.stage.lights);
        self.baked_light = inputs.baked_light();
    }
}

pub(super) fn skip_unchanged_frame(
    inputs: FrameInputs,
    overlay: Res<Overlay>,
    effects: Res<PostEffects>,
    target_cameras: Query<(), With<RenderTarget>>,
    mut screen: ResMut<Screen>,
    mut drawing: ResMut<Drawing>,
    mut last_drawn: Local<LastDrawn>,
) {
    // A user's shader, effect or target may change from frame to frame, and the profiler is there to watch frames being drawn.
    let needs_drawing = !last_drawn.matches(&inputs)
        || inputs.staged.stage.has_custom_shaders()
        || !effects.is_empty()
        || !target_cameras.is_empty()
        || overlay.is_profiling();
    drawing.0 = needs_drawing && !screen.is_hidden;
    if drawing.0 {
        last_drawn.remember(&inputs);
        screen.is_stale = true;
    }
}
