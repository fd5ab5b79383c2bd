//! Rectangles and monospaced text, laid out in character cells that grow with the display's density.

use glam::{IVec2, UVec2, ivec2};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

pub(super) type Color = [u8; 3];

pub(super) const WHITE: Color = [240, 240, 240];
pub(super) const GREY: Color = [160, 165, 175];
pub(super) const RED: Color = [255, 150, 135];
const BACKDROP: Color = [14, 16, 22];

#[derive(Clone, Copy)]
pub(super) enum Corner {
    TopMiddle,
    TopRight,
    BottomLeft,
    BottomMiddle,
}

pub(super) struct Painter<'a> {
    pixels: &'a mut [[u8; 4]],
    size: IVec2,
    font: RasterHeight,
    /// Each pixel of the font is drawn this many times across.
    zoom: i32,
}

impl<'a> Painter<'a> {
    pub fn new(pixels: &'a mut [[u8; 4]], size: UVec2, dpi_scale: f32) -> Self {
        let zoom = (dpi_scale / 2.2).ceil().max(1.0);
        let fonts = [
            RasterHeight::Size32,
            RasterHeight::Size24,
            RasterHeight::Size20,
        ];
        let font = fonts
            .into_iter()
            .find(|font| font.val() as f32 <= 16.0 * dpi_scale / zoom + 1.0)
            .unwrap_or(RasterHeight::Size16);
        Self {
            pixels,
            size: size.as_ivec2(),
            font,
            zoom: zoom as i32,
        }
    }

    /// The size of one character, in pixels.
    pub fn cell(&self) -> IVec2 {
        ivec2(
            get_raster_width(FontWeight::Regular, self.font) as i32,
            self.font.val() as i32,
        ) * self.zoom
    }

    /// How many characters fit the window.
    pub fn cells(&self) -> IVec2 {
        self.size / self.cell()
    }

    pub fn fill(&mut self, first: IVec2, size: IVec2, [red, green, blue]: Color, alpha: u8) {
        let (from, to) = (
            first.clamp(IVec2::ZERO, self.size),
            (first + size.max(IVec2::ZERO)).clamp(IVec2::ZERO, self.size),
        );
        let (kept, added) = (
            u16::from(255 - alpha),
            [red, green, blue, 255].map(|channel| u16::from(channel) * u16::from(alpha) + 255),
        );
        for y in from.y..to.y {
            for pixel in &mut self.pixels
                [(y * self.size.x + from.x) as usize..(y * self.size.x + to.x) as usize]
            {
                *pixel =
                    std::array::from_fn(|c| ((u16::from(pixel[c]) * kept + added[c]) >> 8) as u8);
            }
        }
    }

    /// Darkens room for so many characters, with a margin.
    pub fn backdrop(&mut self, first: IVec2, cells: IVec2) {
        let margin = IVec2::splat(self.cell().x);
        self.fill(
            first - margin,
            cells * self.cell() + 2 * margin,
            BACKDROP,
            222,
        );
    }

    pub fn text(&mut self, first: IVec2, text: &str, color: Color) {
        let raster = |character: char| get_raster(character, FontWeight::Regular, self.font);
        let glyphs: Vec<_> = (0..)
            .zip(text.chars())
            .filter_map(|(column, character)| {
                Some((column, raster(character).or_else(|| raster('?'))?))
            })
            .collect();
        for (column, glyph) in glyphs {
            for (y, row) in (0..).zip(glyph.raster()) {
                for (x, &coverage) in (0..).zip(*row).filter(|(_, coverage)| **coverage > 0) {
                    self.fill(
                        first + ivec2(column * self.cell().x, 0) + ivec2(x, y) * self.zoom,
                        IVec2::splat(self.zoom),
                        color,
                        coverage,
                    );
                }
            }
        }
    }

    /// Lines on a backdrop. Those that are too long are folded, and those that do not fit are left out.
    pub fn text_box(&mut self, text: &str, corner: Corner, color: Color) {
        let (cell, room) = (self.cell(), (self.cells() - ivec2(4, 2)).max(IVec2::ONE));
        let fold = |line: &str| {
            let characters: Vec<char> =
                line.chars().chain(line.is_empty().then_some(' ')).collect();
            characters
                .chunks(room.x as usize)
                .map(String::from_iter)
                .collect::<Vec<_>>()
        };
        let lines: Vec<String> = text.lines().flat_map(fold).take(room.y as usize).collect();
        let cells = ivec2(
            lines
                .iter()
                .map(|line| line.chars().count())
                .max()
                .unwrap_or(0) as i32,
            lines.len() as i32,
        );
        let (margin, last) = (2 * cell.x, self.size - cells * cell - 2 * cell.x);
        let first = match corner {
            Corner::TopMiddle => ivec2((margin + last.x) / 2, margin),
            Corner::TopRight => ivec2(last.x, margin),
            Corner::BottomLeft => ivec2(margin, last.y),
            Corner::BottomMiddle => ivec2((margin + last.x) / 2, last.y),
        };
        self.backdrop(first, cells);
        (0..)
            .zip(&lines)
            .for_each(|(row, line)| self.text(first + ivec2(0, row * cell.y), line, color));
    }
}
