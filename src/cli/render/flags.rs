//! What `veduta render` is asked for.

use super::encode::PictureFormat;
use crate::cli::options::{DrawOptions, finite, not_negative};
use std::ops::Range;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(group(at_least_one_result()))]
pub(in crate::cli) struct Render {
    /// The picture: .png, .jpg, .gif or linear .exr, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// The picture's format [default: by its extension; png for -]
    #[arg(long, value_enum)]
    pub(super) format: Option<PictureFormat>,
    /// Leave the picture clear where nothing is drawn
    #[arg(long)]
    pub(super) transparent: bool,
    /// Each pixel's distance along the view axis: .npy, .exr or a viewable .png
    #[arg(long, value_name = "FILE")]
    pub(super) depth: Option<PathBuf>,
    /// Each pixel's entity number: .npy, .exr or .png
    #[arg(long, value_name = "FILE")]
    pub(super) ids: Option<PathBuf>,
    /// Draw frames A up to but not including B (or A..=B); put {frame} or {frame:04} in the names
    #[arg(long, value_name = "A..B", value_parser = frame_range)]
    pub(super) frames: Option<Range<u32>>,
    /// Turn the scene once round in the course of --frames
    #[arg(long, requires = "frames")]
    pub(super) turntable: bool,
    /// Frame N shows the moment N / FPS after --time
    #[arg(long, default_value_t = 30.0, value_parser = frame_rate)]
    pub(super) fps: f64,
    /// Exit with status 1 if the picture differs from this one
    #[arg(long, value_name = "FILE")]
    pub(super) reference: Option<PathBuf>,
    /// A pixel differs when a channel does by more than this, out of 255
    #[arg(long, value_name = "LEVELS", default_value_t = 0.0, value_parser = not_negative, requires = "reference")]
    pub(super) threshold: f64,
    /// How many of the pixels may differ
    #[arg(long, value_name = "PERCENT", default_value_t = 0.0, value_parser = not_negative, requires = "reference")]
    pub(super) tolerance: f64,
    /// Write a picture with the differing pixels in red
    #[arg(long, value_name = "FILE", requires = "reference")]
    pub(super) diff: Option<PathBuf>,
    #[command(flatten)]
    pub(super) draw: DrawOptions,
}

impl Render {
    pub(super) fn is_piped(&self) -> bool {
        self.output.as_deref() == Some(Path::new("-"))
    }

    /// A still is frame 0.
    pub(super) fn frames(&self) -> Range<u32> {
        self.frames.clone().unwrap_or(0..1)
    }
}

fn at_least_one_result() -> clap::ArgGroup {
    clap::ArgGroup::new("result")
        .required(true)
        .multiple(true)
        .args(["output", "depth", "ids", "reference"])
}

fn frame_range(text: &str) -> Result<Range<u32>, &'static str> {
    match parse_range(text) {
        Some(range) if !range.is_empty() => Ok(range),
        _ => Err("expected A..B with A below B, as in 0..120"),
    }
}

/// `A..B` or `A..=B`, as in Rust.
fn parse_range(text: &str) -> Option<Range<u32>> {
    let number = |digits: &str| digits.trim().parse::<u32>().ok();
    let (start, end) = text.split_once("..")?;
    let end = match end.strip_prefix('=') {
        Some(last) => number(last)?.checked_add(1)?,
        None => number(end)?,
    };
    Some(number(start)?..end)
}

fn frame_rate(text: &str) -> Result<f64, &'static str> {
    let rate = finite(text)?;
    if (0.001..=100_000.0).contains(&rate) {
        Ok(rate)
    } else {
        Err("expected a rate from 0.001 to 100000")
    }
}
