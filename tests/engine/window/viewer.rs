//! A model in the window, handled with the mouse.

use super::desktop::Desktop;
use super::{SCENE, camera};
use crate::gltf::Model;
use crate::studio::BAR;
use crate::support::*;
use veduta::prelude::*;

fn is_red([red, green, _]: [u8; 3]) -> bool {
    red > green.saturating_add(60)
}

#[test]
fn a_drag_orbits_the_wheel_zooms_to_the_pointer_and_home_goes_back() {
    let desktop = Desktop::new("");
    let program = desktop.start(
        &mut desktop
            .folder
            .write("m.obj", BAR)
            .command("m.obj --size 400x300"),
    );
    let center = Vec3::new(2.0, 0.5, 0.5);
    let start = camera(&desktop, &program);
    // A gesture and a key may fall in one tick, and the key then prints the view before it.
    let after = |gesture: &str| {
        let before = camera(&desktop, &program).position;
        desktop.xdotool(gesture);
        eventually(|| camera(&desktop, &program).position != before);
        camera(&desktop, &program);
        camera(&desktop, &program)
    };

    let orbited = after("mousemove 200 150 mousedown 1 mousemove 140 150 mouseup 1");
    assert!((orbited.position.distance(center) - start.position.distance(center)).abs() < 0.01);
    assert!((orbited.rotation.y - start.rotation.y - 44.0).abs() < 0.5);
    eventually(|| is_red(desktop.pixel(200, 150)));

    assert_near(after("key Home").position, start.position.into(), 1e-3);
    for pan in [
        "mousedown 2 mousemove 260 150 mouseup 2",
        "keydown Shift_L mousedown 1 mousemove 260 150 mouseup 1 keyup Shift_L",
    ] {
        let panned = after(&format!("mousemove 200 150 {pan}"));
        assert_near(panned.rotation, start.rotation.into(), 1e-3);
        assert!(panned.position.x < start.position.x - 0.3);
        after("key Home");
    }

    // The red end under the pointer stays under it, and grows over what was backdrop.
    assert!(!is_red(desktop.pixel(70, 40)));
    desktop.xdotool("mousemove 70 135 click --repeat 10 --delay 5 4");
    eventually(|| is_red(desktop.pixel(70, 40)));
    assert!(is_red(desktop.pixel(70, 135)));

    after("key Home");
    // On a busy machine, a slow frame between two clicks makes them single ones.
    eventually(|| {
        desktop.xdotool("mousemove 70 135 click --repeat 2 --delay 20 1");
        camera(&desktop, &program);
        camera(&desktop, &program).position.x < start.position.x - 1.0
    });
    let centred = camera(&desktop, &program);
    let walked = after("key w");
    assert!(walked.position.z < centred.position.z);

    after("key Home");
    desktop.xdotool("mousemove 5 5 click --repeat 12 --delay 5 4");
    program.await_line("out of sight: Home frames it");
}

#[test]
fn keys_change_the_variant_and_play_the_clip_but_not_with_ctrl() {
    let desktop = Desktop::new("");
    desktop.folder.write("m.gltf", Model::with_choices().text());
    let program = desktop.start(&mut desktop.folder.command("m.gltf --size 400x300"));
    desktop.xdotool("key ctrl+r key alt+r key r");
    assert_eq!(
        program.await_line("rasterizer"),
        "rasterizer = \"barycentric\""
    );
    desktop.xdotool("key b");
    assert_eq!(program.await_line(""), "showing variant moss (1 of 2)");
    eventually(|| desktop.pixel(200, 120)[1] > 200);

    desktop.folder.write("m.gltf", Model::skinned().text());
    assert_says(&program.await_line("error"), &["no variant `moss`"]);
    drop(program);

    let program = desktop.start(&mut desktop.folder.command("m.gltf --size 400x300"));
    desktop.xdotool("key p");
    program.await_line("paused at");
    desktop.xdotool("key bracketright");
    program.await_line("clip 0 (1 of 1)");
    desktop.xdotool("key period");
    program.await_line("paused at 0.03 s");
    desktop.xdotool("key p");
    program.await_line("playing");
}

#[test]
fn a_preset_says_that_it_cannot_move_and_pans_and_the_hint_goes() {
    let desktop = Desktop::new(&SCENE.replace("size = 1000", "size = 2"));
    let program = desktop.open("--size 400x300 --camera top");
    eventually(|| desktop.pixel(200, 150) == RED && desktop.pixel(200, 289) != BLUE);
    eventually(|| desktop.pixel(200, 289) == BLUE);
    desktop.xdotool("key w");
    program.await_line("cannot move");
    assert_eq!(desktop.pixel(380, 150), BLUE);
    desktop.xdotool("mousemove 100 100 mousedown 1 mousemove 200 100 mouseup 1");
    eventually(|| desktop.pixel(380, 150) == RED && desktop.pixel(150, 150) == BLUE);
    desktop.xdotool("click --repeat 6 --delay 5 5");
    eventually(|| desktop.pixel(380, 150) == BLUE);
}
