//! The shortcuts of the visibility pass change nothing: culling, drawing order, and material tags.

use crate::support::*;
use std::sync::Arc;
use veduta::glam::{Affine3A, UVec2, vec3};
use veduta::prelude::*;
use veduta::raster::{Frame, Geometry, Renderer, Settings, Shot, Stage};
use veduta::view::Subject;

type Placed = (Arc<Geometry>, Affine3A);

/// The distance that each pixel sees.
fn distances(renderer: &mut Renderer, things: &[Placed], double_sided: bool) -> Vec<f32> {
    let mut surface = Surface::default();
    surface.double_sided = double_sided;
    let surface = Arc::new(surface);
    let mut stage = Stage::default();
    for (geometry, place) in things {
        stage.insert(Arc::clone(geometry), Arc::clone(&surface), *place);
    }
    let view = Lens::default()
        .view(&Affine3A::IDENTITY, 2.0, &Subject::default())
        .unwrap();
    let mut frame = Frame::new(UVec2::new(600, 300)).unwrap();
    frame.keep_depth_and_ids();
    renderer.render(
        &mut stage,
        &Settings::default(),
        &[Shot::new(view)],
        &mut frame,
    );
    frame.depth().to_vec()
}

#[test]
fn culling_loses_nothing_that_each_instance_shows_alone() {
    let mut random = fastrand::Rng::with_seed(1);
    let shapes = [Shape::SPHERE, Shape::CUBE, Shape::TORUS]
        .map(|shape| Arc::new(Geometry::new(shape.mesh()).unwrap()));
    let mut things = Vec::new();
    for index in 0..150 {
        let mut signed = || random.f32() * 2.0 - 1.0;
        let at = vec3(signed() * 8.0, signed() * 4.0, signed() * 3.0 - 9.0);
        let turn = Quat::from_scaled_axis(vec3(signed(), signed(), signed()) * 3.0);
        // Some are mirrored, and every tenth is large enough to be opened before binning.
        let size = if index % 10 == 0 { 6.0 } else { 1.5 };
        let scale = vec3(signed().signum(), 1.0 + signed() * 0.5, 1.0) * size;
        things.push((
            Arc::clone(&shapes[index % 3]),
            Affine3A::from_scale_rotation_translation(scale, turn, at),
        ));
    }

    // Alone and double-sided, an instance is hidden by no other, and none of its meshlets faces away.
    let mut renderer = Renderer::default();
    let mut nearest = vec![f32::INFINITY; 600 * 300];
    for thing in things.chunks(1) {
        for (nearest, distance) in nearest
            .iter_mut()
            .zip(distances(&mut renderer, thing, true))
        {
            *nearest = nearest.min(distance);
        }
    }
    let together = distances(&mut renderer, &things, false);
    assert!(
        nearest
            .iter()
            .filter(|distance| distance.is_finite())
            .count()
            > 100_000
    );
    // On a silhouette, rounding can put a back face just in front of its front face.
    let differs = |(a, b): &(&f32, &f32)| a != b && (*a - *b).abs() > 1e-3;
    assert_eq!(together.iter().zip(&nearest).filter(differs).count(), 0);
}

#[test]
fn the_later_of_two_level_surfaces_wins_whichever_is_drawn_first() {
    // The spike brings an entity's bounds nearer, so that it is drawn first.
    let plain = "positions = [[-3, -3, 0], [9, -3, 0], [-3, 9, 0]]";
    let spiked =
        "positions = [[-3, -3, 0], [9, -3, 0], [-3, 9, 0], [2, 0, 0], [3, 0, 0], [2, 1, 5]]";
    for samples in ["samples=1", "samples=4"] {
        for (first, second) in [(plain, spiked), (spiked, plain)] {
            let color = |first_opacity: f32, second_opacity: f32| {
                let entity = |mesh: &str, color: &str, opacity: f32| {
                    format!(
                        "[[entity]]\nmesh = {{ {mesh} }}\nmaterial = {{ color = {color}, opacity = {opacity} }}\n"
                    )
                };
                let entities = entity(first, "[1, 0, 0]", first_opacity)
                    + &entity(second, "[0, 1, 0]", second_opacity);
                rgb(
                    &draw(
                        &format!("{STRAIGHT_ON}{entities}"),
                        &["shading=unlit", samples],
                        8,
                    ),
                    4,
                    4,
                )
            };
            assert_eq!(color(1.0, 1.0), GREEN);
            assert_eq!(color(0.5, 1.0), GREEN);
            assert_color(color(1.0, 0.25), [0.75, 0.25, 0.0]);
            assert_color(color(0.5, 0.25), [0.375, 0.25, 0.0]);
        }
    }
}

#[test]
fn a_tile_tells_more_materials_apart_than_it_has_tags() {
    let mut scene = STRAIGHT_ON.to_owned();
    for column in 0..64 {
        let x = (f64::from(column) + 0.5) / 32.0 - 1.0;
        let red = f64::from(column + 1) / 64.0;
        scene += &format!(
            "[[entity]]\n{SQUARE}\nmaterial.color = [{red}, 0, 0]\ntransform = {{ position = [{x}, 0, 0], scale = [0.015625, 1, 1] }}\n"
        );
    }
    let picture = draw(&scene, &["shading=unlit"], 64);
    for (x, y, _) in picture.enumerate_pixels() {
        assert_color(rgb(&picture, x, y), [f64::from(x + 1) / 64.0, 0.0, 0.0]);
    }
}

#[test]
fn a_fragment_that_misses_the_centre_is_shaded_at_its_sample() {
    // It covers the left quarter of the only pixel. At the centre, its colour would be 2.
    let strip =
        "positions = [[-1, -1, 0], [-0.5, -1, 0], [-0.5, 1, 0], [-1, 1, 0]], topology = 'fan'";
    let colors = "colors = [[0, 0, 0], [1, 0, 0], [1, 0, 0], [0, 0, 0]]";
    let scene = format!("{STRAIGHT_ON}[[entity]]\nmesh = {{ {strip}, {colors} }}");
    let picture = draw(&scene, &["shading=unlit", "samples=4"], 1);
    assert_color(rgb(&picture, 0, 0), [0.5 / 4.0, 0.0, 0.0]);
}

#[test]
fn a_clipped_triangle_keeps_its_attributes() {
    // Along this floor, red is a tenth of the distance. It starts behind the eye.
    let floor = "positions = [[-90, -1, 2], [90, -1, 2], [0, -1, -10]], uvs = [[-0.2, 0], [-0.2, 0], [1, 0]]";
    let picture = draw(
        &format!("[[entity]]\nmesh = {{ {floor} }}\n[[entity]]\ncamera.fov = 90"),
        &["view=uvs"],
        16,
    );
    for y in 9..16 {
        let distance = 8.0 / (f64::from(y) - 7.5);
        assert!(
            (f64::from(rgb(&picture, 8, y)[0]) - distance * 25.5).abs() <= 1.0,
            "row {y}"
        );
    }
}

#[test]
fn a_wide_point_shows_although_its_centre_is_out_of_view() {
    let point =
        "mesh = { positions = [[1.25, 0, 0]], topology = 'points' }\nmaterial.line_width = 8";
    assert_eq!(
        area(&draw(&format!("{STRAIGHT_ON}[[entity]]\n{point}"), &[], 16)),
        2 * 8
    );
}
