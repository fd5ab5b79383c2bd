//! `veduta render`

mod compare;
mod encode;
mod flags;

pub(super) use flags::Render;

use super::engine::Engine;
use super::failure::{Failure, Outcome};
use super::progress::Progress;
use super::report::Report;
use super::terminal;
use crate::files::PendingFile;
use crate::render::{Framebuffer, RenderSettings, Staged, label_of};
use crate::scene::read_picture;
use compare::{Difference, compare};
use encode::{GIF_SPEED, encode, encode_depth, encode_ids};
use flags::{Formats, numbered};
use image::DynamicImage;
use image::codecs::gif::{GifEncoder, Repeat};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(serde::Serialize)]
struct RenderReport {
    #[serde(flatten)]
    report: Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    ids: Option<BTreeMap<u32, String>>,
    /// Of the frame that differs most.
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<Difference>,
}

impl Render {
    pub fn run(self) -> Outcome {
        let formats = self.formats().map_err(Failure::Usage)?;
        let file = self.draw.scene.file();
        let mut engine = Engine::start(
            &self.draw,
            if self.transparent {
                file.set("render.transparent=true")
            } else {
                file
            },
        )?;
        if self.depth.is_some() || self.ids.is_some() {
            engine
                .app
                .world_mut()
                .resource_mut::<Framebuffer>()
                .keep_depth_and_ids();
        }
        let mut report = RenderReport {
            report: Report::new(engine.world(), 0),
            ids: self.ids.as_ref().map(|_| BTreeMap::new()),
            difference: None,
        };
        match self.output.as_deref().filter(|_| formats.is_animation) {
            Some(path) => self.draw_animation(&mut engine, &formats, &mut report, path)?,
            None => self.draw_frames(&mut engine, &formats, &mut report, &mut |_| Ok(()))?,
        }
        engine.finish()?;
        if self.draw.scene.json {
            terminal::print_json(&report)?;
        }
        let allowed = self.tolerance / 100.0 * f64::from(self.draw.size.element_product());
        match (
            report
                .difference
                .filter(|difference| difference.pixels as f64 > allowed),
            &self.reference,
        ) {
            (Some(Difference { pixels, max, .. }), Some(path)) => {
                Err(Failure::because(format_args!(
                    "{pixels} pixels differ from {} by more than {}, and by up to {max}",
                    path.display(),
                    self.threshold
                )))
            }
            _ => Ok(()),
        }
    }

    fn draw_animation(
        &self,
        engine: &mut Engine,
        formats: &Formats,
        report: &mut RenderReport,
        path: &Path,
    ) -> Outcome {
        let mut file = (!self.is_piped())
            .then(|| PendingFile::create(path))
            .transpose()
            .map_err(Failure::writing(path))?;
        if self.fps > 50.0 {
            terminal::say(
                "warning: viewers play a GIF at no more than 50 frames a second, so this one will run slow",
            );
        }
        let (mut piped, mut shown) = (Vec::new(), 0u32);
        let mut encoder = GifEncoder::new_with_speed(
            file.as_mut()
                .map_or(&mut piped as &mut dyn Write, |file| file),
            GIF_SPEED,
        );
        let failure = |error: image::ImageError| Failure::writing(path)(io::Error::other(error));
        encoder.set_repeat(Repeat::Infinite).map_err(failure)?;
        self.draw_frames(engine, formats, report, &mut |picture| {
            // A GIF counts in hundredths of a second. Rounding each frame's end, not its length, keeps the pace.
            let end = |frames: u32| (f64::from(frames) * 100.0 / self.fps).round() as u32;
            let delay = image::Delay::from_numer_denom_ms(
                10 * (end(shown + 1) - end(shown)).clamp(2, 65535),
                1,
            );
            shown += 1;
            encoder
                .encode_frame(image::Frame::from_parts(picture.to_rgba8(), 0, 0, delay))
                .map_err(failure)
        })?;
        drop(encoder);
        file.map_or_else(
            || terminal::print(piped),
            |file| file.commit().map_err(Failure::writing(path)),
        )
    }

