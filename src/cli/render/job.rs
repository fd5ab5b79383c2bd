//! Drawing each frame, and writing its files.

use super::animation::Animation;
use super::compare::{Difference, compare, read_reference};
use super::encode::{PictureFormat, encode_depth, encode_ids, encode_light, encode_picture};
use super::flags::Render;
use super::outputs::{Destination, Outputs, numbered};
use crate::cli::engine::Engine;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::progress::Progress;
use crate::cli::report::Report;
use crate::cli::terminal;
use crate::files::PendingFile;
use crate::render::{Framebuffer, RenderSettings, Staged, Turntable, label_of};
use image::DynamicImage;
use std::collections::{BTreeMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

#[derive(serde::Serialize)]
pub(super) struct RenderReport {
    #[serde(flatten)]
    report: Report,
    /// The name of each entity number that is in any frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    ids: Option<BTreeMap<u32, String>>,
    /// Of the frame that differs most.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<Difference>,
}

pub(super) struct Job<'a> {
    flags: &'a Render,
    outputs: &'a Outputs<'a>,
    engine: Engine,
    id_names: BTreeMap<u32, String>,
    worst_difference: Option<Difference>,
}

impl<'a> Job<'a> {
    pub fn start(flags: &'a Render, outputs: &'a Outputs<'a>) -> Outcome<Self> {
        let mut file = flags.draw.scene.file();
        if flags.transparent {
            file = file.set("render.transparent=true");
        }
        let mut engine = Engine::start(&flags.draw, file)?;
        if outputs.depth.is_some() || outputs.ids.is_some() {
            let mut frame = engine.app.world_mut().resource_mut::<Framebuffer>();
            frame.keep_depth_and_ids();
        }
        if outputs.picture_format == PictureFormat::Exr {
            engine
                .app
                .world_mut()
                .resource_mut::<Framebuffer>()
                .keep_light();
        }
        if flags.turntable {
            Turntable::start(engine.app.world_mut());
        }
        Ok(Self {
            flags,
            outputs,
            engine,
            id_names: BTreeMap::new(),
            worst_difference: None,
        })
    }

    pub fn run(mut self) -> Outcome<RenderReport> {
        match self.outputs.picture {
            Destination::Animation(path) => self.draw_animation(path)?,
            _ => self.draw_frames(None)?,
        }
        let report = RenderReport {
            report: Report::new(self.engine.world(), self.flags.frames().len() as u64),
            ids: self.outputs.ids.is_some().then_some(self.id_names),
            difference: self.worst_difference,
        };
        self.engine.finish()?;
        Ok(report)
    }

    fn draw_animation(&mut self, path: &Path) -> Outcome {
        let fps = self.flags.fps;
        if self.flags.is_piped() {
            let mut bytes = Vec::new();
            self.draw_frames(Some(Animation::begin(&mut bytes, path, fps)?))?;
            terminal::print(bytes)
        } else {
            let mut file = PendingFile::create(path).map_err(Failure::writing(path))?;
            self.draw_frames(Some(Animation::begin(&mut file, path, fps)?))?;
            file.commit().map_err(Failure::writing(path))
        }
    }

    fn draw_frames(&mut self, mut animation: Option<Animation<'_>>) -> Outcome {
        let progress = Progress::new("rendering");
        let frames = self.flags.frames();
        for (done, frame) in frames.clone().enumerate() {
            if self.flags.frames.is_some() {
                progress.update(done, frames.len());
                if let Some(mut turntable) =
                    self.engine.app.world_mut().get_resource_mut::<Turntable>()
                {
                    turntable.turns = done as f64 / frames.len() as f64;
                }
                self.engine.seek(f64::from(frame) / self.flags.fps);
                self.engine.draw()?;
            } else {
                self.engine.draw_still()?;
            }
            let picture = self.picture();
            self.write_frame(frame, &picture)?;
            if self.outputs.ids.is_some() {
                self.name_ids();
            }
            if let Some(animation) = &mut animation {
                animation.add(&picture)?;
            }
        }
        Ok(())
    }

    /// The frame just drawn. It has alpha only if its background is clear.
    fn picture(&self) -> DynamicImage {
        let rgba = DynamicImage::from(self.engine.frame().to_image());
        if self.engine.world().resource::<RenderSettings>().transparent {
            rgba
        } else {
            rgba.into_rgb8().into()
        }
    }

    fn write_frame(&mut self, frame: u32, picture: &DynamicImage) -> Outcome {
        let outputs = self.outputs;
        let mut files = Vec::new();
        let mut add_file = |pattern: &Path, bytes| {
            files.push(EncodedFile {
                path: numbered(pattern, frame),
                bytes,
            })
        };

        if let Some(pattern) = &self.flags.reference {
            let reference = read_reference(&numbered(pattern, frame), self.flags.draw.size)?;
            let (difference, marked) =
                compare(&picture.to_rgba8(), &reference, self.flags.threshold);
            self.note_difference(difference);
            if let Some(diff) = &outputs.diff {
                add_file(diff.pattern, encode_picture(&marked.into(), diff.format));
            }
        }
        if let Some(depth) = &outputs.depth {
            add_file(
                depth.pattern,
                encode_depth(self.engine.frame(), depth.format),
            );
        }
        if let Some(ids) = &outputs.ids {
            add_file(ids.pattern, encode_ids(self.engine.frame(), ids.format));
        }
        match outputs.picture {
            Destination::Files(pattern) => add_file(pattern, self.encode(picture)),
            Destination::StandardOutput => {
                let bytes = self.encode(picture);
                terminal::print(bytes.map_err(Failure::because)?)?;
            }
            Destination::Animation(_) | Destination::Nowhere => {}
        }
        write_together(files)
    }

    fn encode(&self, picture: &DynamicImage) -> io::Result<Vec<u8>> {
        match self.outputs.picture_format {
            PictureFormat::Exr => encode_light(self.engine.frame(), picture.has_alpha()),
            format => encode_picture(picture, format),
        }
    }

    fn note_difference(&mut self, difference: Difference) {
        if self
            .worst_difference
            .is_none_or(|worst| difference.pixels >= worst.pixels)
        {
            self.worst_difference = Some(difference);
        }
    }

    /// Names the numbers that are in the picture.
    fn name_ids(&mut self) {
        // Most pixels repeat their neighbour's number, so only each run's is hashed.
        let runs = self.engine.frame().ids().chunk_by(u32::eq);
        let in_picture: HashSet<u32> = runs.map(|run| run[0]).collect();
        let world = self.engine.world();
        let staged = world.resource::<Staged>();
        for (entity, instance) in staged.entities() {
            if let Some(number) = staged.stage.number(instance)
                && in_picture.contains(&number)
            {
                self.id_names
                    .entry(number)
                    .or_insert_with(|| label_of(world, entity, number));
            }
        }
    }
}

struct EncodedFile {
    path: PathBuf,
    bytes: io::Result<Vec<u8>>,
}

/// None of the files appears until all of them are written.
fn write_together(files: Vec<EncodedFile>) -> Outcome {
    let mut drafts = Vec::new();
    for EncodedFile { path, bytes } in files {
        let bytes = bytes.map_err(Failure::writing(&path))?;
        let draft = PendingFile::with_content(&path, &bytes).map_err(Failure::writing(&path))?;
        drafts.push((path, draft));
    }
    for (path, draft) in drafts {
        draft.commit().map_err(Failure::writing(&path))?;
    }
    Ok(())
}
