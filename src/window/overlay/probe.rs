//! The report on a pixel, beside that pixel.

use super::paint::{Anchor, BLACK, OPAQUE, Painter, WHITE};
use crate::render::Probe;
use glam::{IVec2, UVec2, Vec2};

pub(in crate::window) struct ProbePanel {
    whole: String,
    short: String,
    /// The pixel's centre, in shares of the picture.
    place: Vec2,
}

impl ProbePanel {
    pub fn new(probe: &Probe, picture: UVec2) -> Self {
        Self {
            whole: probe.to_string(),
            short: format!("{probe:#}The terminal has the whole report."),
            place: (probe.pixel.as_vec2() + 0.5) / picture.as_vec2(),
        }
    }

    /// Above the pixel or below it, wherever there is more room.
    pub(super) fn draw(&self, painter: &mut Painter<'_>) {
        let pixel = (self.place * painter.size().as_vec2()).as_ivec2();
        let below = painter.size().y - pixel.y;
        let anchor = if pixel.y > below {
            Anchor::TopLeft
        } else {
            Anchor::BottomLeft
        };
        let reach = painter.cell().x;
        let rows = (pixel.y.max(below) - painter.margin() - 2 * reach) / painter.cell().y;

        let fits = painter.wrapped(&self.whole).len() as i32 <= rows;
        let mut lines = painter.wrapped(if fits { &self.whole } else { &self.short });
        // The last line says where the rest is.
        if lines.len() as i32 > rows {
            lines.drain((rows - 1).max(0) as usize..lines.len() - 1);
        }
        painter.lines_box(&lines, anchor, WHITE);

        // Four ticks point at it, and leave it clear.
        for direction in [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y] {
            let [near, far] = [pixel + direction * 3, pixel + direction * reach];
            let size = (far - near).abs() + 1;
            painter.fill(near.min(far) - 1, size + 2, BLACK, OPAQUE);
            painter.fill(near.min(far), size, WHITE, OPAQUE);
        }
    }
}