    fn draw_frames(
        &self,
        engine: &mut Engine,
        formats: &Formats,
        report: &mut RenderReport,
        show: &mut dyn FnMut(&DynamicImage) -> Outcome,
    ) -> Outcome {
        let (frames, progress) = (
            self.frames.clone().unwrap_or(0..1),
            Progress::new("rendering"),
        );
        for (done, frame) in frames.clone().enumerate() {
            if self.frames.is_some() {
                progress.update(done, frames.len());
                engine.seek(f64::from(frame) / self.fps);
                engine.draw()?;
            } else {
                engine.draw_still()?;
            }
            let picture = DynamicImage::from(engine.frame().to_image());
            let picture = if engine.app.world().resource::<RenderSettings>().transparent {
                picture
            } else {
                picture.into_rgb8().into()
            };
            self.write_frame(engine, formats, report, frame, &picture)?;
            show(&picture)?;
        }
        report.report = Report::new(engine.world(), frames.len() as u64);
        Ok(())
    }

    /// None of a frame's files appears until all of them are written.
    fn write_frame(
        &self,
        engine: &Engine,
        formats: &Formats,
        report: &mut RenderReport,
        frame: u32,
        picture: &DynamicImage,
    ) -> Outcome {
        let mut files: Vec<(&Option<PathBuf>, io::Result<Vec<u8>>)> = Vec::new();
        if let Some(path) = self.reference.as_deref().map(|path| numbered(path, frame)) {
            let reference = read_picture(&path).map_err(|cause| {
                Failure::because(format_args!("cannot read {}: {cause}", path.display()))
            })?;
            if reference.dimensions() != self.draw.size.into() {
                let (width, height) = reference.dimensions();
                return Err(Failure::because(format_args!(
                    "{} is {width}x{height}, which is not the --size",
                    path.display()
                )));
            }
            let (difference, marked) = compare(&picture.to_rgba8(), &reference, self.threshold);
            report.difference = report
                .difference
                .filter(|worst| worst.pixels > difference.pixels)
                .or(Some(difference));
            files.extend(
                formats
                    .diff
                    .map(|format| (&self.diff, encode(&marked.into(), format))),
            );
        }
        files.extend(
            formats
                .depth
                .map(|format| (&self.depth, encode_depth(engine.frame(), format))),
        );
        files.extend(
            formats
                .ids
                .map(|format| (&self.ids, encode_ids(engine.frame(), format))),
        );
        if self.is_piped() && !formats.is_animation {
            terminal::print(encode(picture, formats.picture).map_err(Failure::because)?)?;
        } else if self.output.is_some() && !formats.is_animation {
            files.push((&self.output, encode(picture, formats.picture)));
        }
        let mut drafts = Vec::new();
        for (path, bytes) in files
            .into_iter()
            .filter_map(|(pattern, bytes)| Some((numbered(pattern.as_ref()?, frame), bytes)))
        {
            drafts.push((
                bytes
                    .and_then(|bytes| PendingFile::with_content(&path, &bytes))
                    .map_err(Failure::writing(&path))?,
                path,
            ));
        }
        report
            .ids
            .iter_mut()
            .for_each(|names| name_ids(engine, names));
        drafts
            .into_iter()
            .try_for_each(|(draft, path)| draft.commit().map_err(Failure::writing(&path)))
    }
}

/// Names the numbers that are in the picture.
fn name_ids(engine: &Engine, names: &mut BTreeMap<u32, String>) {
    let (world, seen) = (
        engine.app.world(),
        engine
            .frame()
            .ids()
            .chunk_by(u32::eq)
            .map(|run| run[0])
            .collect::<std::collections::HashSet<u32>>(),
    );
    let staged = world.resource::<Staged>();
    for (entity, number) in staged.entities().filter_map(|(entity, id)| {
        Some((
            entity,
            staged
                .stage
                .number(id)
                .filter(|number| seen.contains(number))?,
        ))
    }) {
        names
            .entry(number)
            .or_insert_with(|| label_of(world, entity, number));
    }
}
