//! Jumping on, on to and off things that move.

use super::*;

fn jump_after(seconds: f32) -> String {
    step(seconds, "") + &step(0.05, "jump")
}

#[test]
fn a_jump_on_a_moving_platform_lands_where_it_began() {
    for [x, y] in [[12.0, 0.0], [0.0, 16.0], [0.0, -8.0], [-9.0, 5.0]] {
        let platform = mover("[1, 1, 1]", "0, -0.5", &format!("{x}, {}", y - 0.5));
        let end = walk(&platform, &(jump_after(0.5) + &step(1.35, "")));
        assert_near(end, walk(&platform, &step(1.9, "")).into(), 0.01);
        assert_near(end, [x * 0.95, y * 0.95 + 1.7, 0.0], 0.11);
    }
}

#[test]
fn a_jump_in_a_lift_is_as_high_above_its_floor_as_any_other() {
    for y in [0.0, 16.0, -8.0] {
        let lift = mover("[3, 1, 3]", "0, -0.5", &format!("0, {}", y - 0.5));
        let end = walk(&lift, &(jump_after(0.65) + &step(0.3, "")));
        assert_near(end, [0.0, y / 2.0 + 2.64, 0.0], 0.03);
    }
}

#[test]
fn a_jump_off_a_platform_keeps_its_speed_until_it_lands() {
    let ground = block([-50.0, -1.0, -50.0], [50.0, 0.0, -0.6]);
    let world = mover("[1, 1, 1]", "0, -0.5", "8, -0.5") + &ground;
    let leap = jump_after(0.5) + &step(0.65, "forward");
    let landed = walk(&world, &(leap.clone() + &step(0.5, "")));
    assert!((landed.x - 4.8).abs() < 0.15 && landed.z < -1.0, "{landed}");
    assert_eq!(landed, walk(&world, &(leap + &step(2.0, ""))));
}

#[test]
fn a_platform_that_is_jumped_on_to_carries_its_rider_from_then_on() {
    let world = mover("[9, 0.5, 9]", "0, 0.25", "4, 0.25").replace(", 0]", ", -5.5]");
    let world = world.replace(", -1]", ", -9]") + FLOOR;
    let leap = jump_after(0.1) + &step(0.6, "forward");
    let early = walk(&world, &(leap.clone() + &step(0.5, "")));
    let late = walk(&world, &(leap + &step(1.0, "")));
    assert_near(late - early, [1.0, 0.0, 0.0], 0.01);
    assert!((late.y - 2.2).abs() < 0.01, "{late}");
}

#[test]
fn a_jump_on_a_turntable_goes_along_the_tangent_and_keeps_turning() {
    let turntable = block([-9.0, -1.0, -7.0], [9.0, 0.0, 11.0]) + "spin = [0, 30, 0]";
    let [standing, jumping] = [step(2.0, ""), jump_after(0.5) + &step(1.45, "")]
        .map(|replay| last_camera(&course(&turntable, "", &replay)));
    for (key, within) in [("forward", 0.01), ("position", 0.15)] {
        assert_near(vector(&jumping[key]), vector(&standing[key]).into(), within);
    }
}
