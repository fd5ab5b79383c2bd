//! Starting to walk in a scene that has no camera of its own, and so is seen from outside.

use super::*;

fn start_walking() -> String {
    step(1.5, "") + "mode = 'walk'\n"
}

/// Two storeys, whose lower floor is at y = 0.5, with a block in the middle of that.
fn house() -> String {
    let slabs = [0.3, 3.3, 6.3].map(|y| block([-4.0, y, -4.0], [4.0, y + 0.2, 4.0]));
    slabs.concat() + &block([-1.0, 0.5, -1.0], [1.0, 3.3, 1.0])
}

#[test]
fn it_starts_on_the_ground_floor_of_a_house_with_or_without_a_garden() {
    let garden = block([-12.0, -1.0, -12.0], [12.0, -0.5, 12.0]);
    let park = block([-40.0, -1.0, -90.0], [90.0, -0.5, 40.0]);
    for scene in [house(), house() + &garden, house() + &park] {
        let eye = end_after(&scene, &start_walking());
        let from_middle = eye.x.abs().max(eye.z.abs());
        assert!((eye.y - 2.2).abs() < 0.01, "{eye}");
        assert!((1.3..4.0).contains(&from_middle), "{eye}");
    }
}

#[test]
fn it_does_not_start_inside_a_double_sided_foundation() {
    let scene = house() + &block([-4.0, -3.0, -4.0], [4.0, 0.3, 4.0]);
    let scene = scene.replace("[[entity]]\n", "[[entity]]\nmaterial.double_sided = true\n");
    assert!(scene.contains("double_sided"));
    let eye = end_after(&scene, &start_walking());
    assert!((eye.y - 2.2).abs() < 0.01, "{eye}");
}

#[test]
fn it_starts_under_a_roof_that_has_no_underside() {
    let sheet = "[[entity]]\nmesh = { shape = 'plane', size = 6 }\n";
    let scene = format!("{sheet}{sheet}transform.position = [0, 3, 0]");
    assert_near(end_after(&scene, &start_walking()), [0.0, 1.7, 0.0], 0.2);
}

#[test]
fn it_starts_again_from_there_after_falling_off() {
    let island = block([-3.0, -0.2, -3.0], [3.0, 0.0, 3.0]);
    let replay = start_walking() + &step(1.7, "forward") + &step(6.0, "");
    assert_near(end_after(&island, &replay), [0.0, 1.7, 0.0], 0.2);
}

#[test]
fn a_model_without_a_floor_is_walked_round_at_the_level_of_its_base() {
    for shape in ["sphere", "cube"] {
        let scene = format!("[[entity]]\nmesh = '{shape}'\ntransform.scale = 6");
        let start = end_after(&scene, &start_walking());
        let end = end_after(&scene, &(start_walking() + &step(2.0, "right")));
        assert!((end.y + 1.3).abs() < 0.01, "{end}");
        assert!((end.distance(start) - 6.0).abs() < 0.1, "{start} to {end}");
    }
}

#[test]
fn a_viewer_who_has_flown_over_a_floor_drops_straight_on_to_it() {
    let scene = house() + "[[entity]]\ntransform.position = [3, 12, 2]\ncamera = {}";
    assert_near(end_after(&scene, &start_walking()), [3.0, 8.2, 2.0], 0.01);
}
