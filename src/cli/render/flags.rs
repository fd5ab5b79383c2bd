//! What `veduta render` is asked for, and whether that makes sense.

use super::encode::{DataFormat, PictureFormat, format_of};
use crate::cli::options::{DrawOptions, finite, not_negative};
use std::ops::Range;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("result").required(true).multiple(true).args(["output", "depth", "ids", "reference"])))]
pub(in crate::cli) struct Render {
    /// The picture: .png, .jpg or .gif, or - for standard output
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

fn frame_range(text: &str) -> Result<Range<u32>, &'static str> {
    let range = || {
        let (first, end) = text.split_once("..")?;
        let (end, extra) = end.strip_prefix('=').map_or((end, 0), |last| (last, 1));
        Some(first.trim().parse().ok()?..end.trim().parse::<u32>().ok()?.checked_add(extra)?)
    };
    range()
        .filter(|range| !range.is_empty())
        .ok_or("expected A..B with A below B, as in 0..120")
}

fn frame_rate(text: &str) -> Result<f64, &'static str> {
    Some(finite(text)?)
        .filter(|rate| (0.001..=100_000.0).contains(rate))
        .ok_or("expected a rate from 0.001 to 100000")
}

/// Puts a frame's number in place of each `{frame}`, or padded with zeros in place of `{frame:04}`.
pub(super) fn numbered(pattern: &Path, frame: u32) -> PathBuf {
    let Some(text) = pattern.to_str() else {
        return pattern.to_owned();
    };
    let plain = text.replace("{frame}", &frame.to_string());
    (1..10)
        .fold(plain, |text, width| {
            text.replace(&format!("{{frame:0{width}}}"), &format!("{frame:0width$}"))
        })
        .into()
}

/// The formats that the flags ask for, checked before any work is done.
pub(super) struct Formats {
    pub(super) picture: PictureFormat,
    pub(super) depth: Option<DataFormat>,
    pub(super) ids: Option<DataFormat>,
    pub(super) diff: Option<PictureFormat>,
    /// All the frames go into one GIF.
    pub(super) is_animation: bool,
}

impl Render {
    pub(super) fn is_piped(&self) -> bool {
        self.output.as_deref() == Some(Path::new("-"))
    }

    pub(super) fn formats(&self) -> Result<Formats, String> {
        let named = self.output.as_deref().filter(|path| {
            !self.is_piped()
                && self.format.is_none()
                && path.metadata().ok().is_none_or(|it| it.is_file())
        });
        let picture = named
            .map(format_of)
            .transpose()?
            .or(self.format)
            .unwrap_or(PictureFormat::Png);
        let is_fixed = |path: &&Path| numbered(path, 0) == *path;
        let is_animation = picture == PictureFormat::Gif
            && self.frames.is_some()
            && self.output.as_deref().filter(is_fixed).is_some();
        let one_for_each = self
            .output
            .as_deref()
            .filter(|_| !is_animation && !self.is_piped());
        let paths: Vec<&Path> = [
            one_for_each,
            self.depth.as_deref(),
            self.ids.as_deref(),
            self.diff.as_deref(),
        ]
        .into_iter()
        .flatten()
        .collect();
        if let Some(path) = paths
            .iter()
            .copied()
            .find(is_fixed)
            .filter(|_| self.frames.as_ref().is_some_and(|frames| frames.len() > 1))
        {
            return Err(format!(
                "with --frames, {} needs {{frame}} in its name, or each frame would replace the last",
                path.display()
            ));
        } else if let Some(index) = (0..paths.len()).find(|&index| {
            paths[..index].contains(&paths[index])
                || self.reference.as_deref() == Some(paths[index])
        }) {
            return Err(format!("{} is named twice", paths[index].display()));
        } else if self.is_piped() && self.draw.scene.json {
            return Err("-o - and --json both want standard output".to_owned());
        } else if self.transparent && picture == PictureFormat::Jpeg {
            return Err("a JPEG cannot be transparent".to_owned());
        }
        let (depth, ids) = (
            self.depth.as_deref().map(format_of).transpose()?,
            self.ids.as_deref().map(format_of).transpose()?,
        );
        Ok(Formats {
            picture,
            depth,
            ids,
            diff: self.diff.as_deref().map(format_of).transpose()?,
            is_animation,
        })
    }
}
