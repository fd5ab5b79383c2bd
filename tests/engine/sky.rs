//! Sky boxes in each layout, and the light that they give.

use crate::support::*;
use veduta::glam::vec3;
use veduta::prelude::*;

const FACES: [Vec3; 6] = [
    Vec3::X,
    Vec3::NEG_X,
    Vec3::Y,
    Vec3::NEG_Y,
    Vec3::NEG_Z,
    Vec3::Z,
];

/// A sky whose colour tells the direction, so that a turned face or a seam shows.
fn color(direction: Vec3) -> [u8; 3] {
    (direction.normalize() * 120.0 + 128.0)
        .to_array()
        .map(|level| level.round() as u8)
}

/// A texel of a face of 32, given the directions of the face's middle and of its top.
fn texel(middle: Vec3, up: Vec3, x: u32, y: u32) -> [u8; 3] {
    let [across, down] = [x, y].map(|index| ((index % 32) as f32 + 0.5) / 16.0 - 1.0);
    color(middle + middle.cross(up) * across - up * down)
}

fn face(index: usize, x: u32, y: u32) -> [u8; 3] {
    texel(
        FACES[index],
        [Vec3::Y, Vec3::Y, Vec3::Z, Vec3::NEG_Z, Vec3::Y, Vec3::Y][index],
        x,
        y,
    )
}

#[test]
fn every_layout_shows_each_direction_without_a_seam() {
    let folder = Folder::new();
    for index in 0..6 {
        folder.paint(&format!("{index}.png"), 32, 32, |x, y| face(index, x, y));
    }
    let in_cross = |x: u32, y: u32| match (x / 32, y / 32) {
        (column, 1) => face([1, 4, 0, 5][column as usize], x, y),
        (1, 0) => face(2, x, y),
        (1, 2) => face(3, x, y),
        (1, 3) => texel(Vec3::Z, Vec3::NEG_Y, x, y),
        _ => BLACK,
    };
    folder
        .paint("wide.png", 128, 96, in_cross)
        .paint("tall.png", 96, 128, in_cross);
    folder.paint("panorama.png", 128, 64, |x, y| {
        let [longitude, latitude] =
            [x as f32 - 63.5, 31.5 - y as f32].map(|texels| texels * std::f32::consts::PI / 64.0);
        color(vec3(longitude.sin(), latitude.tan(), -longitude.cos()))
    });
    let six = "{ faces = ['0.png', '1.png', '2.png', '3.png', '4.png', '5.png'] }";
    for sky in [
        six,
        "'wide.png'",
        "{ cross = 'tall.png' }",
        "'panorama.png'",
    ] {
        for towards in [vec3(1.0, 1.0, -1.0), vec3(-1.0, -1.0, 1.0)] {
            let scene = format!(
                "[render]\nsky = {sky}\n[[entity]]\ncamera.fov = 90\ntransform.look_at = {towards}"
            );
            let (picture, turn) = (
                folder.draw(&scene, &[], 64),
                Transform::default().looking_to(towards, Vec3::Y).rotation,
            );
            for (x, y, pixel) in picture.enumerate_pixels() {
                let expected = color(turn * vec3(x as f32 - 31.5, 31.5 - y as f32, -32.0));
                assert!(
                    (0..3).all(|k| pixel[k].abs_diff(expected[k]) <= 4),
                    "{sky} at {x}, {y}: {pixel:?}, not {expected:?}"
                );
            }
        }
    }
}

#[test]
fn a_large_panorama_shows_each_direction_at_every_mip_level() {
    let folder = Folder::new();
    folder.paint("panorama.png", 1002, 501, |x, y| {
        let [longitude, latitude] = [x as f32 - 500.5, 250.0 - y as f32]
            .map(|texels| texels * std::f32::consts::PI / 501.0);
        color(vec3(longitude.sin(), latitude.tan(), -longitude.cos()))
    });
    // Between them, these see every face, both poles, and the meridian where the picture wraps round.
    for towards in [vec3(0.3, 1.0, 0.5), vec3(-0.3, -1.0, -0.5)] {
        let turn = Transform::default().looking_to(towards, Vec3::Y).rotation;
        let scene = format!(
            "[render]\nsky = 'panorama.png'\n[[entity]]\ncamera.fov = 120\ntransform.look_at = {towards}"
        );
        for (side, gamma) in [(480, true), (240, true), (60, true), (240, false)] {
            let picture = folder.draw(&scene, &[&format!("gamma={gamma}")], side);
            let middle = (side - 1) as f32 / 2.0;
            let ahead = side as f32 / 2.0 / 60f32.to_radians().tan();
            for (x, y, pixel) in picture.enumerate_pixels() {
                let expected = color(turn * vec3(x as f32 - middle, middle - y as f32, -ahead));
                assert!(
                    (0..3).all(|k| pixel[k].abs_diff(expected[k]) <= 2),
                    "{side} wide, at {x}, {y}: {pixel:?}, not {expected:?}"
                );
            }
        }
    }
}

#[test]
fn detail_too_fine_to_see_is_averaged_as_light() {
    let folder = Folder::new();
    folder.paint("a.png", 256, 256, |x, y| {
        [BLACK, WHITE][(x + y) as usize % 2]
    });
    let scene = format!("[render]\nsky.faces = {:?}", ["a.png"; 6]);
    // Half of white's light has the sRGB code 187.5.
    assert_color(rgb(&folder.draw(&scene, &[], 8), 4, 4), [187.5 / 255.0; 3]);
}

#[test]
fn an_even_sky_lights_chalk_evenly_and_shows_in_a_mirror() {
    let ball = |material: &str, sky: &str| {
        let scene = format!(
            "{STRAIGHT_ON}[[entity]]\nmesh = {{ shape = 'sphere', radius = 1 }}\nmaterial = {{ {material} }}\n[[entity]]\nlight = {{ kind = 'directional', intensity = 0 }}"
        );
        draw(&scene, &[&format!("environment={sky}")], 32)
    };
    assert_color(
        rgb(
            &ball(
                "color = [1, 0.5, 0]",
                "{zenith=[0.6,0.6,0.6],horizon=[0.6,0.6,0.6]}",
            ),
            10,
            10,
        ),
        [0.6, 0.3, 0.0],
    );
    let mirror = ball(
        "shading = 'pbr', metallic = 1, roughness = 0",
        "{zenith=[1,0,0],horizon=[0,1,0],ground=[0,0,1]}",
    );
    let strongest = |y| (0..3).max_by_key(|&k| rgb(&mirror, 16, y)[k]).unwrap();
    assert_eq!([4, 16, 27].map(strongest), [0, 1, 2]);
}
