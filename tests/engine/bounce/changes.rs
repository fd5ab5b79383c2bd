//! Things that move, edits, and what must make no difference.

use super::*;
use std::num::NonZeroUsize;
use veduta::Pipeline;
use veduta::raster::{Renderer, SimdLevel};

/// At first it is by the green wall, and a second later by the red one.
const ROUNDABOUT: &str = "[[entity]]\nspin = [0, 180, 0]\n\
    children = [{ mesh = { shape = 'sphere', radius = 0.1 }, transform.position = [0.3, -0.4, 0] }]\n";

fn picture_at(app: &mut App, seconds: f64) -> Vec<Vec3> {
    aim(app, [0.0, 0.0, 0.49], [0.0, -0.4, 0.0]);
    light_of(app.insert_resource(SceneTime::held_at(seconds)), 48)
}

#[test]
fn what_moves_takes_the_light_of_where_it_is_and_darkens_the_floor() {
    let mut app = load(&(coloured_room() + ROUNDABOUT), &[]);
    let mut outer_side = |seconds: f64, x: f32| {
        app.insert_resource(SceneTime::held_at(seconds));
        look(&mut app, [x * 0.48, -0.4, 0.0], [0.0, -0.4, 0.0])
    };
    let green = outer_side(0.0, 1.0);
    let red = outer_side(1.0, -1.0);
    assert!(
        green.y > green.x * 1.3 && red.x > red.y * 1.3,
        "{green} {red}"
    );

    let [beside, bare] = [0.0, 1.0].map(|seconds| {
        app.insert_resource(SceneTime::held_at(seconds));
        aim(&mut app, [0.3, -0.3, 0.45], [0.3, -0.5, 0.06]);
        light_of(&mut app, 65)[65 * 65 / 2].z
    });
    assert!(beside < bare * 0.65, "{beside} {bare}");
}

#[test]
fn the_far_side_of_what_moves_is_dim_and_never_black() {
    let mut walls = ["color = 0"; 6];
    walls[1] = "color = 0, emissive = 1";
    let ball = "[[entity]]\nmesh = { shape = 'sphere', radius = 0.1 }\nspin = [0, 9, 0]\n";
    let mut app = load(&format!("{START}{}{ball}", room(walls)), &[]);
    let [top, bottom] = [0.3, -0.3].map(|y| look(&mut app, [0.0, y, 0.0], [0.0; 3]).x);
    assert!(bottom > 0.02 && bottom < top * 0.15, "{top} {bottom}");
}

#[test]
fn the_light_is_the_same_for_any_threads_instructions_and_history() {
    let mirror = "[[entity]]\nmesh = 'cube'\ntransform = { position = [0, -0.4, -0.3], scale = 0.2 }\n\
                  material = { shading = 'pbr', metallic = 1, roughness = 0.2 }\n\
                  [[entity]]\nlight = { kind = 'point', intensity = 0.05, shadows = true }\n";
    let scene = coloured_room() + ROUNDABOUT + mirror;
    let mut played = load(&scene, &[]);
    let before = [0.0, 0.2, 0.4].map(|seconds| picture_at(&mut played, seconds));
    let expected = picture_at(&mut played, 0.6);
    assert!(!before.contains(&expected));
    for (simd, threads) in SimdLevel::available().zip([1, 3, 5]) {
        let mut app = load(&scene, &[]);
        app.insert_resource(Pipeline(
            Renderer::new(NonZeroUsize::new(threads), simd).unwrap(),
        ));
        assert!(picture_at(&mut app, 0.6) == expected, "{simd:?}");
    }
}

#[test]
fn an_edit_gives_the_light_that_loading_it_would() {
    let shelf = |height: f32| square(0.5, height, true, "double_sided = true") + "name = 'shelf'";
    let mut app = load(&(coloured_room() + &shelf(0.3)), &[]);
    let before = floor_at(&mut app, 0.0, 0.0);
    let entity = entity_named(&mut app, "shelf");
    app.world_mut()
        .get_mut::<Transform>(entity)
        .unwrap()
        .translation
        .y = -0.35;
    let after = floor_at(&mut app, 0.0, 0.0);
    assert!(after.z < before.z * 0.6, "{before} {after}");
    assert_eq!(
        after,
        floor_at(&mut load(&(coloured_room() + &shelf(-0.35)), &[]), 0.0, 0.0)
    );
}

#[test]
fn what_is_marked_as_moving_is_left_out_of_the_bake() {
    let screen =
        square(0.9, 0.4, true, "color = [0, 0, 0], double_sided = true") + "name = 'screen'";
    let mut app = load(&(coloured_room() + &screen), &[]);
    let entity = entity_named(&mut app, "screen");
    app.world_mut().entity_mut(entity).insert(veduta::Moving);
    let bare = floor_at(&mut load(&coloured_room(), &[]), 0.0, 0.0);
    assert_near(floor_at(&mut app, 0.0, 0.0), bare.into(), 0.02);
}
