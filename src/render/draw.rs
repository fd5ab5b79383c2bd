//! The renderer's three steps, each a system of its own so that it is timed and can be ordered against.

use super::resources::{Drawing, Framebuffer, Pipeline, RenderSettings};
use super::staged::Staged;
use super::views::Shots;
use crate::profile::Profiler;
use crate::world::FrameThreads;
use bevy_ecs::prelude::*;

pub(super) fn is_drawing(drawing: Res<Drawing>) -> bool {
    drawing.0
}

pub(super) fn cull(
    mut pipeline: ResMut<Pipeline>,
    mut staged: ResMut<Staged>,
    settings: Res<RenderSettings>,
    shots: Res<Shots>,
    frame: Res<Framebuffer>,
    mut threads: ResMut<FrameThreads>,
) {
    // A program may put in another pipeline at any time.
    threads.0 = Some(pipeline.pool.clone());
    pipeline.cull(&mut staged.stage, &settings, &shots.list, &frame);
}

pub(super) fn clip_and_bin(
    mut pipeline: ResMut<Pipeline>,
    staged: Res<Staged>,
    settings: Res<RenderSettings>,
) {
    pipeline.clip_and_bin(&staged.stage, &settings);
}

pub(super) fn raster(
    mut pipeline: ResMut<Pipeline>,
    staged: Res<Staged>,
    settings: Res<RenderSettings>,
    mut frame: ResMut<Framebuffer>,
    mut profiler: ResMut<Profiler>,
) {
    pipeline.raster(&staged.stage, &settings, &mut frame);
    profiler.record_renderer(&pipeline);
}
