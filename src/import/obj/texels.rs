//! Turning MTL's pictures into those that a surface holds: a mask into an alpha, heights into
//! normals, and two greys into one picture of roughness and metalness.

use glam::{Vec2, Vec3};
use image::{GrayImage, Luma, Rgba, RgbaImage, imageops};

pub(super) const GREEN: usize = 1;
pub(super) const BLUE: usize = 2;
pub(super) const ALPHA: usize = 3;

/// The format gives a bump map no unit. Here white lies this many texels' widths above black.
const BUMP_HEIGHT: f32 = 6.0;

/// Compression leaves a grey's channels up to this far apart.
const GREY_TOLERANCE: u8 = 12;

/// Which number of a texel a map of one value reads.
#[derive(Clone, Copy, PartialEq, Hash)]
pub(super) enum Channel {
    Index(usize),
    Luminance,
}

/// One channel, as `base + gain × value` for the two numbers of `range`.
pub(super) fn extract(picture: &RgbaImage, channel: Channel, range: Vec2) -> GrayImage {
    let remapped: [u8; 256] =
        std::array::from_fn(|code| (255.0 * range.x + range.y * code as f32).round() as u8);
    GrayImage::from_fn(picture.width(), picture.height(), |x, y| {
        let pixel = picture.get_pixel(x, y).0;
        let code = match channel {
            Channel::Index(index) => usize::from(pixel[index]),
            // Rec. 709's weights, in 256ths.
            Channel::Luminance => {
                (54 * usize::from(pixel[0])
                    + 183 * usize::from(pixel[1])
                    + 19 * usize::from(pixel[2]))
                    / 256
            }
        };
        Luma([remapped[code]])
    })
}

pub(super) fn white() -> RgbaImage {
    RgbaImage::from_pixel(1, 1, Rgba([u8::MAX; 4]))
}

/// The picture with one channel replaced. Where the two differ in size, the smaller is stretched.
pub(super) fn with_channel(
    mut picture: RgbaImage,
    index: usize,
    mut values: GrayImage,
) -> RgbaImage {
    let width = picture.width().max(values.width());
    let height = picture.height().max(values.height());
    if picture.dimensions() != (width, height) {
        picture = imageops::resize(&picture, width, height, imageops::Triangle);
    }
    if values.dimensions() != (width, height) {
        values = imageops::resize(&values, width, height, imageops::Triangle);
    }
    for (pixel, value) in picture.pixels_mut().zip(values.pixels()) {
        pixel[index] = value[0];
    }
    picture
}

pub(super) fn is_grey(picture: &RgbaImage) -> bool {
    picture.pixels().all(|&Rgba([red, green, blue, _])| {
        red.abs_diff(green) <= GREY_TOLERANCE && blue.abs_diff(green) <= GREY_TOLERANCE
    })
}

/// Whether most texels are vectors of about unit length that point out of the surface. Black and
/// clear texels, which fill the gaps of an atlas, have no say.
pub(super) fn holds_normals(picture: &RgbaImage) -> bool {
    let mut normals = 0usize;
    let mut others = 0usize;
    for &Rgba([red, green, blue, alpha]) in picture.pixels() {
        if alpha == 0 || red.max(green).max(blue) <= GREY_TOLERANCE {
            continue;
        }
        let vector = Vec3::new(red.into(), green.into(), blue.into()) / 127.5 - 1.0;
        let is_grey =
            red.abs_diff(blue) <= GREY_TOLERANCE && green.abs_diff(blue) <= GREY_TOLERANCE;
        if !is_grey && vector.z > 0.0 && (0.5..1.7).contains(&vector.length_squared()) {
            normals += 1;
        } else {
            others += 1;
        }
    }
    normals > others
}

/// A normal map with green up, from central differences.
pub(super) fn normals_from_heights(heights: &GrayImage, repeats: bool) -> RgbaImage {
    let (width, height) = heights.dimensions();
    let neighbours = |at: u32, size: u32| {
        if repeats {
            ((at + size - 1) % size, (at + 1) % size)
        } else {
            (at.saturating_sub(1), (at + 1).min(size - 1))
        }
    };
    let level = |x, y| f32::from(heights.get_pixel(x, y)[0]) * (BUMP_HEIGHT / 255.0);
    RgbaImage::from_fn(width, height, |x, y| {
        let (left, right) = neighbours(x, width);
        let (above, below) = neighbours(y, height);
        let slope = Vec2::new(
            level(right, y) - level(left, y),
            level(x, above) - level(x, below),
        ) / 2.0;
        let codes = (-slope).extend(1.0).normalize() * 127.5 + 128.0;
        Rgba([codes.x as u8, codes.y as u8, codes.z as u8, u8::MAX])
    })
}
