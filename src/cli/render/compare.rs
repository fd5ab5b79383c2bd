//! Comparing a picture with a reference.

use crate::cli::failure::{Failure, Outcome};
use crate::import::read_picture;
use glam::UVec2;
use image::{Rgb, RgbImage, RgbaImage};
use serde::Serialize;
use std::path::Path;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Difference {
    /// How many pixels have a channel that differs by more than the threshold.
    pub pixels: u64,
    /// The largest difference of any channel, from 0 to 255.
    pub max: u8,
    /// The mean difference of red, green and blue.
    pub mean: f64,
}

pub(super) fn read_reference(path: &Path, size: UVec2) -> Outcome<RgbaImage> {
    let name = path.display();
    let reference = read_picture(path)
        .map_err(|cause| Failure::because(format_args!("cannot read {name}: {cause}")))?;
    let (width, height) = reference.dimensions();
    if UVec2::new(width, height) != size {
        return Err(Failure::because(format_args!(
            "{name} is {width}x{height}, which is not the --size"
        )));
    }
    Ok(reference)
}

/// The pictures must have one size. The one returned is the reference, faded, with the differing pixels red.
pub(super) fn compare(
    picture: &RgbaImage,
    reference: &RgbaImage,
    threshold: f64,
) -> (Difference, RgbImage) {
    let mut difference = Difference::default();
    let mut color_gaps: u64 = 0;
    let mut marked = RgbImage::new(picture.width(), picture.height());
    for (x, y, mark) in marked.enumerate_pixels_mut() {
        let found = picture.get_pixel(x, y);
        let expected = reference.get_pixel(x, y);
        let [red, green, blue, alpha] =
            [0, 1, 2, 3].map(|channel| found[channel].abs_diff(expected[channel]));
        let gap = red.max(green).max(blue).max(alpha);
        difference.max = difference.max.max(gap);
        color_gaps += u64::from(red) + u64::from(green) + u64::from(blue);
        if f64::from(gap) > threshold {
            difference.pixels += 1;
            *mark = red_for(gap);
        } else {
            // Green is most of a colour's brightness.
            *mark = Rgb([expected[1] / 4; 3]);
        }
    }
    difference.mean = color_gaps as f64 / marked.len() as f64;
    (difference, marked)
}

/// Brighter for a larger gap, but plain to see for the smallest.
fn red_for(gap: u8) -> Rgb<u8> {
    const DIMMEST: u32 = 160;
    let level = DIMMEST + u32::from(gap) * (255 - DIMMEST) / 255;
    Rgb([level as u8, 0, 0])
}
