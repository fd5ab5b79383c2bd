//! Each lobe against its double-precision twin, under a lamp and under the sky.

mod twin;

use crate::support::*;
use std::f64::consts::PI;
use twin::{PLAIN, Twin, ggx};
use veduta::glam::{DVec3, dvec3};

const SIDE: u32 = 8;
const EYE: DVec3 = dvec3(0.0, 0.0, 0.45);

/// A wide lens close to the square sees it at up to 70°.
fn light_from(keys: &str, lamp: &str, settings: &[&str]) -> Vec<(DVec3, DVec3)> {
    let fov = 2.0 * (1.0 / EYE.z).atan().to_degrees();
    let scene = format!(
        "[render]\nambient = 0\n[[entity]]\ntransform.position = {EYE}\ncamera.fov = {fov}\n\
         [[entity]]\n{SQUARE}\nmaterial = {{ {keys} }}\n[[entity]]\n{lamp}"
    );
    let light = light_of(
        &mut Folder::with("scene.toml", scene).load("scene.toml", settings),
        SIDE,
    );
    let along = |pixel: u32| (f64::from(pixel) + 0.5) / f64::from(SIDE) * 2.0 - 1.0;
    let points =
        (0..SIDE * SIDE).map(|index| dvec3(along(index % SIDE), -along(index / SIDE), 0.0));
    points
        .zip(light.iter().map(|light| light.as_dvec3()))
        .collect()
}

fn lamp_at(place: DVec3) -> String {
    format!("transform.position = {place}\nlight.kind = 'point'")
}

#[track_caller]
fn assert_matches_under_a_lamp(twin: Twin, tolerance: f64) {
    let lamp = dvec3(0.5, 0.3, 0.6);
    let mut largest_change: f64 = 0.0;
    for (point, found) in light_from(&twin.keys(), &lamp_at(lamp), &[]) {
        let l = (lamp - point).normalize();
        let shown = |twin: Twin| {
            PI * twin.brdf(l, (EYE - point).normalize()) * l.z / lamp.distance_squared(point)
        };
        let expected = shown(twin);
        assert!(
            found.abs_diff_eq(expected, tolerance * expected.max_element()),
            "at {point}, {found} is not {expected}"
        );
        largest_change = largest_change.max(expected.distance(shown(PLAIN)) / expected.length());
    }
    assert!(largest_change > 5.0 * tolerance, "the lobe hardly shows");
}

fn under_a_white_sky(twin: Twin) -> Vec<(DVec3, DVec3)> {
    light_from(
        &twin.keys(),
        "light.intensity = 0",
        &["environment={zenith=1,horizon=1}"],
    )
}

const EXACT: f64 = 1e-3;
const METAL: Twin = Twin {
    metallic: 1.0,
    ..PLAIN
};

#[test]
fn the_plain_model_has_height_correlated_visibility() {
    assert_matches_under_a_lamp(METAL, EXACT);
    assert_matches_under_a_lamp(
        Twin {
            roughness: 0.9,
            metallic: 0.6,
            ..PLAIN
        },
        EXACT,
    );
}

#[test]
fn ior_and_specular_set_a_dielectrics_reflection() {
    assert_matches_under_a_lamp(Twin { ior: 2.4, ..PLAIN }, EXACT);
    assert_matches_under_a_lamp(Twin { ior: 1.0, ..PLAIN }, EXACT);
    assert_matches_under_a_lamp(
        Twin {
            specular: 0.5,
            tint: dvec3(0.2, 3.0, 40.0),
            metallic: 0.3,
            ..PLAIN
        },
        EXACT,
    );
}

#[test]
fn a_clearcoat_dims_what_it_covers() {
    assert_matches_under_a_lamp(
        Twin {
            clearcoat: [0.8, 0.25],
            ..PLAIN
        },
        EXACT,
    );
    assert_matches_under_a_lamp(
        Twin {
            clearcoat: [1.0, 0.0],
            ..METAL
        },
        EXACT,
    );
}

#[test]
fn sheen_takes_from_the_base_what_it_reflects() {
    // Its albedo comes from a table.
    for sheen_roughness in [0.4, 0.9] {
        assert_matches_under_a_lamp(
            Twin {
                sheen: dvec3(0.1, 0.5, 0.9),
                sheen_roughness,
                ..PLAIN
            },
            0.01,
        );
    }
}

#[test]
fn anisotropy_stretches_the_highlight_along_its_direction() {
    assert_matches_under_a_lamp(
        Twin {
            anisotropy: [0.7, 0.0],
            ..METAL
        },
        EXACT,
    );
    assert_matches_under_a_lamp(
        Twin {
            anisotropy: [1.0, 30.0],
            roughness: 0.25,
            ..PLAIN
        },
        EXACT,
    );
}

#[test]
fn a_round_shapes_grooves_run_smoothly_round_its_axis() {
    let ball = "[[entity]]\nmesh = { shape = 'sphere', radius = 1, segments = 8 }\nmaterial = { shading = 'pbr', anisotropy_strength = 1 }";
    let folder = Folder::with("scene.toml", format!("{STRAIGHT_ON}{ball}"));
    let report = folder.json("probe scene.toml --size 201x201 --pixel 101,100");
    let direction = vector(&report["fragments"][0]["lighting"]["material"]["anisotropy_direction"]);
    assert_near(direction, [1.0, 0.0, 0.0], 0.02);
}

#[test]
fn a_thin_film_colours_dielectrics_and_metals() {
    assert_matches_under_a_lamp(
        Twin {
            iridescence: [1.0, 1.8, 300.0],
            ..PLAIN
        },
        EXACT,
    );
    assert_matches_under_a_lamp(
        Twin {
            iridescence: [0.7, 1.3, 550.0],
            ..METAL
        },
        EXACT,
    );
}

