//! Shadows on a wall, cast by a card that the camera cannot see.

mod lamps;
mod leaks;
mod terminator;
mod turning;

use crate::support::*;
use veduta::image::{Rgba, RgbaImage};
use veduta::prelude::*;

const SUN: &str =
    "transform.rotation = [0, 45, 0]\nlight = { kind = 'directional', shadows = true }";
const LIT: [f64; 3] = [0.807; 3];
const SHADED: [f64; 3] = [0.1; 3];

/// The card's shadow falls on the middle half of the wall.
fn scene(card: &str, light: &str) -> String {
    let card = format!(
        "name = 'card'\n{SQUARE}\ntransform = {{ position = [2, 0, 2], scale = 0.5 }}\n{card}"
    );
    format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\n[[entity]]\n{card}\n[[entity]]\n{light}")
        .replace("[0, 0, 0]\n", "[0.1, 0.1, 0.1]\n")
}

#[test]
fn a_shadow_has_ambient_light_only_and_a_soft_edge() {
    let picture = draw(&scene("", SUN), &[], 256);
    assert_color(rgb(&picture, 128, 128), SHADED);
    assert_color(rgb(&picture, 20, 128), LIT);
    assert!((56..72).any(|x| (40..190).contains(&rgb(&picture, x, 128)[0])));
}

