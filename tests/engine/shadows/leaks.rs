//! Thin walls, which the filter reaches past when texels are large.

use crate::support::*;

/// A closed room with walls of 10 cm, seen from near one corner, on ground that is level with its floor.
fn sealed_room(side: f32, light: &str) -> String {
    let half = side / 2.0 + 0.05;
    let outside = side + 0.2;
    let slabs = [
        ([0.0, -0.05, 0.0], [side * 9.0, 0.1, side * 9.0]),
        ([0.0, 3.05, 0.0], [outside, 0.1, outside]),
        ([-half, 1.5, 0.0], [0.1, 3.0, outside]),
        ([half, 1.5, 0.0], [0.1, 3.0, outside]),
        ([0.0, 1.5, -half], [side, 3.0, 0.1]),
        ([0.0, 1.5, half], [side, 3.0, 0.1]),
    ];
    let slabs = slabs.map(|(position, scale)| {
        format!("[[entity]]\nmesh = 'cube'\ntransform = {{ position = {position:?}, scale = {scale:?} }}\n")
    });
    let eye = [-0.4 * side, 1.7, 0.4 * side];
    let camera =
        format!("transform = {{ position = {eye:?}, look_at = [0, 1.5, 0] }}\ncamera.fov = 100");
    format!(
        "{}[[entity]]\n{camera}\n[[entity]]\n{light}",
        slabs.concat()
    )
}

fn assert_dark(scene: &str, smallest: u32) {
    for (side, samples) in [(smallest, "samples=4"), (150, "samples=1")] {
        let picture = draw(scene, &["ambient=[0,0,0]", samples], side);
        assert_eq!(area(&picture), 0, "at {side} pixels, in\n{scene}");
    }
}

#[test]
fn no_sun_gets_into_a_sealed_room_from_any_angle() {
    let angles = [
        [35, 20],
        [2, 130],
        [0, 90],
        [45, 0],
        [88, 200],
        [90, 0],
        [10, 225],
    ];
    for (side, pixels) in [(4.0, 40), (30.0, 100)] {
        for [elevation, azimuth] in angles {
            let rotation = [-elevation, azimuth, 0];
            let sun = format!(
                "transform.rotation = {rotation:?}\nlight = {{ intensity = 9, shadows = true }}"
            );
            assert_dark(&sealed_room(side, &sun), pixels);
        }
    }
}

#[test]
fn no_spot_light_gets_into_a_sealed_room() {
    for position in [[30, 9, -20], [0, 60, 1], [8, 1, -2]] {
        let light = "light = { kind = 'spot', intensity = 9000, outer_angle = 75, shadows = true }";
        let spot =
            format!("transform = {{ position = {position:?}, look_at = [0, 0, 0] }}\n{light}");
        assert_dark(&sealed_room(8.0, &spot), 40);
    }
}

#[test]
fn no_line_shows_where_a_lit_wall_meets_a_lit_floor() {
    let [with, without] = [true, false].map(|shadows| {
        let scene = format!(
            "[[entity]]\nmesh = {{ shape = 'plane', size = 90 }}
            [[entity]]\nmesh = {{ shape = 'cube', size = [90, 40, 1] }}
            [[entity]]\ntransform.rotation = [-35, 25, 0]\nlight.shadows = {shadows}
            [[entity]]\ntransform = {{ position = [2, 2, 7], look_at = [0, 0, 0] }}\ncamera = {{}}"
        );
        draw(&scene, &[], 200)
    });
    assert!(with == without);
}
