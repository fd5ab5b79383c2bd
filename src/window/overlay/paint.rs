//! Rectangles and monospaced text, laid out in character cells that grow with the display's density.

use crate::hud::{Canvas, wrap};
use glam::{IVec2, UVec2, ivec2};
use noto_sans_mono_bitmap::{
    FontWeight, RasterHeight, RasterizedChar, get_raster, get_raster_width,
};

pub(super) type Color = [u8; 3];

pub(super) const WHITE: Color = [240, 240, 240];
pub(super) const BLACK: Color = [0; 3];
pub(super) const GREY: Color = [160, 165, 175];
pub(super) const RED: Color = [255, 150, 135];
pub(super) const OPAQUE: u8 = 255;

const BACKDROP: Color = [14, 16, 22];
const BACKDROP_ALPHA: u8 = 222;

/// The height of text, in pixels, on a display of ordinary density.
const TEXT_HEIGHT: f32 = 16.0;

/// The largest font serves up to this density. Beyond it, a font's pixels are drawn as blocks.
const DENSEST_WITHOUT_ZOOM: f32 = 2.2;

/// Where in the window a box of text goes.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    TopLeft,
    TopMiddle,
    TopRight,
    BottomLeft,
    BottomMiddle,
    BottomRight,
}

pub(super) struct Painter<'a> {
    pixels: &'a mut [[u8; 4]],
    size: IVec2,
    font: RasterHeight,
    /// Each pixel of the font is drawn this many times across.
    zoom: i32,
    /// Multiplies the alpha of all that is drawn.
    pub opacity: f32,
}

impl<'a> Painter<'a> {
    pub fn new(pixels: &'a mut [[u8; 4]], size: UVec2, dpi_scale: f32) -> Self {
        let zoom = (dpi_scale / DENSEST_WITHOUT_ZOOM).ceil().max(1.0);
        Self {
            pixels,
            size: size.as_ivec2(),
            font: font_for_height(TEXT_HEIGHT * dpi_scale / zoom),
            zoom: zoom as i32,
            opacity: 1.0,
        }
    }

    pub fn size(&self) -> IVec2 {
        self.size
    }

    /// The size of one character, in pixels.
    pub fn cell(&self) -> IVec2 {
        let width = get_raster_width(FontWeight::Regular, self.font);
        ivec2(width as i32, self.font.val() as i32) * self.zoom
    }

    /// The pixels between a panel's text and the window's edge.
    pub fn margin(&self) -> i32 {
        2 * self.cell().x
    }

    /// Blends a rectangle over the picture. What lies outside the window is clipped.
    pub fn fill(&mut self, top_left: IVec2, size: IVec2, color: Color, alpha: u8) {
        let alpha = (f32::from(alpha) * self.opacity) as u8;
        let [red, green, blue] = color;
        let mut canvas = Canvas {
            pixels: self.pixels,
            size: self.size,
        };
        canvas.fill(top_left, size, [red, green, blue, alpha]);
    }

    /// Darkens room for so many characters, with some padding.
    pub fn backdrop(&mut self, top_left: IVec2, cells: IVec2) {
        let padding = IVec2::splat(self.cell().x);
        let size = cells * self.cell() + 2 * padding;
        self.fill(top_left - padding, size, BACKDROP, BACKDROP_ALPHA);
    }

    /// One line. A character that the font lacks is shown as a question mark.
    pub fn text(&mut self, top_left: IVec2, text: &str, color: Color) {
        let mut pen = top_left;
        for character in text.chars() {
            if let Some(glyph) = self.glyph(character).or_else(|| self.glyph('?')) {
                self.draw_glyph(pen, &glyph, color);
            }
            pen.x += self.cell().x;
        }
    }

    /// How many characters a box can have.
    pub fn room(&self) -> IVec2 {
        ((self.size - 2 * self.margin()) / self.cell()).max(IVec2::ONE)
    }

    pub fn wrapped(&self, text: &str) -> Vec<String> {
        wrap(text, self.room().x as usize)
    }

    /// Text on a backdrop. Long lines are wrapped, and those that do not fit are left out.
    pub fn text_box(&mut self, text: &str, anchor: Anchor, color: Color) {
        let mut lines = self.wrapped(text);
        lines.truncate(self.room().y as usize);
        self.lines_box(&lines, anchor, color);
    }

    pub fn lines_box(&mut self, lines: &[String], anchor: Anchor, color: Color) {
        let longest = lines.iter().map(|line| line.chars().count()).max();
        let cells = ivec2(longest.unwrap_or(0) as i32, lines.len() as i32);

        let mut pen = self.top_left_of(cells, anchor);
        self.backdrop(pen, cells);
        for line in lines {
            self.text(pen, line, color);
            pen.y += self.cell().y;
        }
    }

    /// Where a box of so many characters begins.
    fn top_left_of(&self, cells: IVec2, anchor: Anchor) -> IVec2 {
        let size = cells * self.cell();
        let left = self.margin();
        let top = self.margin();
        let right = self.size.x - size.x - self.margin();
        let bottom = self.size.y - size.y - self.margin();
        let middle = (left + right) / 2;
        match anchor {
            Anchor::TopLeft => ivec2(left, top),
            Anchor::TopMiddle => ivec2(middle, top),
            Anchor::TopRight => ivec2(right, top),
            Anchor::BottomLeft => ivec2(left, bottom),
            Anchor::BottomMiddle => ivec2(middle, bottom),
            Anchor::BottomRight => ivec2(right, bottom),
        }
    }

    fn glyph(&self, character: char) -> Option<RasterizedChar> {
        get_raster(character, FontWeight::Regular, self.font)
    }

    fn draw_glyph(&mut self, top_left: IVec2, glyph: &RasterizedChar, color: Color) {
        let block = IVec2::splat(self.zoom);
        for (y, row) in glyph.raster().iter().enumerate() {
            for (x, &coverage) in row.iter().enumerate() {
                if coverage > 0 {
                    let offset = ivec2(x as i32, y as i32) * block;
                    self.fill(top_left + offset, block, color, coverage);
                }
            }
        }
    }
}

/// The largest font that is at most a pixel too high, or else the smallest.
fn font_for_height(height: f32) -> RasterHeight {
    for font in [
        RasterHeight::Size32,
        RasterHeight::Size24,
        RasterHeight::Size20,
    ] {
        if font.val() as f32 <= height + 1.0 {
            return font;
        }
    }
    RasterHeight::Size16
}
