//! Which files the flags ask for, and in which formats. All of it is checked before any work is done.

use super::encode::{DataFormat, PictureFormat};
use super::flags::Render;
use clap::ValueEnum;
use std::path::{Path, PathBuf};

pub(super) struct Outputs<'a> {
    pub picture: Destination<'a>,
    pub picture_format: PictureFormat,
    pub depth: Option<Output<'a, DataFormat>>,
    pub ids: Option<Output<'a, DataFormat>>,
    pub diff: Option<Output<'a, PictureFormat>>,
}

/// Where the pictures go.
#[derive(Clone, Copy)]
pub(super) enum Destination<'a> {
    Nowhere,
    /// One after another.
    StandardOutput,
    /// A file for each frame, named by this pattern.
    Files(&'a Path),
    /// All into one GIF, which may be standard output.
    Animation(&'a Path),
}

/// A file for each frame.
pub(super) struct Output<'a, Format> {
    pub pattern: &'a Path,
    pub format: Format,
}

impl<'a, Format: ValueEnum> Output<'a, Format> {
    fn from_flag(pattern: Option<&'a Path>) -> Result<Option<Self>, String> {
        let Some(pattern) = pattern else {
            return Ok(None);
        };
        let format = format_of(pattern)?;
        Ok(Some(Self { pattern, format }))
    }
}

impl<'a> Outputs<'a> {
    /// The error is a message on usage.
    pub fn plan(flags: &'a Render) -> Result<Self, String> {
        let picture_format = picture_format(flags)?;
        let can_animate = picture_format == PictureFormat::Gif && flags.frames.is_some();
        let picture = match flags.output.as_deref() {
            None => Destination::Nowhere,
            Some(path) if can_animate && !has_placeholder(path) => Destination::Animation(path),
            Some(_) if flags.is_piped() => Destination::StandardOutput,
            Some(pattern) => Destination::Files(pattern),
        };

        check_nothing_is_overwritten(flags, picture)?;
        if flags.is_piped() && flags.draw.scene.json {
            return Err("-o - and --json both want standard output".to_owned());
        }
        if flags.transparent && picture_format == PictureFormat::Jpeg {
            return Err("a JPEG cannot be transparent".to_owned());
        }
        let diff = Output::from_flag(flags.diff.as_deref())?;
        if diff
            .as_ref()
            .is_some_and(|diff| diff.format == PictureFormat::Exr)
        {
            return Err("--diff writes a .png, .jpg or .gif".to_owned());
        }
        Ok(Self {
            picture,
            picture_format,
            depth: Output::from_flag(flags.depth.as_deref())?,
            ids: Output::from_flag(flags.ids.as_deref())?,
            diff,
        })
    }
}

fn picture_format(flags: &Render) -> Result<PictureFormat, String> {
    if let Some(format) = flags.format {
        return Ok(format);
    }
    match &flags.output {
        Some(path) if !flags.is_piped() && !is_special_file(path) => format_of(path),
        _ => Ok(PictureFormat::Png),
    }
}

/// A device or a pipe, whose name need have no extension.
fn is_special_file(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

/// The format that a file's extension names, in any letter case.
fn format_of<Format: ValueEnum>(path: &Path) -> Result<Format, String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    if let Ok(format) = Format::from_str(&extension, true) {
        return Ok(format);
    }
    let extensions: Vec<String> = Format::value_variants()
        .iter()
        .filter_map(Format::to_possible_value)
        .map(|value| format!(".{}", value.get_name()))
        .collect();
    Err(format!(
        "{} must end in one of {}",
        path.display(),
        extensions.join(", ")
    ))
}

/// No frame may replace another, no output another, and none the reference.
fn check_nothing_is_overwritten(flags: &Render, picture: Destination<'_>) -> Result<(), String> {
    let mut patterns: Vec<&Path> = Vec::new();
    if let Destination::Files(pattern) = picture {
        patterns.push(pattern);
    }
    patterns.extend(flags.depth.as_deref());
    patterns.extend(flags.ids.as_deref());
    patterns.extend(flags.diff.as_deref());

    if flags.frames().len() > 1
        && let Some(fixed) = patterns.iter().find(|pattern| !has_placeholder(pattern))
    {
        return Err(format!(
            "with --frames, {} needs {{frame}} in its name, or each frame would replace the last",
            fixed.display()
        ));
    }
    if let Destination::Animation(path) = picture
        && !flags.is_piped()
    {
        patterns.push(path);
    }
    for (index, &pattern) in patterns.iter().enumerate() {
        if patterns[..index].contains(&pattern) || flags.reference.as_deref() == Some(pattern) {
            return Err(format!("{} is named twice", pattern.display()));
        }
    }
    Ok(())
}

/// Puts a frame's number in place of each `{frame}`, or padded with zeros in place of `{frame:04}`.
pub(super) fn numbered(pattern: &Path, frame: u32) -> PathBuf {
    let Some(pattern) = pattern.to_str() else {
        return pattern.to_owned();
    };
    let mut name = pattern.replace("{frame}", &frame.to_string());
    for width in 1..10 {
        let placeholder = format!("{{frame:0{width}}}");
        name = name.replace(&placeholder, &format!("{frame:0width$}"));
    }
    name.into()
}

fn has_placeholder(pattern: &Path) -> bool {
    numbered(pattern, 0) != pattern
}
