//! Giving clear texels the colour of the nearest texel that shows.
//!
//! A filter mixes the colours of neighbouring texels, whatever their alpha. Paint programs leave
//! black or white under clear ones, and that would show as a fringe round every shape.

use image::RgbaImage;

/// Under this alpha, a texel's own colour hardly shows, and is often no more than rounding.
const FAINT: u8 = 16;

/// How many steps along rows and columns a filter reaches from a texel that shows.
const FILTER_REACH: u16 = 3;

/// Alphas are left as they are. Two sweeps, from opposite corners, find the nearest texel as they
/// would in a distance transform.
pub(super) fn bleed_colors(picture: &mut RgbaImage) {
    let width = picture.width() as usize;
    let pixels = picture.as_chunks_mut::<4>().0;
    let strongest = pixels.iter().map(|pixel| pixel[3]).max().unwrap_or(0);
    let least_shown = FAINT.min(strongest);
    let mut nearest: Vec<Nearest> = pixels
        .iter()
        .map(|&[red, green, blue, alpha]| Nearest {
            color: [red, green, blue],
            distance: if alpha >= least_shown { 0 } else { u16::MAX },
        })
        .collect();
    for _ in 0..2 {
        sweep(&mut nearest, width);
        nearest.reverse();
    }
    for (pixel, nearest) in pixels.iter_mut().zip(nearest) {
        if pixel[3] == 0 || nearest.distance <= FILTER_REACH {
            pixel[..3].copy_from_slice(&nearest.color);
        }
    }
}

#[derive(Clone, Copy)]
struct Nearest {
    color: [u8; 3],
    distance: u16,
}

impl Nearest {
    fn take_if_nearer(&mut self, neighbour: Self) {
        let distance = neighbour.distance.saturating_add(1);
        if distance < self.distance {
            self.color = neighbour.color;
            self.distance = distance;
        }
    }
}

/// Hands colours to the right and down.
fn sweep(texels: &mut [Nearest], width: usize) {
    for start in (0..texels.len()).step_by(width) {
        for index in start..start + width {
            if index > start {
                let left = texels[index - 1];
                texels[index].take_if_nearer(left);
            }
            if start > 0 {
                let above = texels[index - width];
                texels[index].take_if_nearer(above);
            }
        }
    }
}
