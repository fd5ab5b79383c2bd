//! Draws a scene's tour with Veduta and with Mesa's llvmpipe, and prints the ratio and the pictures' difference.
//!
//!     cargo bench --features llvmpipe --bench llvmpipe -- SCENE... [--size WxH] [--frames N]
//!
//! llvmpipe gets what a careful OpenGL program would give it: culling, front-to-back order, instancing, a frame
//! in flight, cheap gamma, and the better of drawing with and without a depth pre-pass.

mod context;
mod draw;
mod scene;
mod shader;
mod upload;

use clap::Parser;
use draw::{DepthPrePass, GlRenderer};
use scene::{Snapshot, View};
use shader::Gamma;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use veduta::glam::UVec2;
use veduta::image::RgbaImage;
use veduta::prelude::*;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Pictures are compared in up to this many frames, spread over the tour.
const FRAMES_COMPARED: usize = 4;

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
    if let Some((width, height)) = text.split_once('x')
        && let Ok(width) = width.parse()
        && let Ok(height) = height.parse()
    {
        return Ok(UVec2::new(width, height));
    }
    Err("expected WxH")
}

fn main() -> Outcome {
    let arguments = Arguments::parse();
    let (gl, name) = context::open()?;
    println!("{name}\nscene            veduta ms  llvmpipe ms   ratio  difference (mean, of 255)");
    for path in &arguments.scenes {
        compare(&gl, path, arguments.size, arguments.frames)?;
    }
    Ok(())
}

/// Prints one scene's row.
fn compare(gl: &glow::Context, path: &Path, size: UVec2, frames: u32) -> Outcome {
    let mut app = App::new();
    app.load_scene(path)?;
    let moments = tour_moments(app.world_mut(), frames);
    let mut pictures = Vec::new();
    let mut views = Vec::new();
    for &moment in &moments {
        pictures.push(app.insert_resource(moment).render_image(size.x, size.y)?);
        views.push(View::of_first_camera(app.world_mut(), size)?);
    }
    let veduta_ms = frame_ms(frames, || {
        for &moment in &moments {
            app.insert_resource(moment).tick(Duration::ZERO);
        }
    });

    let snapshot = Snapshot::of(app.world_mut())?;
    let mut cheap = GlRenderer::new(gl, &snapshot, size, Gamma::Cheap)?;
    let plain_ms = frame_ms(frames, || cheap.draw_all(&views, DepthPrePass::Off));
    let pre_pass_ms = frame_ms(frames, || cheap.draw_all(&views, DepthPrePass::On));
    let llvmpipe_ms = plain_ms.min(pre_pass_ms);

    let mut exact = GlRenderer::new(gl, &snapshot, size, Gamma::Exact)?;
    let difference = mean_difference(&mut exact, &views, &pictures);
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let ratio = llvmpipe_ms / veduta_ms;
    println!("{name:16}{veduta_ms:10.2}{llvmpipe_ms:13.2}{ratio:8.2}{difference:12.2}");
    Ok(())
}

/// Spread evenly from the tour's start to its end.
fn tour_moments(world: &mut World, frames: u32) -> Vec<SceneTime> {
    let mut tours = world.query::<&veduta::Tour>();
    let seconds = tours
        .iter(world)
        .next()
        .map_or(0.0, |tour| f64::from(tour.seconds));
    (0..frames)
        .map(|frame| SceneTime::held_at(seconds * f64::from(frame) / f64::from(frames - 1)))
        .collect()
}

/// The mean milliseconds of a frame, on the second of two laps.
fn frame_ms(frames: u32, mut lap: impl FnMut()) -> f64 {
    lap();
    let start = Instant::now();
    lap();
    start.elapsed().as_secs_f64() * 1e3 / f64::from(frames)
}

/// Of a colour channel, in levels. Alpha is opaque in both, and is not counted.
fn mean_difference(renderer: &mut GlRenderer<'_>, views: &[View], pictures: &[RgbaImage]) -> f64 {
    let mut levels: u64 = 0;
    let mut channels: u64 = 0;
    let stride = views.len().div_ceil(FRAMES_COMPARED);
    for (view, picture) in views.iter().zip(pictures).step_by(stride) {
        for (theirs, ours) in renderer.picture(view).iter().zip(picture.iter()) {
            levels += u64::from(theirs.abs_diff(*ours));
        }
        channels += 3 * u64::from(picture.width() * picture.height());
    }
    levels as f64 / channels as f64
}
