//! The picture depends on neither the threads, nor the instruction set, nor the frames before it.

use crate::support::*;
use std::num::NonZeroUsize;
use veduta::Pipeline;
use veduta::image::RgbaImage;
use veduta::prelude::*;
use veduta::raster::{Renderer, SimdLevel};

fn at(app: &mut App, seconds: f64) -> RgbaImage {
    app.insert_resource(SceneTime::held_at(seconds))
        .render_image(203, 131)
        .unwrap()
}

fn loaded(file: SceneFile) -> App {
    let mut app = App::new();
    assert_eq!(app.load_scene(file).unwrap(), []);
    app
}

#[test]
fn every_simd_level_and_thread_count_gives_the_same_bits() {
    let lessons = std::fs::read_dir(project("config/lessons"))
        .unwrap()
        .map(|entry| SceneFile::new(entry.unwrap().path()));
    let other_paths = [
        "samples=1",
        "tonemap=filmic",
        "filter=bicubic",
        "anisotropy=4",
        "shading=pbr",
    ];
    let town = other_paths.iter().fold(SceneFile::demo(), |file, setting| {
        file.set(format!("render.{setting}"))
    });
    for file in lessons.chain([SceneFile::demo(), town]) {
        let mut app = loaded(file.clone());
        let expected = at(&mut app, 3.0);
        assert!(
            expected
                .pixels()
                .any(|pixel| pixel != expected.get_pixel(0, 0)),
            "{file:?} is blank"
        );
        for (threads, simd) in [
            (1, SimdLevel::Avx512),
            (3, SimdLevel::Avx2),
            (3, SimdLevel::Neon),
            (5, SimdLevel::Baseline),
        ] {
            let Ok(renderer) = Renderer::new(NonZeroUsize::new(threads), simd) else {
                continue;
            };
            assert!(
                at(app.insert_resource(Pipeline(renderer)), 3.0) == expected,
                "{file:?} differs with {simd:?}"
            );
        }
    }
}

#[test]
fn a_frame_is_the_same_whatever_came_before() {
    let mut toured = loaded(SceneFile::demo());
    for seconds in [0.0, 40.0, 11.8, 11.9] {
        at(&mut toured, seconds);
    }
    assert!(at(&mut toured, 12.0) == at(&mut loaded(SceneFile::demo()), 12.0));
}

#[test]
fn the_three_rasterisers_draw_the_same_town() {
    let [tiled, barycentric, scanline] = ["tiled", "barycentric", "scanline"].map(|name| {
        at(
            &mut loaded(SceneFile::demo().set(format!("render.rasterizer={name}"))),
            0.0,
        )
    });
    // Each rounds depth in its own way, which can tip a sample where two surfaces meet.
    for plain in [barycentric, scanline] {
        assert!(
            plain
                .pixels()
                .zip(tiled.pixels())
                .filter(|(a, b)| a != b)
                .count()
                < 100
        );
    }
}
