//! Devices, actions and replays.

use super::*;
use veduta::bevy_input::mouse::MouseMotion;
use veduta::raster::DebugView;
use veduta::{Recorder, Replay};

fn actions(app: &App) -> Actions {
    *app.world().resource::<Actions>()
}

fn with_file(controls: Controls, file: &str) -> Controls {
    controls
        .overridden_by(Folder::with("keys.toml", file).path("keys.toml"))
        .unwrap()
}

fn tap(app: &mut App, button: impl Into<veduta::Button> + Copy) -> Actions {
    app.press(button)
        .release(button)
        .tick_without_drawing(Duration::ZERO);
    actions(app)
}

/// Where the walker was at each press of "use" that a fixed step saw.
#[derive(Resource, Default, Debug, PartialEq, Clone)]
struct Uses(Vec<Vec3>);

fn game() -> App {
    fn note(actions: Res<Actions>, you: Single<&Transform, With<Walker>>, mut uses: ResMut<Uses>) {
        if actions.just_pressed("use") {
            uses.0.push(you.translation);
        }
    }
    let mut app = load(FIELD);
    app.insert_resource(Controls::default().bind("use", KeyCode::KeyU))
        .init_resource::<Uses>()
        .add_systems(FixedUpdate, note.after(VedutaSystems::Move));
    app
}

#[test]
fn an_action_of_ones_own_follows_a_key_a_click_and_a_pad() {
    let controls = Controls::default()
        .bind("use", KeyCode::F13)
        .bind("use", MouseButton::Left)
        .bind("use", GamepadButton::West);
    let mut app = App::new();
    app.insert_resource(controls);
    for button in [
        KeyCode::F13.into(),
        MouseButton::Left.into(),
        veduta::Button::Pad(GamepadButton::West),
    ] {
        let mut states = Vec::new();
        for tick in 0..4 {
            match tick {
                0 => app.press(button),
                2 => app.release(button),
                _ => &mut app,
            }
            .tick_without_drawing(Duration::ZERO);
            let now = actions(&app);
            states.push(
                [
                    now.just_pressed("use"),
                    now.held("use"),
                    now.just_released("use"),
                ]
                .map(u8::from),
            );
        }
        assert_eq!(
            states,
            [[1, 1, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]],
            "{button:?}"
        );
    }
    assert!(tap(&mut app, MouseButton::Left).just_pressed(Action::CaptureMouse));
    assert!(!tap(&mut app, GamepadButton::West).just_pressed(Action::Walk));

    app.world_mut()
        .resource_mut::<ButtonInput<KeyCode>>()
        .press(KeyCode::F13);
    app.tick_without_drawing(Duration::ZERO);
    assert!(actions(&app).just_pressed("use"));
}

#[test]
fn a_binding_file_takes_over_both_its_actions_and_its_buttons() {
    let own = Controls::default().bind("use", KeyCode::KeyU);
    let mut app = App::new();
    app.insert_resource(with_file(
        own.clone(),
        "[bindings]\njump = 'w'\nhelp = []\nuse = 'F20'",
    ));
    let w = tap(&mut app, KeyCode::KeyW);
    assert!(w.just_pressed(Action::Jump) && !w.just_pressed(Action::Forward));
    assert!(!tap(&mut app, KeyCode::Space).just_pressed(Action::Jump));
    assert!(!tap(&mut app, KeyCode::F1).just_pressed(Action::Help));
    assert!(!tap(&mut app, KeyCode::KeyU).just_pressed("use"));
    assert!(tap(&mut app, KeyCode::F20).just_pressed("use"));

    let error = own
        .overridden_by(Folder::with("keys.toml", "[bindings]\nuze = 'u'").path("keys.toml"))
        .unwrap_err();
    assert_says(&error.to_string(), &["keys.toml:2", "`use`"]);
}

#[test]
fn debug_keys_can_be_turned_off_and_shortcuts_do_nothing() {
    let view_after = |controls: Controls, modifier: Option<KeyCode>| {
        let mut app = App::new();
        app.insert_resource(controls);
        if let Some(modifier) = modifier {
            app.press(modifier);
        }
        tap(&mut app, KeyCode::KeyV);
        assert!(
            app.world()
                .resource::<ButtonInput<KeyCode>>()
                .just_pressed(KeyCode::KeyV)
        );
        app.world().resource::<RenderSettings>().view
    };
    assert_eq!(view_after(Controls::default(), None), DebugView::Wireframe);
    assert_eq!(
        view_after(Controls::default(), Some(KeyCode::ControlLeft)),
        DebugView::Shaded
    );
    assert_eq!(
        view_after(Controls::default().without_debug_keys(), None),
        DebugView::Shaded
    );
}

