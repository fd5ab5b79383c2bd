//! Finding and decoding pictures as people really have them.

use crate::support::*;
use std::io::Cursor;
use veduta::image::{ImageFormat, Rgb, RgbImage, RgbaImage};
use veduta::prelude::*;

/// The picture of a square with that texture, and the warnings.
fn show(folder: &Folder, name: &str) -> (RgbaImage, Vec<String>) {
    let material = format!("material = {{ shading = 'unlit', texture = '{name}' }}");
    folder.write(
        "scene.toml",
        format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\n{material}"),
    );
    let mut app = App::new();
    let warnings = app.load_scene(folder.path("scene.toml")).unwrap();
    let warnings = warnings.iter().map(ToString::to_string).collect();
    (app.render_image(16, 16).unwrap(), warnings)
}

/// Red over blue, with noise in the green so that it does not compress to nothing.
fn encoded(format: ImageFormat) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let picture = RgbImage::from_fn(256, 256, |_, y| {
        let red = if y < 128 { 255 } else { 0 };
        Rgb([red, random.u8(..40), 255 - red])
    });
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn is_red([red, _, blue]: [u8; 3]) -> bool {
    red > 200 && blue < 50
}

#[test]
fn a_photograph_is_turned_as_its_exif_says_except_in_gltf() {
    // One big-endian entry: the orientation is 6, a quarter turn clockwise.
    let exif =
        b"\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let mut bytes = encoded(ImageFormat::Jpeg);
    bytes.splice(2..2, *exif);
    let folder = Folder::with("t.jpg", bytes);
    let (picture, warnings) = show(&folder, "t.jpg");
    assert_eq!(quarters(&picture).map(is_red), [false, true, false, true]);
    assert_eq!(warnings, [""; 0]);

    folder.write(
        "m.gltf",
        crate::gltf::Model::showing("t.jpg", [0.25, 0.25]).text(),
    );
    assert!(is_red(quarters(&folder.draw_model("m.gltf", None))[0]));
}

#[test]
fn a_picture_that_is_cut_short_shows_what_it_has_with_a_warning() {
    for (name, format) in [
        ("t.jpg", ImageFormat::Jpeg),
        ("t.png", ImageFormat::Png),
        ("t.bmp", ImageFormat::Bmp),
        ("t.tga", ImageFormat::Tga),
    ] {
        let bytes = encoded(format);
        assert_eq!(show(&Folder::with(name, &bytes), name).1, [""; 0]);

        let (picture, warnings) = show(&Folder::with(name, &bytes[..bytes.len() * 2 / 3]), name);
        assert_eq!(warnings.len(), 1, "{name}");
        assert_says(&warnings[0], &[name, "cut short", "scene.toml:11"]);
        // A BMP or a TGA may start at the bottom.
        let [red, _, blue] = rgb(&picture, 8, 14);
        assert!(
            is_red(rgb(&picture, 8, 1)) || is_red([blue, 0, red]),
            "{name}"
        );
    }
}

#[test]
fn another_systems_spelling_of_a_name_is_no_guess() {
    let composed = "caff\u{e8}/t\u{e9} 1.png";
    let decomposed = "caffe\u{300}/te\u{301} 1.png";
    for (stored, written) in [
        (composed, decomposed),
        (decomposed, composed),
        (decomposed, "caff%C3%A8\\t%C3%A9%201.png"),
    ] {
        let (picture, warnings) = show(Folder::new().paint_quarters(stored), written);
        assert_eq!(quarters(&picture), [RED, GREEN, BLUE, WHITE]);
        assert_eq!(warnings, [""; 0]);
    }
}

#[test]
fn a_file_that_is_found_by_guessing_gets_one_warning() {
    for (stored, written) in [("t.png", "C:\\art\\t.png"), ("textures/t.png", "t.png")] {
        let (_, warnings) = show(Folder::new().paint_quarters(stored), written);
        assert_eq!(warnings.len(), 1);
        assert_says(&warnings[0], &["another folder", "scene.toml:11"]);
    }
    let folder = Folder::new();
    if !folder.paint_quarters("t.png").path("T.PNG").exists() {
        assert_says(&show(&folder, "T.PNG").1[0], &["letter case", "`t.png`"]);
    }
}
