//! The flags that several commands share.

use crate::scene::SceneFile;
use crate::simd::SimdLevel;
use glam::UVec2;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct SceneOptions {
    /// A scene (.toml) or a model (glTF, OBJ, STL, PLY, X3D, VRML) [default: the built-in town]
    pub scene: Option<PathBuf>,
    /// Override a setting, as in render.rasterizer=scanline; may repeat
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<String>,
    /// Which of a model's scenes to show, by name or index
    #[arg(long = "scene", value_name = "NAME")]
    model_scene: Option<String>,
    /// Which of a model's clips to loop, by name or index
    #[arg(long, value_name = "NAME")]
    animation: Option<String>,
    /// Which variant of a model's materials to show, by name or index
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
    /// Entities' keys that belong to a program of your own, to be passed over
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    pub keys: Vec<String>,
    /// Print one JSON report on standard output, and nothing else there
    #[arg(long)]
    pub json: bool,
}

impl SceneOptions {
    pub fn file(&self) -> SceneFile {
        let mut file = match &self.scene {
            Some(path) => SceneFile::new(path),
            None => SceneFile::town(),
        };
        for assignment in &self.set {
            file = file.set(assignment);
        }
        file.choices.scene.clone_from(&self.model_scene);
        file.choices.variant.clone_from(&self.variant);
        file.animation.clone_from(&self.animation);
        file
    }
}

#[derive(clap::Args)]
pub(super) struct DrawOptions {
    #[command(flatten)]
    pub scene: SceneOptions,
    /// Show a model as the window does: lit, multisampled and tightly framed, on a grey backdrop
    #[arg(long)]
    pub studio: bool,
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
    /// Work bounced light out afresh, and do not keep it in your cache folder
    #[arg(long)]
    pub no_cache: bool,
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
    if text.contains('=') {
        Ok(text.to_owned())
    } else {
        Err("expected KEY=VALUE, as in render.samples=4")
    }
}

/// Two whole numbers, with one of the separators between them.
pub(super) fn pair(text: &str, separators: &[char]) -> Option<UVec2> {
    let (x, y) = text.split_once(separators)?;
    Some(UVec2::new(whole_number(x)?, whole_number(y)?))
}

/// One too large for 32 bits is kept as the largest, so that a limit refuses it by name.
fn whole_number(text: &str) -> Option<u32> {
    let number: u128 = text.trim().parse().ok()?;
    Some(u32::try_from(number).unwrap_or(u32::MAX))
}

fn size(text: &str) -> Result<UVec2, &'static str> {
    match pair(text, &['x', 'X', '×']) {
        Some(size) if size.min_element() > 0 => Ok(size),
        _ => Err("expected a width and a height above 0, as in 1280x720"),
    }
}

pub(super) fn finite(text: &str) -> Result<f64, &'static str> {
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ if text.contains(',') => Err("expected a number with a decimal point, not a comma"),
        _ => Err("expected a finite number"),
    }
}

pub(super) fn not_negative(text: &str) -> Result<f64, &'static str> {
    let number = finite(text)?;
    if number >= 0.0 {
        Ok(number)
    } else {
        Err("expected a number that is not negative")
    }
}
