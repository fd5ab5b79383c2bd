//! The engine among Bevy's plugins.

use super::*;
use std::sync::atomic::{AtomicU32, Ordering};

#[derive(Resource, Default)]
struct Steps(Vec<&'static str>);

fn note(world: &mut World, step: &'static str) {
    world.get_resource_or_init::<Steps>().0.push(step);
}

/// It is ready only when it has been asked a few times.
#[derive(Default)]
struct Slow(AtomicU32);

impl Plugin for Slow {
    fn build(&self, app: &mut App) {
        app.add_systems(Update, |world: &mut World| note(world, "update"));
    }

    fn ready(&self, _: &App) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) > 20
    }

    fn finish(&self, app: &mut App) {
        note(app.world_mut(), "finish");
    }

    fn cleanup(&self, app: &mut App) {
        note(app.world_mut(), "cleanup");
    }
}

#[test]
fn plugins_are_finished_once_before_the_first_tick() {
    let tick: fn(&mut App) = |app| app.tick(Duration::ZERO);
    let render: fn(&mut App) = |app| drop(app.render_image(1, 1));
    let finish_and_tick: fn(&mut App) = |app| {
        app.add_plugins(VedutaPlugin).finish();
        app.tick(Duration::ZERO);
    };
    for begin in [tick, render, finish_and_tick] {
        let mut app = App::new();
        begin(app.add_plugins(Slow::default()));
        tick(&mut app);
        let steps = &app.world().resource::<Steps>().0;
        assert_eq!(*steps, ["finish", "cleanup", "update", "update"]);
    }
}

#[test]
fn a_plugin_can_still_be_added_after_a_tick() {
    let mut app = App::new();
    app.tick(Duration::ZERO);
    app.add_plugins(Slow::default()).tick(Duration::ZERO);
    assert_eq!(app.world().resource::<Steps>().0, ["update"]);
}

#[test]
fn entities_can_be_spawned_before_the_plugin_is_added() {
    let drawn = |mut app: App| {
        let cube = |color| (Mesh::from(Shape::CUBE), Material::from_color(color));
        spawn(&mut app, (cube(Vec3::X), Name::new("first")));
        spawn(&mut app, cube(Vec3::Y));
        spawn(&mut app, (cube(Vec3::Z), Name::new("last")));
        let hidden = spawn(&mut app, (cube(Vec3::ONE), Hidden));
        spawn(&mut app, (cube(Vec3::ONE), ChildOf(hidden)));
        app.render_image(1, 1).unwrap();
        frame(&mut app, 16, 16)
    };
    let early = drawn(App::new());
    assert_eq!(early.ids()[8 * 16 + 8], 3);
    assert!(early == drawn(engine()));
}
