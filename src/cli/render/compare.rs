//! Comparing a picture with a reference.

use image::{Rgb, RgbImage, RgbaImage};
use serde::Serialize;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Difference {
    /// How many pixels have a channel that differs by more than the threshold.
    pub pixels: u64,
    /// The largest and the mean difference of a channel, from 0 to 255.
    pub max: u8,
    pub mean: f64,
}

/// The pictures must have one size. The one returned is the reference, faded, with the differing pixels red.
pub(super) fn compare(
    picture: &RgbaImage,
    reference: &RgbaImage,
    threshold: f64,
) -> (Difference, RgbImage) {
    let mut difference = Difference::default();
    let marked = RgbImage::from_fn(picture.width(), picture.height(), |x, y| {
        let (ours, theirs) = (picture.get_pixel(x, y).0, reference.get_pixel(x, y).0);
        let gaps = [0, 1, 2, 3].map(|c| ours[c].abs_diff(theirs[c]));
        let gap = gaps.into_iter().max().unwrap_or(0);
        difference.max = difference.max.max(gap);
        difference.mean += gaps[..3].iter().map(|&gap| f64::from(gap)).sum::<f64>();
        difference.pixels += u64::from(f64::from(gap) > threshold);
        if f64::from(gap) > threshold {
            Rgb([160 + (u32::from(gap) * 95 / 255) as u8, 0, 0])
        } else {
            Rgb([theirs[1] / 4; 3])
        }
    });
    difference.mean /= marked.len() as f64;
    (difference, marked)
}
