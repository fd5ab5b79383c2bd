//! Stairs and ramps under ceilings.

use super::*;

/// Eight steps that rise towards −Z from z = −1, and a landing.
fn flight(rise: f32, tread: f32) -> String {
    let steps = (0..8).map(|index| {
        let top = rise * (index + 1) as f32;
        block([-1.0, 0.0, -30.0], [1.0, top, -1.0 - tread * index as f32])
    });
    steps.collect::<String>() + FLOOR
}

/// A sheet from one (y, z) to another.
fn sheet([y0, z0]: [f32; 2], [y1, z1]: [f32; 2]) -> String {
    let corners = [[-1.0, y0, z0], [1.0, y0, z0], [1.0, y1, z1], [-1.0, y1, z1]];
    format!("[[entity]]\nmesh = {{ positions = {corners:?}, topology = 'fan' }}\n")
}

fn assert_goes_up_and_down(world: &str, top: f32) {
    let up = step(2.0, "forward") + &step(1.0, "");
    assert_near(walk(world, &up), [0.0, top + 1.7, -6.0], 0.15);
    let down = up + &step(2.0, "back") + &step(1.0, "");
    assert_near(walk(world, &down), [0.0, 1.7, 0.0], 0.15);
}

#[test]
fn stairs_can_be_walked_both_ways_under_a_sloping_ceiling() {
    for (rise, tread, headroom) in [(0.19, 0.25, 2.1), (0.22, 0.22, 2.0), (0.15, 0.3, 1.9)] {
        let ceiling = sheet(
            [rise + headroom, -1.0],
            [8.0 * rise + headroom, -1.0 - 7.0 * tread],
        );
        assert_goes_up_and_down(&(flight(rise, tread) + &ceiling), 8.0 * rise);
    }
}

#[test]
fn stairs_can_be_walked_both_ways_past_the_edge_of_the_floor_above() {
    let upper_floor = block([-1.0, 2.6, -1.5], [1.0, 2.8, 5.0]);
    assert_goes_up_and_down(&(flight(0.2, 0.25) + &upper_floor), 1.6);
}

#[test]
fn a_ramp_can_be_walked_both_ways_under_a_ceiling() {
    let ramp = sheet([0.0, -1.0], [2.0, -4.0]) + &sheet([2.0, -4.0], [2.0, -30.0]);
    let ceiling = sheet([1.9, -1.0], [3.9, -4.0]);
    assert_goes_up_and_down(&(ramp + &ceiling + FLOOR), 2.0);
}

#[test]
fn the_view_stays_under_the_ceiling_on_the_way_down() {
    let world = flight(0.22, 0.22) + &sheet([2.12, -1.0], [3.66, -2.54]);
    for seconds in [1.25, 1.35, 1.45, 1.55] {
        let eye = walk(&world, &(step(2.0, "forward") + &step(seconds, "back")));
        assert!((-2.54..-1.0).contains(&eye.z), "{eye}");
        assert!(eye.y < 2.12 + (-1.0 - eye.z) - 0.05, "{eye}");
    }
}

#[test]
fn a_step_with_too_little_room_above_it_is_not_climbed() {
    let ledge = block([-2.0, 0.0, -20.0], [2.0, 0.3, -1.0]);
    let ceiling = block([-2.0, 2.0, -20.0], [2.0, 2.2, 2.0]);
    let end = walk(&(ledge + &ceiling + FLOOR), &step(2.0, "forward"));
    assert_near(end, [0.0, 1.7, -0.72], 0.05);
}

#[test]
fn the_view_ducks_under_a_lintel_over_a_step_down() {
    let upper = block([-3.0, -0.2, -1.0], [3.0, 0.0, 3.0]);
    let lower = block([-3.0, -0.4, -9.0], [3.0, -0.18, -1.0]);
    let lintel = block([-3.0, 1.65, -1.05], [3.0, 3.0, -1.0]);
    let eye = walk(&(upper + &lower + &lintel), &step(2.0, "forward"));
    assert!(eye.y < 1.56, "{eye}");
}