#[test]
fn only_a_captured_mouse_turns_and_it_can_be_inverted() {
    let mut app = App::new();
    app.insert_resource(with_file(
        Controls::default(),
        "[mouse]\nsensitivity = 2\ninvert_y = true",
    ))
    .tick(Duration::ZERO);
    for (is_captured, expected) in [(false, Vec2::ZERO), (true, Vec2::new(-6.0, -10.0))] {
        app.world_mut().resource_mut::<Cursor>().is_captured = is_captured;
        app.world_mut().write_message(MouseMotion {
            delta: Vec2::new(3.0, -5.0),
        });
        app.tick_without_drawing(Duration::ZERO);
        assert_eq!(actions(&app).turn(), expected);
    }
}

#[test]
fn each_tap_reaches_exactly_one_step_at_any_frame_rate() {
    for tick in [STEP / 5, STEP, STEP * 4] {
        let mut app = game();
        for _ in 0..3 {
            app.press(KeyCode::KeyU).release(KeyCode::KeyU);
            for _ in 0..12 {
                app.tick_without_drawing(tick);
            }
        }
        assert_eq!(app.world().resource::<Uses>().0.len(), 3, "{tick:?}");
    }
}

#[test]
fn a_tapped_jump_waits_for_the_next_step() {
    let mut app = load(FIELD);
    run(&mut app, 5);
    tap(&mut app, KeyCode::Space);
    app.tick_without_drawing(Duration::ZERO);
    run(&mut app, 20);
    assert!(place_of(&mut app, "you").y > 2.4);
    run(&mut app, 60);
    assert_near(place_of(&mut app, "you"), [0.0, 1.7, 0.0], 1e-3);
}

#[test]
fn a_replay_repeats_actions_cameras_and_settings_at_another_frame_rate() {
    let folder = Folder::new();
    let mut live = game();
    live.insert_resource(Recorder::create(folder.path("r.toml")).unwrap())
        .press(KeyCode::KeyW);
    for key in [
        KeyCode::KeyU,
        KeyCode::KeyV,
        KeyCode::KeyU,
        KeyCode::KeyU,
        KeyCode::KeyV,
        KeyCode::Tab,
    ] {
        live.press(key).release(key);
        for _ in 0..5 {
            live.tick_without_drawing(Duration::from_millis(7));
        }
    }
    live.world_mut()
        .remove_resource::<Recorder>()
        .unwrap()
        .finish()
        .unwrap();

    let mut played = game();
    played.insert_resource(Replay::load(folder.path("r.toml")).unwrap());
    while !played.world().resource::<Replay>().is_finished() {
        played.tick_without_drawing(Duration::from_millis(45));
    }
    let uses = live.world().resource::<Uses>();
    assert!(uses.0.len() == 3 && uses.0[2].z < uses.0[1].z, "{uses:?}");
    assert_eq!(played.world().resource::<Uses>(), uses);
    assert_eq!(
        played.world().resource::<RenderSettings>().view,
        DebugView::Depth
    );
    let [a, b] = [&mut live, &mut played].map(|app| app.ask(|scene| scene.pixel_to_ray(Vec2::ONE)));
    assert_eq!(a, b);

    let said = folder
        .write("scene.toml", FIELD)
        .run("render scene.toml --replay r.toml --size 4x4 -o out.png")
        .stderr;
    assert_says(&String::from_utf8(said).unwrap(), &["no such action"]);
    folder.write("r.toml", "[[step]]\nseconds = 1\npress = ['veiw']");
    assert_says(
        &Replay::load(folder.path("r.toml"))
            .err()
            .unwrap()
            .to_string(),
        &["r.toml:3", "`view`"],
    );
}

#[test]
fn without_steering_the_camera_stays_and_the_movement_is_still_told() {
    let mut app = load(FIELD);
    app.insert_resource(Controls::default().without_steering())
        .press(KeyCode::KeyW)
        .press(KeyCode::KeyA);
    run(&mut app, 30);
    assert_eq!(actions(&app).movement(), Vec2::new(-1.0, 1.0));
    assert_eq!(place_of(&mut app, "you"), Vec3::Y * 1.7);
}

#[test]
fn a_key_counts_by_the_modifiers_that_were_down_with_it_however_slow_the_tick() {
    let mut app = load(FIELD);
    app.insert_resource(
        Controls::default()
            .bind("a", KeyCode::KeyJ)
            .bind("b", KeyCode::KeyL),
    );
    app.press(KeyCode::KeyJ)
        .press(KeyCode::ControlLeft)
        .press(KeyCode::KeyL)
        .release(KeyCode::ControlLeft);
    run(&mut app, 1);
    let actions = app.world().resource::<Actions>();
    assert!(actions.just_pressed("a") && !actions.held("b"));
}
