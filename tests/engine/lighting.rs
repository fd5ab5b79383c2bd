//! Shading against the equations of docs/shading.md, in double precision.

use crate::support::*;
use std::f64::consts::PI;
use veduta::glam::{DVec3, dvec3};

const SIDE: u32 = 16;

/// Checks each pixel of a square, given the point that it shows.
#[track_caller]
fn assert_lit(material: &str, lights: &str, settings: &[&str], expected: impl Fn(DVec3) -> DVec3) {
    let picture = draw(
        &format!(
            "{STRAIGHT_ON}[[entity]]\n{SQUARE}\nmaterial = {{ {material} }}\n[[entity]]\n{lights}"
        ),
        settings,
        SIDE,
    );
    let along = |pixel: u32| (f64::from(pixel) + 0.5) / f64::from(SIDE) * 2.0 - 1.0;
    for (x, y, _) in picture.enumerate_pixels() {
        assert_color(
            rgb(&picture, x, y),
            expected(dvec3(along(x), -along(y), 0.0)).to_array(),
        );
    }
}

/// The direction to a lamp of intensity 1, and its E.
fn irradiance(lamp: DVec3, point: DVec3) -> (DVec3, f64) {
    let to_light = (lamp - point).normalize();
    (to_light, to_light.z / lamp.distance_squared(point))
}

#[test]
fn diffuse_is_base_times_ambient_and_cosine_plus_emissive() {
    let sun =
        "transform.rotation = [60, 0, 0]\nlight = { kind = 'directional', color = [1, 0.5, 0] }";
    assert_lit(
        "color = [0.8, 0.8, 0.5], emissive = [0, 0, 0.2]",
        sun,
        &["ambient=[0.1,0.1,0.1]"],
        |_| dvec3(0.48, 0.28, 0.25),
    );
}

#[test]
fn a_point_light_falls_with_the_square_and_fades_out_at_its_range() {
    let (lamp, at) = (dvec3(0.25, 0.0, 0.8), "transform.position = [0.25, 0, 0.8]");
    assert_lit(
        "",
        &format!("{at}\nlight = {{ kind = 'point', intensity = 0.6 }}"),
        &[],
        |point| DVec3::splat(0.6 * irradiance(lamp, point).1),
    );
    assert_lit(
        "",
        &format!("{at}\nlight = {{ kind = 'point', intensity = 0.6, range = 1.2 }}"),
        &[],
        |point| {
            DVec3::splat(
                0.6 * irradiance(lamp, point).1
                    * (1.0 - (lamp.distance(point) / 1.2).powi(4)).max(0.0),
            )
        },
    );
}

#[test]
fn a_spot_light_fades_between_its_cones() {
    let spot = "transform.position = [0, 0, 1]\nlight = { kind = 'spot', inner_angle = 20, outer_angle = 40 }";
    let [inner, outer] = [20f64, 40.0].map(|angle| angle.to_radians().cos());
    assert_lit("", spot, &[], |point| {
        let (to_light, strength) = irradiance(DVec3::Z, point);
        DVec3::splat(
            strength
                * ((to_light.z - outer) / (inner - outer))
                    .clamp(0.0, 1.0)
                    .powi(2),
        )
    });
}

#[test]
fn culling_a_hundred_lamps_loses_none() {
    let lamps = "transform.position = [-0.9, -0.9, 0.15]\ngrid = { count = [10, 10, 1], step = [0.2, 0.2, 0] }\nlight = { kind = 'point', intensity = 0.01, range = 0.4 }";
    assert_lit("", lamps, &[], |point| {
        let each = (0..100).map(|i| {
            dvec3(
                f64::from(i % 10) * 0.2 - 0.9,
                f64::from(i / 10) * 0.2 - 0.9,
                0.15,
            )
        });
        DVec3::splat(
            each.map(|lamp| {
                0.01 * irradiance(lamp, point).1
                    * (1.0 - (lamp.distance(point) / 0.4).powi(4)).max(0.0)
            })
            .sum(),
        )
    });
}

