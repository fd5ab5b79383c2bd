//! Bloom, automatic exposure and dither.

use crate::support::*;
use veduta::prelude::*;

fn glowing(size: f32, light: f32) -> String {
    format!(
        "{STRAIGHT_ON}[[entity]]\nmesh = {{ shape = 'cube', size = {size} }}\nmaterial = {{ color = 0, emissive = {light:?} }}"
    )
}

fn light(scene: &str, settings: &[&str], side: u32) -> Vec<Vec3> {
    light_of(
        &mut Folder::with("scene.toml", scene).load("scene.toml", settings),
        side,
    )
}

#[test]
fn bloom_spreads_light_evenly_across_tiles_and_adds_none() {
    let scene = glowing(0.125, 50.5);
    let [plain, bloomed] = [&[][..], &["bloom=0.2"]].map(|settings| light(&scene, settings, 256));
    let total = |light: &[Vec3]| light.iter().map(|it| f64::from(it.x)).sum::<f64>();
    assert!((total(&bloomed) / total(&plain) - 1.0).abs() < 0.01);

    let at = |x: usize, y: usize| bloomed[y * 256 + x].x;
    assert_eq!(plain[128 * 256 + 140].x, 0.0);
    assert!(at(140, 128) > 0.5);
    for offset in 9..120 {
        assert!(at(128 + offset, 128) <= at(127 + offset, 128));
        for mirrored in [at(127 - offset, 128), at(128, 128 + offset)] {
            assert!((mirrored / at(128 + offset, 128) - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn bloom_leaves_an_even_picture_as_it_is_at_any_size() {
    for side in [1, 7, 131] {
        for pixel in light(&glowing(5.0, 0.5), &["bloom=true", "samples=4"], side) {
            assert_near(pixel, [0.5; 3], 1e-5);
        }
    }
}

#[test]
fn automatic_exposure_makes_the_subject_middle_grey_whatever_came_before() {
    for strength in [0.002, 0.7, 9000.5] {
        let seen = light(&glowing(0.5, strength), &["auto_exposure=true"], 32);
        assert_near(seen[16 * 32 + 16], [0.18; 3], 0.002);
    }
    let folder = Folder::with("scene.toml", glowing(0.5, 40.5));
    let mut app = folder.load("scene.toml", &["auto_exposure=true", "exposure=2"]);
    let first = light_of(&mut app, 32);
    assert_near(first[16 * 32 + 16], [0.36; 3], 0.004);
    assert_eq!(light_of(&mut app, 32), first);
    assert_eq!(
        light(STRAIGHT_ON, &["auto_exposure=true"], 4),
        [Vec3::ZERO; 16]
    );
}

#[test]
fn a_small_bright_thing_does_not_darken_the_rest() {
    let spark = "\n[[entity]]\ntransform.position = [0, 0, 4]\nmesh = { shape = 'cube', size = 0.4 }\nmaterial.emissive = 9000.5";
    let seen = light(&(glowing(3.0, 0.01) + spark), &["auto_exposure=true"], 32);
    assert_near(seen[0], [0.18; 3], 0.002);
}

#[test]
fn dither_gives_the_right_mean_and_leaves_whole_codes_alone() {
    for code in [0.0, 100.0, 100.25, 100.6, 255.0] {
        let background = format!("background={:?}", code / 255.0);
        for picture in [
            draw(&glowing(5.0, code / 255.0), &["dither=true"], 8),
            draw(STRAIGHT_ON, &["dither=true", &background], 8),
        ] {
            let levels: Vec<f32> = picture.pixels().map(|pixel| f32::from(pixel[0])).collect();
            assert!(levels.iter().all(|level| (level - code).abs() < 1.0));
            assert!(
                (levels.iter().sum::<f32>() / 64.0 - code).abs() < 0.07,
                "{code}"
            );
        }
    }
}
