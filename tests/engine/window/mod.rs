//! A real window under Xvfb, with real key presses and a mocked gamepad.

mod desktop;
mod viewer;

use crate::support::*;
use desktop::{Desktop, Pose, Program};
use std::io::Write;
use std::process::Command;
use veduta::prelude::*;

const SCENE: &str = r#"
[render]
background = [0, 0, 1]

[[entity]]
mesh = { shape = "plane", size = 1000 }
material = { shading = "unlit", color = [1, 0, 0] }

[[entity]]
transform.position = [0, 1.7, 0]
camera = {}
walker = {}
"#;

fn camera(desktop: &Desktop, program: &Program) -> Pose {
    desktop.xdotool("key F2");
    program.await_camera()
}

/// Where the camera comes to rest.
fn resting(desktop: &Desktop, program: &Program) -> Vec3 {
    let mut places = Vec::new();
    eventually(|| {
        places.push(camera(desktop, program).position);
        places
            .last_chunk::<5>()
            .is_some_and(|last| last.iter().all(|place| *place == last[0]))
    });
    places[places.len() - 1]
}

#[test]
fn keys_and_mouse_move_the_walker_and_the_recording_replays_exactly() {
    let desktop = Desktop::new(SCENE);
    desktop
        .folder
        .write("veduta/controls.toml", "[bindings]\nquit = ['F10']");
    let program = desktop.open("--size 320x200 --record walk.toml --json");
    desktop.xdotool("keydown w");
    eventually(|| camera(&desktop, &program).position.z < -1.0);
    desktop.xdotool("keyup w mousemove 100 100 click 1");
    eventually(|| {
        desktop.xdotool("mousemove_relative 40 0");
        camera(&desktop, &program).rotation.y < -10.0
    });
    desktop.xdotool("key Escape keydown Left");
    eventually(|| camera(&desktop, &program).position.x < -1.0);
    desktop.xdotool("keyup Left");
    resting(&desktop, &program);
    desktop.xdotool("key F12");
    program.await_line("saved veduta-001.png");
    desktop.xdotool("key F10");
    let live = program.report();

    let headless = desktop
        .folder
        .json("render scene.toml --size 320x200 --replay walk.toml -o end.png");
    assert_eq!(live["camera"], headless["camera"]);
    assert!(desktop.folder.open("end.png") == desktop.folder.open("veduta-001.png"));
    assert_eq!(
        desktop.run("--size 64x64 --replay walk.toml")["camera"],
        live["camera"]
    );
}

#[test]
fn losing_focus_releases_the_keys_and_a_reload_keeps_the_walker() {
    let desktop = Desktop::new(SCENE);
    let program = desktop.open("--size 320x200");
    desktop.xdotool("keydown s");
    eventually(|| camera(&desktop, &program).position.z > 1.0);
    // The key comes up where the window cannot hear it.
    let root = desktop.xdotool("search --maxdepth 0 --name ^");
    desktop.xdotool(&format!(
        "mousemove 900 600 windowfocus --sync {} keyup s",
        root.trim()
    ));
    desktop.xdotool("search --name Veduta windowfocus --sync");
    let place = resting(&desktop, &program);

    desktop
        .folder
        .write("scene.toml", SCENE.replace("[1, 0, 0]", "[0, 1, 0]"));
    eventually(|| desktop.pixel(160, 190) == GREEN);
    assert_eq!(camera(&desktop, &program).position, place);
    desktop
        .folder
        .write("scene.toml", SCENE.replace("camera", "camrea"));
    program.await_line("camrea");
    eventually(|| desktop.pixel(14, 184) != GREEN);
}

#[test]
fn both_presenters_show_the_picture_and_follow_a_resize() {
    for presenter in ["softbuffer", "pixels"] {
        let desktop = Desktop::new(SCENE);
        let _program = desktop.open(&format!("--size 320x200 --presenter {presenter}"));
        eventually(|| [desktop.pixel(160, 50), desktop.pixel(160, 150)] == [BLUE, RED]);
        desktop.xdotool(
            "search --name Veduta windowsize 1 1 windowunmap --sync windowmap --sync windowsize 501 401",
        );
        eventually(|| [desktop.pixel(490, 150), desktop.pixel(490, 390)] == [BLUE, RED]);
    }
}

