//! Draws a scene's tour with Veduta and with Mesa's llvmpipe, and prints the ratio and the pictures' difference.
//!
//!     cargo bench --features llvmpipe --bench llvmpipe -- SCENE... [--size WxH] [--frames N]
//!
//! llvmpipe gets what a careful OpenGL program would give it: culling, front-to-back order, instancing, a frame
//! in flight, cheap gamma, and the better of drawing with and without a depth pre-pass.

mod context;
mod draw;
mod scene;
mod upload;

use clap::Parser;
use draw::{Gamma, Peer};
use scene::Snapshot;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use veduta::glam::UVec2;
use veduta::prelude::*;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
struct Arguments {
    /// Still scenes of triangles under one directional light, with a camera that tours
    #[arg(required = true)]
    scenes: Vec<PathBuf>,
    #[arg(long, default_value = "1920x1080", value_parser = size)]
    size: UVec2,
    #[arg(long, default_value_t = 24, value_parser = clap::value_parser!(u32).range(2..))]
    frames: u32,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn size(text: &str) -> Result<UVec2, &'static str> {
    let sides = text
        .split_once('x')
        .and_then(|(width, height)| Some(UVec2::new(width.parse().ok()?, height.parse().ok()?)));
    sides.ok_or("expected WxH")
}

/// The mean milliseconds of a frame, on the second of two laps.
fn time(frames: u32, mut lap: impl FnMut()) -> f64 {
    lap();
    let start = Instant::now();
    lap();
    start.elapsed().as_secs_f64() * 1e3 / f64::from(frames)
}

fn race(gl: &glow::Context, path: &Path, Arguments { size, frames, .. }: &Arguments) -> Outcome {
    let mut app = App::new();
    app.load_scene(path)?;
    let seconds = app
        .world_mut()
        .query::<&veduta::Tour>()
        .iter(app.world())
        .next()
        .map_or(0.0, |tour| tour.seconds);
    let moments = (0..*frames).map(|frame| {
        SceneTime::held_at(f64::from(seconds) * f64::from(frame) / f64::from(frames - 1))
    });
    let (mut views, mut pictures) = (Vec::new(), Vec::new());
    for moment in moments.clone() {
        pictures.push(app.insert_resource(moment).render_image(size.x, size.y)?);
        views.push(scene::view(app.world_mut(), *size)?);
    }
    let ours = time(*frames, || {
        moments
            .clone()
            .for_each(|moment| app.insert_resource(moment).tick(Duration::ZERO))
    });

    let snapshot = Snapshot::of(app.world_mut())?;
    let mut peer = Peer::new(gl, &snapshot, *size, Gamma::Cheap)?;
    let [plain, with_pre_pass] =
        [false, true].map(|pre_pass| time(*frames, || peer.draw_all(&views, pre_pass)));
    let (theirs, mut exact, mut difference) = (
        plain.min(with_pre_pass),
        Peer::new(gl, &snapshot, *size, Gamma::Exact)?,
        0.0,
    );
    let compared: Vec<_> = views
        .iter()
        .zip(&pictures)
        .step_by(views.len().div_ceil(4))
        .collect();
    for (view, picture) in &compared {
        let levels: u64 = exact
            .picture(view)
            .iter()
            .zip(picture.iter())
            .map(|(a, b)| u64::from(a.abs_diff(*b)))
            .sum();
        difference += levels as f64 / f64::from(3 * size.element_product()) / compared.len() as f64;
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    println!(
        "{name:16}{ours:10.2}{theirs:13.2}{:8.2}{difference:12.2}",
        theirs / ours
    );
    Ok(())
}

fn main() -> Outcome {
    let (arguments, (gl, name)) = (Arguments::parse(), context::open()?);
    println!("{name}\nscene            veduta ms  llvmpipe ms   ratio  difference (mean, of 255)");
    arguments
        .scenes
        .iter()
        .try_for_each(|path| race(&gl, path, &arguments))
}
