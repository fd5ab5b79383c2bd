//! A point light's shadows, which fall in every direction.

use crate::support::*;
use veduta::prelude::*;

/// What a camera at `eye` sees of a sphere of radius 2 about a lamp, towards `at`.
fn scene(inside: &str, eye: Vec3, at: Vec3) -> String {
    format!(
        "[render]\ngamma = false\nambient = [0, 0, 0]\n\
         [[entity]]\nlight = {{ kind = 'point', intensity = 4, shadows = true }}\n\
         [[entity]]\nmesh = {{ shape = 'sphere', radius = 2 }}\nmaterial.double_sided = true\n\
         [[entity]]\ntransform = {{ position = {eye}, look_at = {at} }}\ncamera.fov = 70\n{inside}"
    )
}

#[test]
fn a_ball_casts_a_round_shadow_across_every_face_and_seam() {
    for direction in [
        [1, 0, 0],
        [0, 9, 1],
        [0, -9, 1],
        [0, 0, -1],
        [-1, 0, 1],
        [1, -1, 1],
    ] {
        let direction = Vec3::from(direction.map(|it| it as f32)).normalize();
        let ball = format!(
            "[[entity]]\nmesh = {{ shape = 'sphere', radius = 0.1 }}\ntransform.position = {}",
            direction * 0.5
        );
        let picture = draw(&scene(&ball, direction, direction * 2.0), &[], 200);
        // The shadow's rim is 0.4 from the axis, and 0.96 from the eye along it.
        let radius = 0.4 / 0.96 / 35f32.to_radians().tan() * 100.0;
        for (x, y, pixel) in picture.enumerate_pixels() {
            let beyond = (x as f32 - 99.5).hypot(y as f32 - 99.5) - radius;
            assert!(
                beyond > -7.0 || pixel[0] == 0,
                "{direction}: a leak at {x}, {y}"
            );
            assert!(
                beyond < 7.0 || pixel[0] > 245,
                "{direction}: acne at {x}, {y}"
            );
        }
    }
}

#[test]
fn a_bulb_does_not_shade_its_own_lamp_but_a_dark_ball_does() {
    for (emissive, expected) in [(1, WHITE), (0, BLACK)] {
        let bulb = format!(
            "[[entity]]\nmesh = {{ shape = 'sphere', radius = 0.1 }}\nmaterial.emissive = {emissive}"
        );
        let picture = draw(&scene(&bulb, Vec3::X, Vec3::X * 2.0), &[], 16);
        assert_color(
            rgb(&picture, 8, 8),
            expected.map(|level| f64::from(level) / 255.0),
        );
    }
}

#[test]
fn lamps_beyond_the_limit_lose_their_shadows_with_a_warning() {
    let lamps = "[[entity]]\nlight = { kind = 'point', shadows = true }\ngrid = { count = [65, 1, 1], step = [1, 0, 0] }";
    let said = Folder::with("scene.toml", lamps)
        .run("render scene.toml --size 8x8 -o out.png")
        .stderr;
    assert_says(
        &String::from_utf8(said).unwrap(),
        &["warning: only 64 lamps"],
    );
}
