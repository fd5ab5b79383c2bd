//! Light above 1: in skies, and in the files that `render` writes.

use crate::support::*;
use veduta::image::codecs::hdr::HdrEncoder;
use veduta::image::{Rgb, Rgb32FImage};
use veduta::prelude::*;
use veduta::raster::Sky;

const MATTE: &str = "[render]\nambient = 0\n[[entity]]\ncamera.fov = 90\ntransform = { position = [0, 4, 4], look_at = [0, 0, 0] }\n\
    [[entity]]\nlight.intensity = 0\n[[entity]]\nmesh = 'plane'\ntransform.scale = 2";

/// The light of the backdrop, and that of a white floor.
fn sky_and_floor(app: &mut App) -> [Vec3; 2] {
    let light = light_of(app, 16);
    [light[0], light[8 * 16 + 8]]
}

fn read_exr(folder: &Folder, name: &str) -> Vec<[f32; 4]> {
    let create = |size: exr::math::Vec2<usize>, _: &_| (size.0, vec![[0.0; 4]; size.area()]);
    let set = |(width, pixels): &mut (usize, Vec<[f32; 4]>),
               at: exr::math::Vec2<usize>,
               rgba: (f32, f32, f32, f32)| {
        pixels[at.1 * *width + at.0] = rgba.into();
    };
    let file = exr::prelude::read_first_rgba_layer_from_file(folder.path(name), create, set);
    file.unwrap().layer_data.channel_data.pixels.1
}

#[test]
fn files_and_gradients_light_the_scene_at_full_strength() {
    let color = [40.0, 2.0, 0.5];
    let folder = Folder::with("scene.toml", MATTE);
    let mut hdr = Vec::new();
    HdrEncoder::new(&mut hdr)
        .encode(&[Rgb(color); 32], 8, 4)
        .unwrap();
    folder.write("sky.hdr", &hdr);
    folder.write(
        "other.HDR",
        [b"#?RGBE", &hdr[b"#?RADIANCE".len()..]].concat(),
    );
    exr::prelude::write_rgb_file(folder.path("sky.exr"), 8, 4, |_, _| (40f32, 2f32, 0.5f32))
        .unwrap();

    let gradient = "{zenith=[40,2,0.5],horizon=[40,2,0.5]}".to_owned();
    let files = ["sky.hdr", "other.HDR", "sky.exr"].map(|name| format!("{:?}", folder.path(name)));
    for sky in files.into_iter().chain([gradient]) {
        for light in sky_and_floor(&mut folder.load("scene.toml", &[&format!("sky={sky}")])) {
            assert_near(light, color, 0.15);
        }
    }
}

#[test]
fn a_sun_of_one_pixel_gives_all_of_its_light() {
    // It is 30° from the zenith.
    let mut picture = Rgb32FImage::new(512, 256);
    picture.put_pixel(100, 42, Rgb([50_000.0; 3]));
    let polar = 42.5f32 / 256.0 * std::f32::consts::PI;
    let solid_angle = (std::f32::consts::PI / 256.0).powi(2) * polar.sin();
    let expected = 50_000.0 * solid_angle * polar.cos() / std::f32::consts::PI;

    let mut app = Folder::with("scene.toml", MATTE).load("scene.toml", &[]);
    app.world_mut().resource_mut::<RenderSettings>().environment =
        Some(Sky::from_hdr_panorama(&picture).unwrap());
    assert_near(sky_and_floor(&mut app)[1], [expected; 3], expected * 0.1);
}

#[test]
fn a_broken_sky_is_named_and_light_is_no_texture() {
    let folder = Folder::with(
        "sky.hdr",
        "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 4 +X 8\nabc",
    );
    folder.write("scene.toml", "[render]\nsky = 'sky.hdr'");
    assert_says(
        &folder.refusal("scene.toml"),
        &["scene.toml:2", "sky.hdr", "cut short"],
    );
    folder.write(
        "sky.hdr",
        "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 90000 +X 90000\n",
    );
    assert_says(&folder.refusal("scene.toml"), &["16384"]);
    folder.write("sky.hdr", b"\x76\x2f\x31\x01\x02\0\0\0");
    assert_says(&folder.refusal("scene.toml"), &["OpenEXR"]);
    folder.write(
        "scene.toml",
        "[[entity]]\nmesh = 'cube'\nmaterial.texture = 'sky.hdr'",
    );
    assert_says(&folder.refusal("scene.toml"), &["only a sky"]);
}

#[test]
fn an_exr_holds_the_exposed_light_with_no_tone_curve() {
    let glow = "[[entity]]\nmesh = 'cube'\nmaterial = { color = 0, emissive = [8, 1, 0.25] }";
    let folder = Folder::with("scene.toml", format!("{STRAIGHT_ON}{glow}"));
    folder.run("render scene.toml --size 8x4 --transparent --set render.exposure=2 --set render.tonemap=filmic -o a.exr");
    let pixels = read_exr(&folder, "a.exr");
    assert_eq!(
        [pixels[0], pixels[8 + 3]],
        [[0.0; 4], [16.0, 2.0, 0.5, 1.0]]
    );
}
