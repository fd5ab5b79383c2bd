//! Many cameras in one picture.

use crate::support::*;
use veduta::image::imageops::crop_imm;

const THINGS: &str = "
[[entity]]
mesh = { shape = 'plane', size = 30 }
[[entity]]
mesh = 'torus'
transform = { position = [-2, 0.5, -2], rotation = [40, 0, 0] }
grid = { count = [4, 1, 4], step = [1.3, 0, 1.3] }
[[entity]]
transform = { position = [1, 2, 1], look_at = [0, 0, 0] }
light.shadows = true
";

fn camera(index: u32, keys: &str) -> String {
    let (x, z) = (index as f32 * 0.4).sin_cos();
    format!(
        "[[entity]]\ntransform = {{ position = [{}, 2, {}], look_at = [0, 0, 0] }}\ncamera = {{ {keys} }}\n",
        x * 5.0,
        z * 5.0
    )
}

#[test]
fn each_of_many_views_is_the_picture_that_it_would_be_alone() {
    let mut cameras: String = (0..16)
        .map(|index| {
            let [left, top] = [index % 4, index / 4].map(|step| step as f32 / 4.0);
            camera(index, &format!("viewport = [{left}, {top}, 0.25, 0.25]"))
        })
        .collect();
    // This one comes last, and so covers the sixth.
    cameras += &camera(99, "viewport = [0.25, 0.25, 0.25, 0.25]");
    let sheet = draw(&format!("{THINGS}{cameras}"), &["samples=4"], 288);
    for place in 0..16 {
        let index = if place == 5 { 99 } else { place };
        let alone = draw(
            &format!("{THINGS}{}", camera(index, "")),
            &["samples=4"],
            72,
        );
        assert!(area(&alone) > 1000);
        let part = crop_imm(&sheet, place % 4 * 72, place / 4 * 72, 72, 72).to_image();
        assert!(part == alone, "view {place} differs");
    }
}
