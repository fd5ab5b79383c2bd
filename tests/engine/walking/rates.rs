//! An app may change the rate of its fixed steps.

use super::*;
use std::time::Duration;
use veduta::bevy_time::Fixed;

/// Where a walker is after a second.
fn after_a_second(world: &str, hertz: f64) -> Vec3 {
    let mut app = course(world, "", "").load("scene.toml", &[]);
    app.insert_resource(Time::<Fixed>::from_hz(hertz));
    app.render_image(1, 1).unwrap();
    // The view is one step behind the body.
    app.tick(Duration::from_secs_f64(1.0 + 1.0 / hertz));
    let mut walkers = app.world_mut().query_filtered::<&Transform, With<Walker>>();
    walkers.single(app.world()).unwrap().translation
}

#[test]
fn it_falls_as_far_in_a_second_at_any_rate() {
    let pit = block([-5.0, -31.0, -5.0], [5.0, -30.0, 5.0]);
    for hertz in [10.0, 30.0, 60.0, 120.0, 500.0] {
        assert_near(after_a_second(&pit, hertz), [0.0, 1.7 - 7.625, 0.0], 0.01);
    }
}

#[test]
fn it_is_carried_as_far_at_any_rate() {
    let platform = mover("[9, 1, 9]", "0, -0.5", "4, 0.5");
    for hertz in [30.0, 60.0, 120.0] {
        assert_near(after_a_second(&platform, hertz), [2.0, 2.2, 0.0], 0.1);
    }
}
