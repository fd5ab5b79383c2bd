//! Enlarging the picture to the window's size, by bilinear filtering in fixed point.
//!
//! The filter is separable. Each source row is stretched to the window's width once, and each row of
//! the window is then a mix of two stretched rows.

use crate::raster::Frame;
use glam::UVec2;

/// Working memory: the two source rows that the current row lies between.
#[derive(Default)]
pub(super) struct Upscaler {
    above: StretchedRow,
    below: StretchedRow,
}

impl Upscaler {
    /// Fills `out`, of `size`, with the frame.
    pub fn upscale(&mut self, frame: &Frame, size: UVec2, out: &mut Vec<[u8; 4]>) {
        out.resize(size.element_product() as usize, [0; 4]);
        if frame.size() == size {
            out.as_flattened_mut().copy_from_slice(frame.rgba());
            return;
        }
        self.above.source_y = None;
        self.below.source_y = None;
        let out_rows = out.chunks_exact_mut(size.x as usize);
        for (rows, out_row) in taps(frame.size().y, size.y).zip(out_rows) {
            if self.below.source_y == Some(rows.first) {
                std::mem::swap(&mut self.above, &mut self.below);
            }
            self.above.load(frame, rows.first, size.x);
            self.below.load(frame, rows.second, size.x);
            let sources = self.above.pixels.iter().zip(&self.below.pixels);
            for (pixel, (&above, &below)) in out_row.iter_mut().zip(sources) {
                *pixel = mix(above, below, rows.weight).to_ne_bytes();
            }
        }
    }
}

#[derive(Default)]
struct StretchedRow {
    /// The row of the frame that it holds.
    source_y: Option<usize>,
    pixels: Vec<u32>,
}

impl StretchedRow {
    fn load(&mut self, frame: &Frame, y: usize, width: u32) {
        if self.source_y == Some(y) {
            return;
        }
        let source_width = frame.size().x as usize;
        let source: &[u32] = bytemuck::cast_slice(frame.rgba());
        let row = &source[y * source_width..][..source_width];
        let stretched = taps(frame.size().x, width)
            .map(|columns| mix(row[columns.first], row[columns.second], columns.weight));
        self.pixels.clear();
        self.pixels.extend(stretched);
        self.source_y = Some(y);
    }
}

/// The two source pixels on either side of an output pixel's centre.
struct Taps {
    first: usize,
    second: usize,
    /// The second's, in 256ths.
    weight: u32,
}

/// The taps of each output pixel along one axis. Pixel i has its centre at i + ½, which is at
/// (i + ½) × `from` / `to` − ½ when counted between the source's centres.
/// Positions are 32.32 fixed point. They are below `from`, a u32, so they fit in 64 bits.
fn taps(from: u32, to: u32) -> impl Iterator<Item = Taps> {
    const HALF: u64 = 1 << 31;
    let step = (u64::from(from) << 32) / u64::from(to);
    let last = from as usize - 1;
    (0..u64::from(to)).map(move |index| {
        let position = (index * step + step / 2).saturating_sub(HALF);
        let first = (position >> 32) as usize;
        Taps {
            first,
            second: last.min(first + 1),
            weight: (position >> 24) as u32 & 0xff,
        }
    })
}

/// `a` + (`b` − `a`) × `weight` / 256, rounded, for all four bytes.
///
/// With every other byte masked out, each of the rest has 16 bits to itself. Its weighted sum is at
/// most 255 × 256 + 128, which fits, so one multiplication serves two bytes.
#[inline]
fn mix(a: u32, b: u32, weight: u32) -> u32 {
    const EVEN_BYTES: u32 = 0x00ff_00ff;
    const HALVES: u32 = 0x0080_0080;
    let mix_even_bytes = |a: u32, b: u32| {
        let sums = (a & EVEN_BYTES) * (256 - weight) + (b & EVEN_BYTES) * weight + HALVES;
        (sums >> 8) & EVEN_BYTES
    };
    mix_even_bytes(a, b) | (mix_even_bytes(a >> 8, b >> 8) << 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn upscaling_interpolates_between_pixel_centres() {
        let mut frame = Frame::new(UVec2::splat(2)).unwrap();
        let source = [[0; 4], [200; 4], [40; 4], [240; 4]];
        frame.rgba_mut().copy_from_slice(source.as_flattened());
        let mut out = Vec::new();
        Upscaler::default().upscale(&frame, UVec2::splat(4), &mut out);
        let expected = [
            [0, 50, 150, 200],
            [10, 60, 160, 210],
            [30, 80, 180, 230],
            [40, 90, 190, 240],
        ];
        let expected: Vec<[u8; 4]> = expected
            .as_flattened()
            .iter()
            .map(|&level| [level; 4])
            .collect();
        assert_eq!(out, expected);
    }

    #[test]
    fn no_row_is_kept_from_the_frame_before() {
        let mut frame = Frame::new(UVec2::ONE).unwrap();
        let mut upscaler = Upscaler::default();
        let mut out = Vec::new();
        for level in [10, 200] {
            frame.rgba_mut().fill(level);
            upscaler.upscale(&frame, UVec2::splat(2), &mut out);
            assert_eq!(out, [[level; 4]; 4]);
        }
    }
}