/// The BRDF of the glTF 2.0 specification's Appendix B, for a surface that faces the viewer.
fn brdf(base: DVec3, metallic: f64, roughness: f64, l: DVec3) -> DVec3 {
    let (h, a2) = ((l + DVec3::Z).normalize(), roughness.powi(4));
    let distribution = a2 / (PI * (h.z * h.z * (a2 - 1.0) + 1.0).powi(2));
    let visibility = 0.5 / (l.z + (a2 + (1.0 - a2) * l.z * l.z).sqrt());
    let specular = distribution * visibility;
    let schlick = (1.0 - h.z).powi(5);
    let dielectric = (base / PI).lerp(DVec3::splat(specular), 0.04 + 0.96 * schlick);
    dielectric.lerp(specular * (base + (1.0 - base) * schlick), metallic)
}

const LAMP: &str =
    "transform.position = [0.3, 0.2, 0.7]\nlight = { kind = 'point', intensity = 0.2 }";

#[test]
fn the_brdf_matches_its_double_precision_twin() {
    for (metallic, roughness) in [(0.0, 1.0), (0.0, 0.3), (1.0, 0.6), (1.0, 0.15), (0.4, 0.45)] {
        let material = format!(
            "shading = 'pbr', color = [0.9, 0.5, 0.1], metallic = {metallic}, roughness = {roughness}"
        );
        assert_lit(&material, LAMP, &[], |point| {
            let (l, strength) = irradiance(dvec3(0.3, 0.2, 0.7), point);
            PI * brdf(dvec3(0.9, 0.5, 0.1), metallic, roughness, l) * 0.2 * strength
        });
    }
}

#[test]
fn blinn_phong_adds_a_power_of_the_halfway_cosine() {
    assert_lit(
        "shading = 'phong', color = [0.5, 0, 0], specular = [0, 1, 0], shininess = 20",
        LAMP,
        &[],
        |point| {
            let (l, strength) = irradiance(dvec3(0.3, 0.2, 0.7), point);
            dvec3(0.5, (l + DVec3::Z).normalize().z.powi(20) / l.z, 0.0) * 0.2 * strength
        },
    );
}

#[test]
fn a_normal_map_leans_right_with_red_and_up_with_green() {
    let lit_from = |texel: [u8; 3], from: &str| {
        let surface =
            "material = { shading = 'phong', specular = [0, 0, 0], normal_map = 'n.png' }";
        let sun = format!(
            "transform = {{ position = {from}, look_at = [0, 0, 0] }}\nlight.kind = 'directional'"
        );
        let scene = format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\n{surface}\n[[entity]]\n{sun}");
        rgb(
            &Folder::new()
                .paint("n.png", 1, 1, |_, _| texel)
                .draw(&scene, &[], 4),
            1,
            1,
        )
    };
    assert_color(lit_from([204, 128, 230], "[0.6, 0, 0.8]"), [1.0; 3]);
    assert_color(lit_from([128, 204, 230], "[0, 0.6, 0.8]"), [1.0; 3]);
    assert_color(lit_from([128, 204, 230], "[0, -0.6, 0.8]"), [0.283; 3]);
}

#[test]
fn exposure_comes_before_the_tone_curve() {
    let glow = |settings: &[&str], expected: f64| {
        assert_lit(
            "color = [0, 0, 0], emissive = [0.5, 0.5, 0.5]",
            "",
            settings,
            |_| DVec3::splat(expected),
        );
    };
    glow(&["exposure=0.5"], 0.25);
    glow(&["tonemap=neutral"], 0.46);
    glow(
        &["tonemap=neutral", "exposure=2"],
        1.0 - 0.24 * 0.24 / (0.96 + 0.24 - 0.76),
    );
    glow(
        &["tonemap=filmic"],
        0.3 * (2.51 * 0.3 + 0.03) / (0.3 * (2.43 * 0.3 + 0.59) + 0.14),
    );
}

#[test]
fn fog_thickens_with_distance_but_not_in_a_parallel_view() {
    let square =
        format!("[[entity]]\n{SQUARE}\nmaterial = {{ shading = 'unlit', color = [1, 0, 0] }}");
    let fog = ["fog={color=[0,0,1],density=0.1}"];
    let perspective = STRAIGHT_ON.replace(r#"projection = "orthographic", height = 2"#, "fov = 5");
    let seen = (-1f64).exp();
    assert_color(
        rgb(&draw(&(perspective + &square), &fog, 9), 4, 4),
        [seen, 0.0, 1.0 - seen],
    );
    assert_eq!(
        rgb(&draw(&format!("{STRAIGHT_ON}{square}"), &fog, 9), 4, 4),
        RED
    );
}
