//! Many animated models, which the frame's threads share.

use crate::gltf::Model;
use crate::support::*;
use std::num::NonZeroUsize;
use veduta::Pipeline;
use veduta::prelude::*;
use veduta::raster::{Renderer, SimdLevel};

#[test]
fn each_of_a_crowd_has_its_own_pose_on_any_number_of_threads() {
    // Each is a square of one pixel, in a row of its own. Its clip takes it 51 pixels to the right in a second.
    let mut scene = STRAIGHT_ON.to_owned();
    let pixel = 2.0 / 128.0;
    for row in 0..128 {
        let y = 1.0 - f64::from(row + 1) * pixel;
        scene += &format!(
            "[[entity]]\nmodel = 'm.gltf'\nanimation = 0\nanimation_start = {}
transform = {{ position = [0, {y}, 0], scale = {pixel} }}\n",
            f64::from(row % 8) / 51.0
        );
    }
    let folder = Folder::with("m.gltf", Model::skinned().text());
    folder.write("scene.toml", scene);
    for threads in [1, 2, 5] {
        let mut app = folder.load("scene.toml", &["shading=unlit"]);
        let renderer = Renderer::new(NonZeroUsize::new(threads), SimdLevel::Auto).unwrap();
        app.insert_resource(Pipeline(renderer));
        for steps in [0, 3, 6] {
            app.insert_resource(SceneTime::held_at(f64::from(steps) / 51.0));
            let picture = app.render_image(128, 128).unwrap();
            assert_eq!(area(&picture), 128);
            for row in 0..128 {
                assert_eq!(rgb(&picture, 13 + steps + row % 8, row), WHITE, "row {row}");
            }
        }
    }
}
