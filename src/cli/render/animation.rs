//! Many frames in one GIF.

use super::encode::GIF_SPEED;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::terminal;
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, DynamicImage, Frame, ImageError};
use std::io::{self, Write};
use std::path::Path;

/// A GIF's delays are 16-bit counts of hundredths of a second. Viewers slow down any that is below 2.
const SHORTEST_DELAY: u32 = 2;
const LONGEST_DELAY: u32 = u16::MAX as u32;

/// A GIF that loops. Dropping this completes it.
pub(super) struct Animation<'a> {
    encoder: GifEncoder<&'a mut dyn Write>,
    /// For messages.
    path: &'a Path,
    fps: f64,
    frames_added: u32,
}

impl<'a> Animation<'a> {
    pub fn begin(out: &'a mut dyn Write, path: &'a Path, fps: f64) -> Outcome<Self> {
        if fps > 100.0 / f64::from(SHORTEST_DELAY) {
            terminal::say(
                "warning: viewers play a GIF at no more than 50 frames a second, so this one will run slow",
            );
        }
        let mut encoder = GifEncoder::new_with_speed(out, GIF_SPEED);
        encoder
            .set_repeat(Repeat::Infinite)
            .map_err(|error| failure(path, error))?;
        Ok(Self {
            encoder,
            path,
            fps,
            frames_added: 0,
        })
    }

    pub fn add(&mut self, picture: &DynamicImage) -> Outcome {
        // Rounding each frame's start and end, not its length, keeps the pace.
        let hundredths = self.start_of(self.frames_added + 1) - self.start_of(self.frames_added);
        let milliseconds = 10 * hundredths.clamp(SHORTEST_DELAY, LONGEST_DELAY);
        let delay = Delay::from_numer_denom_ms(milliseconds, 1);
        self.frames_added += 1;
        self.encoder
            .encode_frame(Frame::from_parts(picture.to_rgba8(), 0, 0, delay))
            .map_err(|error| failure(self.path, error))
    }

    /// In hundredths of a second.
    fn start_of(&self, frame: u32) -> u32 {
        (f64::from(frame) * 100.0 / self.fps).round() as u32
    }
}

fn failure(path: &Path, error: ImageError) -> Failure {
    Failure::writing(path)(io::Error::other(error))
}
