//! Playing a model's clips.

use super::*;

/// In a second, "across" takes a cube from x = 0 to 4, and "up" turns its stand and lifts that from y = 0 to 2.
pub const MODEL: &str = "<X3D><Scene><Transform DEF='stand'><Transform DEF='cube'><Shape><Box/></Shape></Transform></Transform>
<TimeSensor DEF='across'/><PositionInterpolator DEF='X' key='0 1' keyValue='0 0 0 4 0 0'/>
<TimeSensor DEF='up'/><PositionInterpolator DEF='Y' key='0 1' keyValue='0 0 0 0 2 0'/>
<ROUTE fromNode='across' fromField='fraction_changed' toNode='X' toField='set_fraction'/>
<ROUTE fromNode='X' fromField='value_changed' toNode='cube' toField='translation'/>
<ROUTE fromNode='up' fromField='fraction_changed' toNode='Y' toField='set_fraction'/>
<ROUTE fromNode='Y' fromField='value_changed' toNode='stand' toField='translation'/></Scene></X3D>";

fn with_keys(keys: &str) -> App {
    let folder = Folder::with("m.x3d", MODEL);
    folder
        .write(
            "scene.toml",
            format!("[[entity]]\nname = 'holder'\nmodel = 'm.x3d'\n{keys}"),
        )
        .load("scene.toml", &[])
}

pub fn player(app: &mut App) -> Mut<'_, AnimationPlayer> {
    let holder = entity_named(app, "holder");
    app.world_mut().get_mut(holder).unwrap()
}

#[track_caller]
pub fn assert_after(app: &mut App, seconds: f32, x: f32, y: f32) {
    app.tick_without_drawing(Duration::from_secs_f32(seconds));
    assert_near(place_of(app, "cube"), [x, y, 0.0], 1e-4);
}

#[test]
fn a_clip_plays_pauses_seeks_and_runs_at_any_speed() {
    let mut app = with_keys("");
    assert_eq!(
        player(&mut app).clips().collect::<Vec<_>>(),
        [("across", 1.0), ("up", 1.0)]
    );
    assert_after(&mut app, 3.0, 0.0, 0.0);
    player(&mut app).play("across").unwrap();
    assert_after(&mut app, 0.25, 1.0, 0.0);
    player(&mut app).play("across").unwrap().pause();
    assert_after(&mut app, 5.0, 1.0, 0.0);
    player(&mut app).resume().set_speed(2.0);
    assert_after(&mut app, 0.25, 3.0, 0.0);
    assert!(!player(&mut app).is_finished());
    assert_after(&mut app, 9.0, 4.0, 0.0);
    assert!(player(&mut app).is_finished());
    player(&mut app).set_speed(-1.0);
    assert_after(&mut app, 0.25, 3.0, 0.0);
    player(&mut app).seek_to(0.1).repeat();
    assert_after(&mut app, 0.6, 2.0, 0.0);
    assert!((player(&mut app).seek_time() - 0.5).abs() < 1e-5);
    player(&mut app).stop();
    assert_after(&mut app, 0.1, 0.0, 0.0);
    assert_says(
        &player(&mut app).play("acros").err().unwrap().to_string(),
        &["`acros`", "`across`"],
    );
}

#[test]
fn a_cross_fade_blends_whole_poses() {
    let mut app = with_keys("animation = 'across'");
    assert_after(&mut app, 0.25, 1.0, 0.0);
    player(&mut app)
        .cross_fade("up", Duration::from_millis(500))
        .unwrap();
    // Half of (2, 0) and half of (0, 0.5).
    assert_after(&mut app, 0.25, 1.0, 0.25);
    assert_after(&mut app, 0.5, 0.0, 1.5);
    assert_eq!(player(&mut app).playing(), Some("up"));
}

#[test]
fn a_scene_file_sets_a_clips_speed_and_start() {
    let mut app = with_keys("animation = 'across'\nanimation_speed = -0.5\nanimation_start = 0.25");
    assert_after(&mut app, 0.0, 1.0, 0.0);
    assert_after(&mut app, 1.0, 3.0, 0.0);
}
