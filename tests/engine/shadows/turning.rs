//! A sun that turns slowly.

use crate::support::*;
use veduta::image::RgbaImage;
use veduta::prelude::*;

const SPINNING: &str =
    "spin = [0, 0.3, 0]\nchildren = [{ transform.rotation = [-40, 70, 0], light.shadows = true }]";
const TOURING: &str = "light.shadows = true
tour = { seconds = 90, stops = [{ position = [4, 3, 1], look_at = [0, 0, 0] }, { position = [3, 5, 2], look_at = [0, 0, 0] }] }";

/// A post, far from the origin.
fn yard(sun: &str) -> App {
    let things = "{ mesh = { shape = 'plane', size = 30 } }, { mesh = { shape = 'cube', size = [0.5, 2, 0.5] } }";
    let camera = "{ transform = { position = [0, 3, 2], look_at = [0, 0, 0] }, camera = {} }";
    let scene = format!(
        "[[entity]]\ntransform.position = [-300, 0, 200]\nchildren = [{things}, {camera}]\n[[entity]]\n{sun}"
    );
    Folder::with("scene.toml", scene).load("scene.toml", &[])
}

fn frame_at(app: &mut App, seconds: f64) -> RgbaImage {
    let app = app.insert_resource(SceneTime::held_at(seconds));
    app.render_image(96, 96).unwrap()
}

fn largest_change(from: &RgbaImage, to: &RgbaImage) -> u8 {
    let changes = from.iter().zip(to.iter()).map(|(a, b)| a.abs_diff(*b));
    changes.max().unwrap()
}

#[test]
fn its_shadow_glides_and_each_frame_is_the_same_when_drawn_alone() {
    for sun in [SPINNING, TOURING] {
        let mut app = yard(sun);
        let first = frame_at(&mut app, 0.0);
        let mut last = first.clone();
        for frame in 1..=120 {
            let next = frame_at(&mut app, f64::from(frame) / 60.0);
            let change = largest_change(&last, &next);
            assert!(change <= 4, "{change} levels at frame {frame}");
            last = next;
        }
        assert!(largest_change(&first, &last) > 10, "it stood still");
        assert!(last == frame_at(&mut yard(sun), 2.0));
    }
}