#[test]
fn a_surface_never_shades_itself_at_any_slope() {
    for angle in [0, 30, 70, 85, 88, 89] {
        let [with, without] = [true, false].map(|shadows| {
            let sun = format!(
                "transform.rotation = [{angle}, 10, 0]\nlight = {{ intensity = 9, shadows = {shadows} }}"
            );
            draw(&format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\n[[entity]]\n{sun}"), &[], 128)
        });
        assert!(
            with == without && area(&with) == 128 * 128,
            "acne at {angle} degrees"
        );
    }
}

#[test]
fn a_shadow_reaches_the_foot_of_what_casts_it() {
    let block = "[[entity]]\nmesh = 'cube'\ntransform.position = [0.5, 0, 0]\n";
    let picture = draw(
        &format!("{}\n{block}", scene("material.opacity = 0", SUN)),
        &[],
        256,
    );
    assert_color(rgb(&picture, 125, 128), SHADED);
}

#[test]
fn a_shadow_is_crisp_where_it_touches_even_in_a_small_picture() {
    let card = format!("[[entity]]\n{SQUARE}\ntransform.position = [1.3, 0, 0.3]");
    let scene = format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\n{card}\n[[entity]]\n{SUN}");
    for side in [180, 720] {
        let picture = draw(&scene, &[], side);
        let row = (0..side).map(|x| rgb(&picture, x, side / 2)[0]);
        let half_lit = row.filter(|level| (18..162).contains(level)).count();
        assert!(
            half_lit as u32 <= 3 + side / 360,
            "{half_lit} pixels of {side}"
        );
        assert_eq!(rgb(&picture, side * 9 / 16, side / 2), BLACK);
    }
}

#[test]
fn light_passes_through_the_holes_of_a_mask() {
    let folder = Folder::new();
    RgbaImage::from_fn(16, 1, |x, _| {
        Rgba([255, 255, 255, if x < 8 { 0 } else { 255 }])
    })
    .save(folder.path("t.png"))
    .unwrap();
    let picture = folder.draw(
        &scene("material = { texture = 't.png', alpha_cutoff = 0.5 }", SUN),
        &[],
        256,
    );
    assert_color(rgb(&picture, 96, 128), LIT);
    assert_color(rgb(&picture, 160, 128), SHADED);
}

#[test]
fn a_spot_light_casts_a_larger_shadow() {
    let spot = "transform = { position = [6, 0, 6], rotation = [0, 45, 0] }\nlight = { kind = 'spot', intensity = 72, inner_angle = 20, outer_angle = 25, shadows = true }";
    let picture = draw(&scene("", spot), &[], 64);
    assert_color(rgb(&picture, 32, 12), SHADED);
    assert!(rgb(&picture, 32, 3)[0] > 190);
}

#[test]
fn a_spot_light_casts_its_shadow_in_a_scene_of_millimetres() {
    let shadow = |scale: f32| {
        let cube = "{ mesh = 'cube', transform.position = [0, 0.5, 0] }, { mesh = { shape = 'plane', size = 8 } }";
        let spot = format!(
            "{{ transform = {{ position = [-2, 3, 0], look_at = [0, 0, 0] }}, light = {{ kind = 'spot', intensity = {}, shadows = true }} }}",
            12.0 * scale * scale
        );
        let scene = format!(
            "[[entity]]\ntransform.scale = {scale}\nchildren = [{cube}, {spot}]\n[[entity]]\ncamera.preset = 'top'"
        );
        rgb(&draw(&scene, &["ambient=[0,0,0]"], 256), 160, 128)
    };
    assert_eq!([shadow(1.0), shadow(0.001)], [BLACK; 2]);
}

#[test]
fn a_kept_shadow_follows_its_caster_and_leaves_with_it() {
    let mut app = Folder::with("scene.toml", scene("", SUN)).load("scene.toml", &[]);
    let card = entity_named(&mut app, "card");
    let check = |app: &mut App, upper, lower| {
        let picture = app.render_image(64, 64).unwrap();
        assert_color(rgb(&picture, 32, 8), upper);
        assert_color(rgb(&picture, 32, 40), lower);
    };
    check(&mut app, LIT, SHADED);
    app.world_mut()
        .get_mut::<Transform>(card)
        .unwrap()
        .translation
        .y = 0.6;
    check(&mut app, SHADED, LIT);
    app.world_mut().despawn(card);
    check(&mut app, LIT, LIT);
}

#[test]
fn pages_are_drawn_again_only_while_something_moves_across_them() {
    let pages_drawn = |card: &str| {
        let folder = Folder::with("scene.toml", scene(card, SUN));
        let report = folder.json("bench scene.toml --size 256x256 --frames 3");
        report["counters"]["shadow_pages"].as_f64().unwrap()
    };
    assert_eq!(pages_drawn(""), 0.0);
    let under_the_card = pages_drawn("spin = [0, 0, 20]");
    assert!(under_the_card >= 1.0, "{under_the_card}");
    let far_away = "[[entity]]\nmesh = 'cube'\ntransform.position = [0, 3, 0]\nspin = [0, 0, 20]";
    assert_eq!(pages_drawn(far_away), 0.0);
}

#[test]
fn a_still_caster_keeps_its_shadow_while_another_moves_over_its_page() {
    let other = format!(
        "[[entity]]\nname = 'other'\n{SQUARE}\ntransform = {{ position = [2, 0.75, 2], scale = 0.2 }}"
    );
    let mut app = Folder::with("scene.toml", scene(&other, SUN)).load("scene.toml", &[]);
    let other = entity_named(&mut app, "other");
    for (x, column) in [(2.0, 64), (2.5, 96), (1.5, 32), (2.0, 64)] {
        app.world_mut()
            .get_mut::<Transform>(other)
            .unwrap()
            .translation
            .x = x;
        let picture = app.render_image(128, 128).unwrap();
        for row in [44, 64, 84] {
            assert_color(rgb(&picture, 64, row), SHADED);
        }
        for place in [32, 64, 96] {
            assert_color(
                rgb(&picture, place, 16),
                if place == column { SHADED } else { LIT },
            );
        }
    }
}

#[test]
fn glass_and_blended_surfaces_cast_no_shadow() {
    let mut app = Folder::with("scene.toml", scene("", SUN)).load("scene.toml", &[]);
    let card = entity_named(&mut app, "card");
    for (opacity, transmission, expected) in [(1.0, 0.0, SHADED), (0.9, 0.0, LIT), (1.0, 0.5, LIT)]
    {
        let mut surface = Surface::default();
        surface.shading = Shading::Pbr;
        surface.opacity = opacity;
        surface.transmission = transmission;
        app.world_mut()
            .entity_mut(card)
            .insert(Material::from(surface));
        assert_color(rgb(&app.render_image(64, 64).unwrap(), 32, 32), expected);
    }
}
