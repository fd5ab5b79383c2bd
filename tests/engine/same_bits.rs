//! The picture depends on neither the threads, nor the instruction set, nor the frames before it.

use crate::support::*;
use std::num::NonZeroUsize;
use veduta::Pipeline;
use veduta::prelude::*;
use veduta::raster::{Frame, Renderer, SimdLevel};

/// The colours, the depths and the ids at a moment of the scene.
fn at(app: &mut App, seconds: f64) -> Frame {
    app.insert_resource(SceneTime::held_at(seconds));
    app.render_image(203, 131).unwrap();
    app.world().resource::<Framebuffer>().0.clone()
}

fn loaded(file: SceneFile) -> App {
    let mut app = App::new();
    assert_eq!(app.load_scene(file).unwrap(), []);
    app.world_mut()
        .resource_mut::<Framebuffer>()
        .keep_depth_and_ids();
    app
}

fn drawn_with(app: &mut App, threads: usize, simd: SimdLevel) -> Frame {
    let renderer = Renderer::new(NonZeroUsize::new(threads), simd).unwrap();
    assert_eq!((renderer.threads(), renderer.simd()), (threads, simd));
    at(app.insert_resource(Pipeline(renderer)), 3.0)
}

#[test]
fn every_simd_level_and_thread_count_gives_the_same_bits() {
    let lessons = std::fs::read_dir(project("config/lessons"))
        .unwrap()
        .map(|entry| SceneFile::new(entry.unwrap().path()));
    let mut other_paths = SceneFile::demo();
    for setting in [
        "samples=1",
        "tonemap=filmic",
        "filter=bicubic",
        "anisotropy=4",
        "shading=pbr",
        "bloom=true",
        "auto_exposure=true",
        "dither=true",
    ] {
        other_paths = other_paths.set(format!("render.{setting}"));
    }
    for file in lessons.chain([SceneFile::demo(), other_paths]) {
        let mut app = loaded(file.clone());
        // Every processor has this one, so the comparison is never skipped.
        let expected = drawn_with(&mut app, 1, SimdLevel::Baseline);
        let corner = expected.pixel(0, 0);
        assert!(
            expected.rgba().chunks(4).any(|pixel| pixel != corner),
            "{file:?} is blank"
        );
        for (simd, threads) in SimdLevel::available().zip([2, 3, 5]) {
            assert!(
                drawn_with(&mut app, threads, simd) == expected,
                "{file:?} differs with {simd:?} on {threads} threads"
            );
        }
    }
}

#[test]
fn a_frame_is_the_same_whatever_came_before() {
    let mut toured = loaded(SceneFile::demo());
    let before = [0.0, 40.0, 11.8, 11.9].map(|seconds| at(&mut toured, seconds));
    let after = at(&mut toured, 12.0);
    assert!(after == at(&mut loaded(SceneFile::demo()), 12.0));
    assert!(!before.contains(&after), "the tour stands still");
}

#[test]
fn the_three_rasterisers_draw_the_same_town() {
    let [tiled, barycentric, scanline] = ["tiled", "barycentric", "scanline"].map(|name| {
        at(
            &mut loaded(SceneFile::demo().set(format!("render.rasterizer={name}"))),
            0.0,
        )
    });
    for plain in [barycentric, scanline] {
        // Each rounds depth in its own way. That shows that it really ran, and can tip a sample
        // where two surfaces meet.
        assert!(plain.depth() != tiled.depth());
        let pixels = plain.rgba().chunks(4).zip(tiled.rgba().chunks(4));
        assert!(pixels.filter(|(a, b)| a != b).count() < 100);
    }
}