#[test]
fn all_the_layers_stack() {
    let all = Twin {
        metallic: 0.4,
        ior: 1.7,
        anisotropy: [0.5, -60.0],
        iridescence: [0.5, 1.4, 400.0],
        transmission: 0.5,
        sheen: dvec3(0.3, 0.1, 0.2),
        sheen_roughness: 0.6,
        clearcoat: [0.6, 0.3],
        ..PLAIN
    };
    assert_matches_under_a_lamp(all, 0.01);
}

#[test]
fn a_lamp_behind_rough_glass_shows_as_its_mirror_image_would() {
    let glass = Twin {
        transmission: 1.0,
        ..PLAIN
    };
    let image = dvec3(0.1, 0.1, 0.8);
    for (point, found) in light_from(&glass.keys(), &lamp_at(image.with_z(-0.8)), &[]) {
        let [l, v] = [image, EYE].map(|place| (place - point).normalize());
        let expected = PI * glass.base * ggx([0.16; 2], l, v) * l.z / image.distance_squared(point);
        // What the highlight mirrors does not get through.
        let passed = found / expected;
        assert!(
            passed.cmplt(DVec3::splat(0.965)).all() && passed.x > 0.95 - (1.0 - v.z).powi(5),
            "{passed} at {point}"
        );
    }
}

#[test]
fn nothing_white_gains_or_loses_light_under_a_white_sky() {
    let white = Twin {
        base: DVec3::ONE,
        ..PLAIN
    };
    for step in 0..=4 {
        let roughness = f64::from(step) / 4.0;
        let twins = [
            Twin { roughness, ..white },
            Twin {
                roughness,
                metallic: 1.0,
                ..white
            },
            Twin {
                roughness,
                metallic: 1.0,
                anisotropy: [0.8, 0.0],
                ..white
            },
            Twin {
                roughness,
                ior: 2.0,
                clearcoat: [1.0, roughness],
                ..white
            },
            Twin {
                sheen: DVec3::ONE,
                sheen_roughness: roughness,
                ..white
            },
        ];
        for twin in twins {
            for (point, found) in under_a_white_sky(twin) {
                assert!(
                    found.abs_diff_eq(DVec3::ONE, 0.01),
                    "{found} at {point} for {}",
                    twin.keys()
                );
            }
        }
    }
}

#[test]
fn under_a_white_sky_each_lobe_shows_its_integral() {
    let black = Twin {
        base: DVec3::ZERO,
        ..PLAIN
    };
    let twins = [
        Twin { ior: 2.0, ..black },
        Twin {
            tint: dvec3(1.0, 2.0, 4.0),
            ..black
        },
        Twin {
            sheen: dvec3(1.0, 0.5, 0.0),
            sheen_roughness: 0.6,
            specular: 0.0,
            ..black
        },
        Twin {
            clearcoat: [1.0, 0.35],
            specular: 0.0,
            ..black
        },
        Twin {
            iridescence: [1.0, 1.8, 300.0],
            roughness: 0.35,
            ..black
        },
    ];
    for twin in twins {
        for (point, found) in under_a_white_sky(twin).into_iter().step_by(9).take(4) {
            let expected = twin.albedo((EYE - point).normalize());
            // The twin leaves out the light that bounces between facets.
            assert!(
                found.abs_diff_eq(expected, 0.15 * expected.max_element()),
                "at {point}, {found} is not {expected} for {}",
                twin.keys()
            );
        }
    }
}

#[test]
fn the_probe_reports_what_the_lobes_read_from_their_maps() {
    let material = "shading = 'pbr', clearcoat_map = 'm.png', clearcoat_roughness_map = 'm.png', sheen_map = 'm.png', \
        iridescence_map = 'm.png', iridescence_thickness_map = 'm.png', iridescence_thickness = [100, 200], \
        transmission_map = 'm.png', thickness = 2, thickness_map = 'm.png', specular_tint_map = 'm.png'";
    let folder = Folder::with(
        "scene.toml",
        format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\nmaterial = {{ {material} }}"),
    );
    let report = folder
        .paint("m.png", 1, 1, |_, _| [51, 102, 255])
        .json("probe scene.toml --size 8x8 --pixel 3,4");
    let read = &report["fragments"][0]["lighting"]["material"];
    let expected = [
        ("clearcoat_reflectance", 0.2 * 0.04),
        ("clearcoat_roughness", 0.4),
        ("iridescence", 0.2),
        ("iridescence_thickness", 140.0),
        ("transmission", 0.2),
        ("thickness", 0.8),
    ];
    for (key, value) in expected {
        assert!(
            (read[key].as_f64().unwrap() / value - 1.0).abs() < 0.01,
            "{key} in {read}"
        );
    }
    assert_near(vector(&read["sheen"]), [0.2, 0.4, 1.0], 0.005);
    assert_near(vector(&read["f0"]), [0.008, 0.016, 0.04], 0.001);
}

#[test]
fn a_layers_key_warns_when_it_cannot_act() {
    for (keys, reason) in [
        ("clearcoat = 1", "needs `shading = \"pbr\"`"),
        ("shading = 'pbr', sheen_roughness = 0.5", "no `sheen`"),
        (
            "shading = 'pbr', transmission = 1, attenuation_color = 0.5",
            "no `thickness`",
        ),
    ] {
        let folder = Folder::with(
            "scene.toml",
            format!("[[entity]]\nmesh = 'cube'\nmaterial = {{ {keys} }}"),
        );
        assert_says(
            &folder.fail(1, "check --strict scene.toml"),
            &["scene.toml:3", reason],
        );
    }
}
