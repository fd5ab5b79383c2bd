//! The flags that several commands share.

use crate::raster::SimdLevel;
use crate::scene::SceneFile;
use glam::UVec2;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct SceneOptions {
    /// A scene (.toml) or a model (.gltf, .glb, .obj, .x3d) [default: the built-in town]
    pub scene: Option<PathBuf>,
    /// Override a setting, as in render.rasterizer=scanline; may repeat
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<String>,
    /// Print one JSON report on standard output, and nothing else there
    #[arg(long)]
    pub json: bool,
}

impl SceneOptions {
    pub fn file(&self) -> SceneFile {
        self.set.iter().fold(
            self.scene
                .as_ref()
                .map_or_else(SceneFile::demo, SceneFile::new),
            SceneFile::set,
        )
    }
}

#[derive(clap::Args)]
pub(super) struct DrawOptions {
    #[command(flatten)]
    pub scene: SceneOptions,
    /// The size of the picture
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    pub size: UVec2,
    /// The moment of tours and animations
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = finite, allow_negative_numbers = true)]
    pub time: f64,
    /// A camera's name, or a preset such as isometric
    #[arg(long, value_name = "NAME")]
    pub camera: Option<String>,
    /// How many threads draw; never changes the picture [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// The instruction set; never changes the picture
    #[arg(long, value_enum, default_value_t)]
    pub simd: SimdLevel,
    /// Play input from a file, at a fixed time step
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// Write each frame's systems as Chrome trace JSON, which Perfetto opens
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Write a row for each frame and system
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
}

fn assignment(text: &str) -> Result<String, &'static str> {
    text.contains('=')
        .then(|| text.to_owned())
        .ok_or("expected KEY=VALUE, as in render.samples=4")
}

/// Two whole numbers. One too large for 32 bits is kept as the largest, so that a limit refuses it by name.
pub(super) fn pair(text: &str, separators: &[char]) -> Option<UVec2> {
    let number = |digits: &str| {
        digits
            .trim()
            .parse::<u128>()
            .ok()
            .map(|number| u32::try_from(number).unwrap_or(u32::MAX))
    };
    let (x, y) = text.split_once(separators)?;
    Some(UVec2::new(number(x)?, number(y)?))
}

fn size(text: &str) -> Result<UVec2, &'static str> {
    pair(text, &['x', 'X', '×'])
        .filter(|size| size.min_element() > 0)
        .ok_or("expected a width and a height above 0, as in 1280x720")
}

pub(super) fn finite(text: &str) -> Result<f64, &'static str> {
    let expected = if text.contains(',') {
        "expected a number with a decimal point, not a comma"
    } else {
        "expected a finite number"
    };
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or(expected)
}

pub(super) fn not_negative(text: &str) -> Result<f64, &'static str> {
    Some(finite(text)?)
        .filter(|&number| number >= 0.0)
        .ok_or("expected a number that is not negative")
}
