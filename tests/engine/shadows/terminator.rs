//! Coarse meshes with smooth normals.

use crate::support::*;

#[test]
fn a_coarse_convex_mesh_does_not_shade_itself() {
    let meshes = [
        "mesh = { shape = 'sphere', segments = 6 }",
        "mesh = { shape = 'sphere', segments = 14 }\ntransform.scale = [-1.5, 0.8, 1]",
        "mesh = { shape = 'cylinder', segments = 7 }\ntransform.rotation = [20, 10, 0]",
    ];
    let lights = ["intensity = 3", "kind = 'spot', intensity = 60"];
    for mesh in meshes {
        for (light, position) in lights.into_iter().zip([[-4, 1, 1], [3, 3, -1]]) {
            let [with, without] = [true, false].map(|shadows| {
                let pose =
                    format!("transform = {{ position = {position:?}, look_at = [0, 0, 0] }}");
                let light = format!("light = {{ {light}, shadows = {shadows} }}");
                draw(
                    &format!("{STRAIGHT_ON}[[entity]]\n{mesh}\n[[entity]]\n{pose}\n{light}"),
                    &[],
                    200,
                )
            });
            let pairs = with.pixels().zip(without.pixels());
            let shaded = pairs.filter(|(a, b)| a[0].abs_diff(b[0]) > 1).count();
            assert!(area(&with) > 500, "{mesh} is unlit");
            assert_eq!(shaded, 0, "{mesh} under {light}");
        }
    }
}

#[test]
fn a_coarse_mesh_still_takes_the_shadow_of_another() {
    let ball = "[[entity]]\nmesh = { shape = 'sphere', segments = 6 }";
    let screen = "[[entity]]\nmesh = { shape = 'cube', size = [0.1, 4, 4] }\ntransform.position = [1.8, 0, 0]";
    let sun = "[[entity]]\ntransform.rotation = [0, 70, 0]\nlight.shadows = true";
    let picture = draw(&format!("{STRAIGHT_ON}{ball}\n{screen}\n{sun}"), &[], 100);
    assert_eq!(area(&picture), 0);
}
