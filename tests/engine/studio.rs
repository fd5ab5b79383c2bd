//! The viewer's look, as `render --studio` gives it.

use crate::gltf::Model;
use crate::support::*;
use veduta::image::RgbaImage;

/// Red, and four times as long as it is high and deep.
pub const BAR: &str = "v 0 0 0 1 0 0\nv 4 0 0 1 0 0\nv 4 1 0 1 0 0\nv 0 1 0 1 0 0\nv 0 0 1 1 0 0\nv 4 0 1 1 0 0\nv 4 1 1 1 0 0\nv 0 1 1 1 0 0\n\
    f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 3 4 8 7\nf 2 3 7 6\nf 4 1 5 8\n";

/// The share of the width and of the height that the model spans. It must not touch an edge.
#[track_caller]
fn span(picture: &RgbaImage) -> [f32; 2] {
    let covered: Vec<[u32; 2]> = picture
        .enumerate_pixels()
        .filter(|(.., pixel)| pixel[3] > 0)
        .map(|(x, y, _)| [x, y])
        .collect();
    [(0, picture.width()), (1, picture.height())].map(|(axis, length)| {
        let places = covered.iter().map(|pixel| pixel[axis]);
        let (first, last) = (places.clone().min().unwrap(), places.max().unwrap());
        assert!(first > 0 && last < length - 1, "it is cut off");
        (last - first + 1) as f32 / length as f32
    })
}

#[test]
fn a_model_fills_a_picture_of_any_shape() {
    let folder = Folder::with("m.obj", BAR);
    for size in ["160x90", "60x160", "400x40"] {
        folder.run(&format!(
            "render m.obj --studio --transparent --size {size} -o a.png"
        ));
        let picture = folder.open("a.png");
        let [across, down] = span(&picture);
        assert!(across.max(down) > 0.8, "{across} by {down}");
        assert!(
            picture.pixels().any(|pixel| (1..255).contains(&pixel[3])),
            "its edges are jagged"
        );
    }
}

#[test]
fn it_stands_on_a_soft_shadow_before_a_grey_backdrop_and_a_plain_render_does_not() {
    let folder = Folder::with("m.obj", BAR);
    folder.run("render m.obj --size 160x160 -o plain.png");
    assert_eq!(rgb(&folder.open("plain.png"), 0, 0), BLACK);

    folder.run("render m.obj --studio --size 160x160 -o a.png");
    let picture = folder.open("a.png");
    let column: Vec<[u8; 3]> = (0..160).map(|y| rgb(&picture, 80, y)).collect();
    let is_grey = |[red, green, blue]: &[u8; 3]| red == green && green == blue;
    assert!(is_grey(&column[0]) && (80..140).contains(&column[0][0]));
    let foot = column.iter().rposition(|color| !is_grey(color)).unwrap();
    let [under, near, far] = [foot + 1, foot + 5, 159].map(|y| column[y][0]);
    assert!(under + 8 < near && near < far, "{under}, {near}, {far}");

    folder.run("render m.obj --studio --set render.background=1 --set render.tonemap=none --size 8x8 -o b.png");
    assert_eq!(rgb(&folder.open("b.png"), 0, 0), WHITE);
}

#[test]
fn a_sky_of_the_users_lights_it_alone_and_in_full() {
    let folder = Folder::with("m.obj", BAR);
    folder.run("render m.obj --studio --set render.sky={zenith=0.6,horizon=0.6} --set render.tonemap=none --set render.dither=false --size 32x32 -o a.png");
    assert_eq!(rgb(&folder.open("a.png"), 16, 16), [203, 0, 0]);
}

#[test]
fn the_whole_animation_is_framed_by_a_camera_that_stays_put() {
    let folder = Folder::with("m.gltf", Model::skinned().text());
    for look in ["", "--studio"] {
        let flags = format!("render m.gltf {look} --transparent --size 600x200");
        folder.run(&format!("{flags} --frames 0..5 --fps 2 -o {{frame}}.png"));
        for frame in 0..5 {
            span(&folder.open(&format!("{frame}.png")));
        }
        folder.run(&format!("{flags} --time 1.5 -o alone.png"));
        assert!(folder.open("alone.png") == folder.open("3.png"));
    }
}

#[test]
fn a_turntable_goes_once_round_and_keeps_the_model_in_view() {
    let folder = Folder::with("m.obj", BAR);
    for look in ["", "--studio", "--camera front"] {
        folder.run(&format!("render m.obj {look} --turntable --frames 0..8 --transparent --size 120x90 -o {{frame}}.png"));
        let widths: Vec<f32> = (0..8)
            .map(|frame| span(&folder.open(&format!("{frame}.png")))[0])
            .collect();
        assert!(
            (widths[0] - widths[4]).abs() < 0.02
                && widths.iter().any(|width| (width - widths[0]).abs() > 0.1),
            "{look}: {widths:?}"
        );
    }
    assert_says(
        &folder.fail(2, "render m.obj --turntable -o a.png"),
        &["--frames"],
    );
}
