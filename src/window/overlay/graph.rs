//! The profiler's graph: a bar for each frame, stacked by system, with the newest on the right.

use super::paint::{Color, GREY, OPAQUE, Painter, WHITE};
use crate::profile::{FrameProfile, Profiler, SystemIndex, milliseconds};
use glam::{IVec2, ivec2};
use std::time::Duration;

/// The graph's height stands for this many times the budget, or the mean frame if that is longer.
const HEADROOM: f32 = 1.6;

/// A system that has a colour of its own.
#[derive(Clone, Copy)]
pub(super) struct Series {
    pub system: SystemIndex,
    pub color: Color,
}

pub(super) struct Graph<'a> {
    top_left: IVec2,
    size: IVec2,
    frames: &'a [&'a FrameProfile],
    budget: Duration,
    /// The time at the top edge.
    full_scale: Duration,
}

impl<'a> Graph<'a> {
    /// There must be at least one frame.
    pub fn new(
        top_left: IVec2,
        size: IVec2,
        frames: &'a [&'a FrameProfile],
        budget: Duration,
    ) -> Self {
        // The scale follows the typical frame, so one spike runs off the top instead of flattening the rest.
        let total: Duration = frames.iter().map(|frame| frame.total).sum();
        let mean = total / frames.len() as u32;
        Self {
            top_left,
            size,
            frames,
            budget,
            full_scale: budget.max(mean).mul_f32(HEADROOM),
        }
    }

    pub fn draw(&self, painter: &mut Painter<'_>, series: &[Series], selected: Option<usize>) {
        for index in 0..self.frames.len() {
            if selected == Some(index) {
                self.draw_highlight(painter, index);
            }
            self.draw_bar(painter, index, series);
        }
        self.draw_budget(painter);
    }

    fn draw_highlight(&self, painter: &mut Painter<'_>, index: usize) {
        let left = self.x_of(index) - 1;
        let right = self.x_of(index + 1) + 1;
        painter.fill(
            ivec2(left, self.top_left.y),
            ivec2(right - left, self.size.y),
            WHITE,
            OPAQUE,
        );
    }

    fn draw_bar(&self, painter: &mut Painter<'_>, index: usize, series: &[Series]) {
        let frame = self.frames[index];
        let mut fill_between = |from: Duration, to: Duration, color: Color| {
            let top_left = ivec2(self.x_of(index), self.y_of(to));
            let bottom_right = ivec2(self.x_of(index + 1), self.y_of(from));
            painter.fill(top_left, bottom_right - top_left, color, OPAQUE);
        };
        let mut stacked = Duration::ZERO;
        for &Series { system, color } in series {
            let top = frame.total.min(stacked + frame.system(system));
            fill_between(stacked, top, color);
            stacked = top;
        }
        fill_between(stacked, frame.total, GREY);
    }

    fn draw_budget(&self, painter: &mut Painter<'_>) {
        let text_height = painter.cell().y;
        let start = ivec2(self.top_left.x, self.y_of(self.budget));
        let thickness = (text_height / 16).max(1);
        painter.fill(start, ivec2(self.size.x, thickness), WHITE, 220);
        let label = format!("budget {:.1} ms", milliseconds(self.budget));
        painter.text(start - ivec2(0, text_height), &label, WHITE);
    }

    /// The left edge of a frame's bar. A full history fills the width.
    fn x_of(&self, index: usize) -> i32 {
        let bars_from_right = (self.frames.len() - index) as i32;
        let right = self.top_left.x + self.size.x;
        right - bars_from_right * self.size.x / Profiler::HISTORY as i32
    }

    fn y_of(&self, time: Duration) -> i32 {
        let share = time.div_duration_f32(self.full_scale).min(1.0);
        let bottom = self.top_left.y + self.size.y;
        bottom - (share * self.size.y as f32).round() as i32
    }
}
