//! When spins and tours start.

use super::*;
use veduta::{Stop, Tour};

const SECOND: Duration = Duration::from_secs(1);

/// One metre along x, and ten degrees about y, in each second.
fn movers() -> (Tour, Spin) {
    let stops = [0.0, 30.0].map(|x| Stop {
        position: Vec3::X * x,
        look_at: Vec3::new(x, 0.0, -1.0),
    });
    (Tour::new(30.0, stops.into()), Spin::new(Vec3::Y * 10.0))
}

#[track_caller]
fn assert_played(app: &mut App, seconds: f32) {
    let world = app.world_mut();
    let mut movers = world.query_filtered::<&Transform, (With<Tour>, With<Spin>)>();
    let transform = movers.single(world).unwrap();
    assert_near(transform.translation, [seconds, 0.0, 0.0], 1e-4);
    let turn = [0.0, (seconds * 10.0).to_radians(), 0.0];
    assert_near(transform.rotation.to_scaled_axis(), turn, 1e-4);
}

#[test]
fn what_is_spawned_late_starts_from_its_start() {
    let mut app = engine();
    app.tick(SECOND * 10);
    let mover = spawn(&mut app, movers());
    app.tick(SECOND);
    assert_played(&mut app, 1.0);

    // New ones start again, whether they are inserted or assigned.
    edit(&mut app, mover)
        .insert(movers())
        .insert(Transform::IDENTITY);
    app.tick(SECOND * 2);
    assert_played(&mut app, 2.0);
    *app.world_mut().get_mut(mover).unwrap() = movers().0;
    *app.world_mut().get_mut(mover).unwrap() = movers().1;
    app.tick(SECOND * 3);
    assert_played(&mut app, 3.0);
    assert_eq!(app.world().get::<Tour>(mover), Some(&movers().0));
}

#[test]
fn what_a_system_spawns_starts_in_that_tick() {
    let mut app = engine();
    let spawn_movers = |mut commands: Commands| _ = commands.spawn(movers());
    app.add_systems(Update, spawn_movers.run_if(run_once));
    app.tick(SECOND * 10);
    assert_played(&mut app, 0.0);
    app.tick(SECOND);
    assert_played(&mut app, 1.0);
}

#[test]
fn what_is_there_before_the_first_tick_counts_from_zero() {
    let mut app = engine();
    app.insert_resource(SceneTime::held_at(7.0));
    spawn(&mut app, movers());
    app.tick(SECOND);
    assert_played(&mut app, 7.0);
}

#[test]
fn a_scene_file_counts_from_zero_whenever_it_is_loaded() {
    let scene = "[[entity]]\nspin = [0, 10, 0]\ntour = { seconds = 30, stops = [\
                 { position = [0, 0, 0], look_at = [0, 0, -1] },\
                 { position = [30, 0, 0], look_at = [30, 0, -1] }] }";
    let folder = Folder::with("scene.toml", scene);
    let mut app = engine();
    app.tick(SECOND * 10);
    app.load_scene(folder.path("scene.toml")).unwrap();
    app.tick(SECOND);
    assert_played(&mut app, 11.0);
}
