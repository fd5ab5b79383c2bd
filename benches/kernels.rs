//! The hot kernels, each isolated by a scene in which little else happens, on one thread: `cargo bench`.

use criterion::{Criterion, criterion_group, criterion_main};
use std::num::NonZeroUsize;
use std::sync::Arc;
use veduta::glam::{Affine2, Affine3A, UVec2, Vec2, Vec3};
use veduta::image::{Rgba, RgbaImage};
use veduta::raster::*;
use veduta::view::{Lens, Subject};

const SIDE: u32 = 512;

fn surface(change: impl FnOnce(&mut Surface)) -> Arc<Surface> {
    let mut surface = Surface::default();
    surface.shading = Shading::Unlit;
    change(&mut surface);
    Arc::new(surface)
}

/// Noise, with so many texels to a pixel.
fn textured(filter: Filter, texels: f32) -> Arc<Surface> {
    let mut random = fastrand::Rng::with_seed(1);
    let noise = RgbaImage::from_fn(SIDE, SIDE, |_, _| {
        Rgba([random.u8(..), random.u8(..), random.u8(..), 255])
    });
    let mut map = Map::from(Texture::new(&noise).unwrap());
    (map.sampler.filter, map.transform) = (
        filter,
        Affine2::from_scale_angle_translation(Vec2::splat(texels), 0.5, Vec2::ZERO),
    );
    surface(|surface| surface.texture = Some(map))
}

/// Copies of a shape, side by side across the picture, under one sun.
fn stage(shape: Shape, across: u32, surface: &Arc<Surface>) -> Stage {
    let (mut stage, geometry) = (
        Stage::default(),
        Arc::new(Geometry::new(shape.mesh()).unwrap()),
    );
    for index in 0..across * across {
        let middle =
            (UVec2::new(index % across, index / across).as_vec2() + 0.5) / across as f32 - 0.5;
        let place = Affine3A::from_translation(middle.extend(-2.0))
            * Affine3A::from_scale(Vec3::splat(1.0 / across as f32));
        stage.insert(Arc::clone(&geometry), Arc::clone(surface), place);
    }
    stage
        .lights
        .push((LightSource::default(), Affine3A::from_rotation_x(-0.5)));
    stage
}

fn kernels(criterion: &mut Criterion) {
    let plain = surface(|_| {});
    let scenes = [
        ("fill", stage(Shape::CUBE, 1, &plain)),
        (
            "bilinear",
            stage(Shape::CUBE, 1, &textured(Filter::Bilinear, 0.5)),
        ),
        (
            "trilinear",
            stage(Shape::CUBE, 1, &textured(Filter::Bilinear, 1.5)),
        ),
        (
            "bicubic",
            stage(Shape::CUBE, 1, &textured(Filter::Bicubic, 0.5)),
        ),
        (
            "brdf",
            stage(
                Shape::CUBE,
                1,
                &surface(|surface| surface.shading = Shading::Pbr),
            ),
        ),
        (
            "blend",
            stage(Shape::CUBE, 1, &surface(|surface| surface.opacity = 0.5)),
        ),
        (
            "tiny triangles",
            stage(
                Shape::Sphere {
                    radius: 0.5,
                    segments: 128,
                },
                6,
                &plain,
            ),
        ),
        ("many instances", stage(Shape::CUBE, 128, &plain)),
    ];
    let lens = Lens::Orthographic {
        height: 1.0,
        near: 0.1,
        far: 9.0,
    };
    let shots = [Shot::new(
        lens.view(&Affine3A::IDENTITY, 1.0, &Subject::default())
            .unwrap(),
    )];
    let (settings, mut frame) = (Settings::default(), Frame::new(UVec2::splat(SIDE)).unwrap());
    for (name, mut stage) in scenes {
        for simd in SimdLevel::available() {
            let mut renderer = Renderer::new(NonZeroUsize::new(1), simd).unwrap();
            criterion.bench_function(&format!("{name}/{simd:?}"), |bencher| {
                bencher.iter(|| renderer.render(&mut stage, &settings, &shots, &mut frame));
            });
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