#[test]
fn keys_switch_settings_cameras_and_overlays() {
    let desktop = Desktop::new(SCENE);
    let program = desktop.open("--size 800x600");
    for (key, x) in [("F3", 20), ("F1", 780)] {
        desktop.xdotool(&format!("key {key}"));
        eventually(|| desktop.pixel(x, 20) != BLUE);
        desktop.xdotool(&format!("key {key}"));
        eventually(|| desktop.pixel(x, 20) == BLUE);
    }
    for (input, said) in [
        ("mousemove 400 500 click 3", "pixel (400, 500) is #ff0000"),
        ("key f", "filter = \"nearest\""),
        ("key m", "mipmap = \"none\""),
        ("key k", "perspective_correct = false"),
        ("key r", "rasterizer = \"barycentric\""),
        ("key v", "view = \"wireframe\""),
        ("key equal", "focal length 29 mm"),
        ("key x", "culling is frozen"),
        ("key Tab", "preset: front"),
    ] {
        desktop.xdotool(input);
        program.await_line(said);
    }
}

#[test]
fn a_still_picture_is_drawn_again_when_a_setting_changes() {
    let desktop = Desktop::new(SCENE);
    let _program = desktop.open("--size 320x200");
    eventually(|| desktop.pixel(5, 130) == RED);
    desktop.xdotool("key v");
    eventually(|| desktop.pixel(5, 130) != RED);
}

#[test]
fn bounced_light_settles_while_frames_go_on_and_again_after_an_edit() {
    let scene = crate::bounce::coloured_room();
    let desktop = Desktop::new(&scene);
    let _program = desktop.open("--size 320x200");
    for scene in [scene.clone(), scene.replace("0.7", "0.3")] {
        let expected = Folder::with("scene.toml", &scene)
            .load("scene.toml", &[])
            .render_image(320, 200)
            .unwrap();
        desktop.folder.write("scene.toml", scene);
        assert_ne!(rgb(&expected, 160, 100), BLACK);
        eventually(|| desktop.pixel(160, 100) == rgb(&expected, 160, 100));
    }
}

#[test]
fn quit_after_closes_the_window_and_reports() {
    let desktop = Desktop::new(SCENE);
    let report = desktop.run("--size 64x48 --quit-after 0.5 --scale 0.5");
    assert!(report["frames"].as_u64().unwrap() > 0, "{report}");
    assert_eq!(report["size"], serde_json::json!([32, 24]));
}

#[test]
fn a_gamepad_moves_the_walker_and_leaves_no_motion_when_unplugged() {
    for plugged_at_start in [true, false] {
        let desktop = Desktop::new(SCENE);
        let mut command = Command::new("umockdev-wrapper");
        command
            .arg("python3")
            .arg(project("tests/engine/window/mock_pad.py"))
            .arg(plugged_at_start.to_string());
        let program = desktop.start(
            command
                .args([VEDUTA, "scene.toml", "--size", "64x64"])
                .current_dir(desktop.folder.path("")),
        );
        let pad = |order: &str| writeln!(program.child.stdin.as_ref().unwrap(), "{order}").unwrap();
        // The same value twice is no event, and a pad that is still being opened may miss the first.
        let mut wobble = [0, 300].into_iter().cycle();
        if !plugged_at_start {
            pad("plug");
        }
        eventually(|| {
            pad(&format!("right_x {}", 30_000 + wobble.next().unwrap()));
            camera(&desktop, &program).rotation.y < -1.0
        });
        pad("right_x 0\nleft_y -5000\nsouth 1");
        eventually(|| camera(&desktop, &program).position.y > 1.8);
        pad("south 0");
        assert_near(resting(&desktop, &program), [0.0, 1.7, 0.0], 1e-3); // The stick is within its dead zone.

        pad("left_y -20000");
        eventually(|| camera(&desktop, &program).position.with_y(0.0).length() > 0.5);
        pad("unplug");
        resting(&desktop, &program);
    }
}

#[test]
fn the_cube_example_spins_in_a_window() {
    let desktop = Desktop::new("");
    let _program = desktop.start(&mut example("cube"));
    let mut seen = std::collections::BTreeSet::new();
    eventually(|| {
        seen.insert(desktop.pixel(640, 360));
        seen.len() > 3
    });
}

#[test]
fn the_game_example_shows_its_crosshair() {
    let desktop = Desktop::new("");
    let _program = desktop.start(example("game").env("TMPDIR", desktop.folder.path("")));
    eventually(|| desktop.pixel(640, 360) == WHITE);
    assert!(desktop.pixel(643, 360).iter().all(|&level| level < 90));
}
