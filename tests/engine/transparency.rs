//! Blending, in the right order at every pixel.

use crate::support::*;

fn pane(color: [f64; 3], opacity: f64, transform: &str) -> String {
    format!(
        "[[entity]]\n{SQUARE}\nmaterial = {{ shading = 'unlit', color = {color:?}, opacity = {opacity} }}\ntransform = {{ {transform} }}\n"
    )
}

#[test]
fn crossing_panes_are_sorted_at_each_pixel() {
    let (red, green) = (
        pane([1.0, 0.0, 0.0], 0.6, "rotation = [0, 20, 0]"),
        pane([0.0, 1.0, 0.0], 0.6, "rotation = [0, -20, 0]"),
    );
    for scene in [
        format!("{STRAIGHT_ON}{red}{green}"),
        format!("{STRAIGHT_ON}{green}{red}"),
    ] {
        let picture = draw(&scene, &["background=[0,0,1]"], 8);
        assert_color(rgb(&picture, 3, 4), [0.6, 0.24, 0.16]);
        assert_color(rgb(&picture, 4, 4), [0.24, 0.6, 0.16]);
    }
}

#[test]
fn none_of_three_hundred_layers_is_dropped() {
    let layers =
        pane([1.0; 3], 0.004, "") + "grid = { count = [1, 1, 300], step = [0, 0, -0.01] }\n";
    let behind_a_wall = pane([0.0; 3], 1.0, "position = [0, 0, -4]")
        + &pane([1.0; 3], 0.9, "position = [0, 0, -5]");
    let picture = draw(&format!("{STRAIGHT_ON}{layers}{behind_a_wall}"), &[], 70);
    picture
        .pixels()
        .for_each(|pixel| assert_color([pixel[0]; 3], [1.0 - 0.996f64.powi(300); 3]));
}

#[test]
fn a_transparent_background_keeps_colour_apart_from_alpha() {
    let scene = format!(
        "{STRAIGHT_ON}{}",
        pane([1.0, 0.0, 0.0], 0.6, "position = [1, 0, 0]")
    );
    let picture = draw(&scene, &["transparent=true", "background=[0,1,0]"], 4);
    assert_eq!(
        (picture.get_pixel(0, 0)[3], picture.get_pixel(3, 0).0),
        (0, [255, 0, 0, 153])
    );
}
