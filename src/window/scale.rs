//! Drawing a smaller picture than the window: at a fixed scale, or by dynamic resolution.

use super::presenter::Presenter;
use super::screen::Screen;
use crate::profile::{Profiler, Role};
use crate::render::{Drawing, Framebuffer};
use bevy_ecs::prelude::*;
use glam::UVec2;
use std::time::Duration;

const SMALLEST_SCALE: f32 = 0.25;

/// The automatic scale is reconsidered after this many frames.
const FRAMES_TO_JUDGE: usize = 12;

/// It is then multiplied by a factor between these. It falls faster than it rises, since a slow
/// frame is felt and a soft one hardly seen.
const FASTEST_FALL: f32 = 0.5;
const FASTEST_RISE: f32 = 1.15;

/// A change by less than this share is not made, so that noise in the times does not make the picture shimmer.
const LEAST_CHANGE: f32 = 0.04;

/// The share of a refresh that the automatic scale aims to fill, and the fastest rate that it aims for.
const TARGET_LOAD: f32 = 0.85;
const SHORTEST_BUDGET: Duration = Duration::from_nanos(16_666_667);

/// The picture's width and height, as a share of the window's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RenderScale {
    /// From 0.25 to 1.
    Fixed(f32),
    /// Whatever in that range holds the display's rate, or 60 frames a second if that is lower.
    Auto,
}

#[derive(Resource)]
pub(super) struct Scaling {
    pub is_automatic: bool,
    pub scale: f32,
    /// Those that have been drawn in a row at this scale.
    frames_drawn: usize,
}

impl Scaling {
    pub fn new(choice: RenderScale) -> Self {
        let scale = match choice {
            RenderScale::Fixed(scale) if scale < 1.0 => scale.max(SMALLEST_SCALE),
            RenderScale::Fixed(_) | RenderScale::Auto => 1.0,
        };
        Self {
            is_automatic: choice == RenderScale::Auto,
            scale,
            frames_drawn: 0,
        }
    }

    /// A feedback loop. Most of a frame's time follows its area, which is the square of the scale. So to
    /// take the time that is aimed for, the scale is multiplied by √(that time / the time measured).
    fn adapt(&mut self, frame_time: Duration, refresh_interval: Duration) {
        let budget = refresh_interval.max(SHORTEST_BUDGET);
        let area_factor = budget.div_duration_f32(frame_time) * TARGET_LOAD;
        let factor = area_factor.sqrt().clamp(FASTEST_FALL, FASTEST_RISE);
        let wanted = (self.scale * factor).clamp(SMALLEST_SCALE, 1.0);
        // Full size is always worth reaching, because it needs no upscaling.
        if (wanted - self.scale).abs() >= LEAST_CHANGE * self.scale || wanted == 1.0 {
            self.scale = wanted;
        }
    }
}

pub(super) fn fit_framebuffer(
    mut scaling: ResMut<Scaling>,
    screen: Res<Screen>,
    profiler: Res<Profiler>,
    drawing: Res<Drawing>,
    mut frame: ResMut<Framebuffer>,
) {
    // A tick that drew nothing says nothing of what drawing costs.
    if drawing.0 {
        scaling.frames_drawn += 1;
    } else {
        scaling.frames_drawn = 0;
    }
    if scaling.is_automatic && scaling.frames_drawn >= FRAMES_TO_JUDGE {
        let frame_time = recent_frame_time(&profiler, screen.presenter);
        scaling.adapt(frame_time, screen.refresh_interval);
        scaling.frames_drawn = 0;
    }

    let scaled = screen.size.as_vec2() * scaling.scale;
    let size = scaled.round().as_uvec2().max(UVec2::ONE);
    if size != frame.size() {
        frame
            .resize(size)
            .expect("the screen's size is kept within the limit");
    }
}

/// The mean time of the work in the frames that are judged.
fn recent_frame_time(profiler: &Profiler, presenter: Presenter) -> Duration {
    let mut total = Duration::ZERO;
    for frame in profiler.history().rev().take(FRAMES_TO_JUDGE) {
        // pixels waits for the display as it presents, which is not work.
        let waiting = if presenter == Presenter::Pixels {
            profiler.time_of(Role::Present, frame)
        } else {
            Duration::ZERO
        };
        total += frame.total().saturating_sub(waiting);
    }
    total / FRAMES_TO_JUDGE as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_automatic_scale_settles_within_the_budget_and_recovers() {
        let mut scaling = Scaling::new(RenderScale::Auto);
        for (full_size_ms, expected) in [(60.0, 0.44..0.5), (5.0, 1.0..1.01), (5000.0, 0.25..0.26)]
        {
            for _ in 0..20 {
                let frame_ms = 1.0 + full_size_ms * scaling.scale.powi(2);
                scaling.adapt(Duration::from_secs_f32(frame_ms / 1e3), SHORTEST_BUDGET);
            }
            let scale = scaling.scale;
            assert!(expected.contains(&scale), "{full_size_ms}: {scale}");
        }
    }

    #[test]
    fn a_frame_that_is_a_little_slow_does_not_move_the_scale() {
        let mut scaling = Scaling::new(RenderScale::Auto);
        scaling.adapt(SHORTEST_BUDGET.mul_f32(TARGET_LOAD * 1.05), SHORTEST_BUDGET);
        assert_eq!(scaling.scale, 1.0);
    }
}
