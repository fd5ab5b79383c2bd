//! Drawing a smaller picture than the window, and enlarging it.

use super::screen::Screen;
use crate::profile::{Profiler, Role};
use crate::raster::Frame;
use crate::render::{Drawing, Framebuffer};
use bevy_ecs::prelude::*;
use glam::UVec2;
use std::time::Duration;

const SMALLEST: f32 = 0.25;

/// The automatic scale is reconsidered after this many frames, and then moves only by a step worth noticing.
const FRAMES_TO_JUDGE: usize = 12;
const LEAST_CHANGE: f32 = 0.04;

/// The share of a refresh that the automatic scale aims to fill, and the fastest rate that it aims for.
const HEADROOM: f32 = 0.85;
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
    frames: usize,
}

impl Scaling {
    pub fn new(choice: RenderScale) -> Self {
        let scale = if let RenderScale::Fixed(scale @ ..1.0) = choice {
            scale.max(SMALLEST)
        } else {
            1.0
        };
        Self {
            is_automatic: choice == RenderScale::Auto,
            scale,
            frames: 0,
        }
    }

    /// Most of a frame's time follows its area, so the scale moves by the square root of the time to spare.
    fn adapt(&mut self, frame_time: Duration, refresh: Duration) {
        let spare = refresh.max(SHORTEST_BUDGET).div_duration_f32(frame_time) * HEADROOM;
        let wanted = (self.scale * spare.sqrt().clamp(0.5, 1.15)).clamp(SMALLEST, 1.0);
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
    scaling.frames = if drawing.0 { scaling.frames + 1 } else { 0 };
    if scaling.is_automatic && scaling.frames >= FRAMES_TO_JUDGE {
        // Presenting may wait for the display, which is not work.
        let waiting = |frame| {
            if screen.presenter == "pixels" {
                profiler.time_of(Role::Present, frame)
            } else {
                Duration::ZERO
            }
        };
        let total: Duration = profiler
            .history()
            .rev()
            .take(FRAMES_TO_JUDGE)
            .map(|frame| frame.total().saturating_sub(waiting(frame)))
            .sum();
        scaling.adapt(total / FRAMES_TO_JUDGE as u32, screen.refresh);
        scaling.frames = 0;
    }
    let size = (screen.size.as_vec2() * scaling.scale)
        .round()
        .as_uvec2()
        .max(UVec2::ONE);
    if size != frame.size() {
        frame
            .resize(size)
            .expect("the screen's size is kept within the limit");
    }
}

/// `a` + (`b` − `a`) × `t` / 256 for all four bytes, two at a time.
#[inline]
fn mix(a: u32, b: u32, t: u32) -> u32 {
    const EVEN: u32 = 0x00ff_00ff;
    let half = |a: u32, b: u32| ((a & EVEN) * (256 - t) + (b & EVEN) * t + 0x0080_0080) >> 8 & EVEN;
    half(a, b) | half(a >> 8, b >> 8) << 8
}

/// The working memory of enlarging: the two source rows that the current row lies between, already widened.
#[derive(Default)]
pub(super) struct Enlarger {
    rows: [Vec<u32>; 2],
}

impl Enlarger {
    /// Fills `out`, of `size`, with the frame, filtered bilinearly.
    pub fn enlarge(&mut self, frame: &Frame, size: UVec2, out: &mut Vec<[u8; 4]>) {
        let (from, source): (UVec2, &[u32]) = (frame.size(), bytemuck::cast_slice(frame.rgba()));
        out.resize(size.element_product() as usize, [0; 4]);
        if from == size {
            return out.as_flattened_mut().copy_from_slice(frame.rgba());
        }
        // The two source pixels around an output pixel's centre, and the second one's weight in 256ths.
        let around = |axis: usize| {
            let (step, last) = (
                (u64::from(from[axis]) << 32) / u64::from(size[axis]),
                from[axis] as usize - 1,
            );
            (0..u64::from(size[axis]))
                .map(move |i| (i * step + step / 2).saturating_sub(1 << 31))
                .map(move |at| {
                    (
                        (at >> 32) as usize,
                        last.min((at >> 32) as usize + 1),
                        (at >> 24) as u32 & 255,
                    )
                })
        };
        let mut held = [usize::MAX; 2];
        for ((above, below, t), line) in around(1).zip(out.chunks_exact_mut(size.x as usize)) {
            if held[1] == above {
                self.rows.swap(0, 1);
                held.swap(0, 1);
            }
            for (slot, y) in [above, below]
                .into_iter()
                .enumerate()
                .filter(|&(slot, y)| std::mem::replace(&mut held[slot], y) != y)
            {
                let row = &source[y * from.x as usize..][..from.x as usize];
                self.rows[slot].clear();
                self.rows[slot]
                    .extend(around(0).map(|(left, right, t)| mix(row[left], row[right], t)));
            }
            line.iter_mut()
                .zip(self.rows[0].iter().zip(&self.rows[1]))
                .for_each(|(pixel, (&a, &b))| *pixel = mix(a, b, t).to_ne_bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_automatic_scale_settles_within_the_budget_and_recovers() {
        let mut scaling = Scaling::new(RenderScale::Auto);
        for (whole_ms, expected) in [(60.0, 0.44..0.5), (5.0, 1.0..1.01), (5000.0, 0.25..0.26)] {
            (0..20).for_each(|_| {
                scaling.adapt(
                    Duration::from_secs_f32((1.0 + whole_ms * scaling.scale.powi(2)) / 1e3),
                    SHORTEST_BUDGET,
                )
            });
            assert!(
                expected.contains(&scaling.scale),
                "{whole_ms}: {}",
                scaling.scale
            );
        }
    }

    #[test]
    fn enlarging_interpolates_between_pixel_centres() {
        let (mut frame, mut out) = (Frame::new(UVec2::splat(2)).unwrap(), Vec::new());
        frame
            .rgba_mut()
            .copy_from_slice([[0; 4], [200; 4], [40; 4], [240; 4]].as_flattened());
        Enlarger::default().enlarge(&frame, UVec2::splat(4), &mut out);
        assert_eq!(
            out.iter().map(|pixel| pixel[2]).collect::<Vec<_>>(),
            [
                0, 50, 150, 200, 10, 60, 160, 210, 30, 80, 180, 230, 40, 90, 190, 240
            ]
        );
    }
}
