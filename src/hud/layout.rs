//! Placing one element of the HUD, and drawing it.

use super::canvas::Canvas;
use super::element::{Content, Hud};
use super::wrap::wrap;
use glam::{IVec2, UVec2, Vec2, Vec4};
use image::RgbaImage;
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

const FONTS: [RasterHeight; 4] = [
    RasterHeight::Size16,
    RasterHeight::Size20,
    RasterHeight::Size24,
    RasterHeight::Size32,
];

/// No length or offset counts as more than this many pixels, so that sums of them cannot overflow.
const LONGEST: f32 = 1e6;

/// An element, with what has been looked up for it.
pub(super) struct Shown {
    pub element: Hud,
    /// Where its anchor lies, as shares of the picture's width and height.
    pub place: Vec2,
    /// That of its texture, if it has one.
    pub picture: Option<RgbaImage>,
}

/// Its lengths are multiplied by `scale`.
pub(super) fn draw(canvas: &mut Canvas<'_>, shown: &Shown, scale: f32) {
    let Shown {
        element, picture, ..
    } = shown;
    if let Content::Text(text) = &element.content {
        draw_text(canvas, shown, text, scale);
        return;
    }
    let size = in_pixels(element.size * scale);
    let top_left = top_left_of(canvas, shown, size, scale);
    canvas.fill(top_left, size, element.background);
    match picture {
        Some(picture) => {
            let tint = to_floats(element.color) / 255.0;
            let texel = |place: IVec2| {
                premultiplied(to_floats(picture[(place.x as u32, place.y as u32)].0) * tint)
            };
            canvas.stretch(
                top_left,
                size,
                UVec2::from(picture.dimensions()).as_ivec2(),
                texel,
            );
        }
        None => canvas.fill(top_left, size, element.color),
    }
}

/// The font has four sizes. For any other, the next larger is scaled down, or the largest up.
fn draw_text(canvas: &mut Canvas<'_>, shown: &Shown, text: &str, scale: f32) {
    let element = &shown.element;
    let height = element.size.y * scale;
    let font = FONTS
        .into_iter()
        .find(|font| font.val() as f32 >= height.round())
        .unwrap_or(RasterHeight::Size32);
    let glyph_size = IVec2::new(
        get_raster_width(FontWeight::Regular, font) as i32,
        font.val() as i32,
    );
    let cell = in_pixels(glyph_size.as_vec2() * (height / glyph_size.y as f32));
    if text.is_empty() || cell.min_element() <= 0 {
        return;
    }
    let padding = if element.background[3] > 0 {
        IVec2::new(cell.x, cell.x / 2)
    } else {
        IVec2::ZERO
    };
    let room = (element.size.x * scale).min((canvas.size.x - 2 * padding.x) as f32);
    let mut lines = wrap(text, ((room / cell.x as f32) as usize).max(1));
    lines.truncate((LONGEST / cell.y as f32) as usize);
    let width_of = |line: &String| line.chars().count() as i32 * cell.x;
    let size = IVec2::new(
        lines.iter().map(width_of).max().unwrap_or(0),
        lines.len() as i32 * cell.y,
    );
    let corner = top_left_of(canvas, shown, size + 2 * padding, scale);
    canvas.fill(corner, size + 2 * padding, element.background);

    let ink = premultiplied(to_floats(element.color)) / 255.0;
    for (row, line) in lines.iter().enumerate() {
        let indent = (size.x - width_of(line)) as f32 * element.anchor.shares().x;
        let mut pen = corner + padding + IVec2::new(indent as i32, row as i32 * cell.y);
        for character in line.chars() {
            let glyph_of = |character| get_raster(character, FontWeight::Regular, font);
            if let Some(glyph) = glyph_of(character).or_else(|| glyph_of('?')) {
                let texel = |place: IVec2| {
                    ink * f32::from(glyph.raster()[place.y as usize][place.x as usize])
                };
                canvas.stretch(pen, cell, glyph_size, texel);
            }
            pen.x += cell.x;
        }
    }
}

fn top_left_of(canvas: &Canvas<'_>, shown: &Shown, size: IVec2, scale: f32) -> IVec2 {
    let Shown { element, place, .. } = shown;
    in_pixels(
        canvas.size.as_vec2() * place - size.as_vec2() * element.anchor.shares()
            + element.offset * scale,
    )
}

fn in_pixels(length: Vec2) -> IVec2 {
    length
        .round()
        .as_ivec2()
        .clamp(IVec2::splat(-LONGEST as i32), IVec2::splat(LONGEST as i32))
}

fn to_floats(color: [u8; 4]) -> Vec4 {
    Vec4::from(color.map(f32::from))
}

fn premultiplied(color: Vec4) -> Vec4 {
    (color.truncate() * (color.w / 255.0)).extend(color.w)
}
