//! Replays that walk through small scenes. The walker starts at the origin, facing −Z.

use crate::support::*;
use veduta::prelude::*;

const FLOOR: &str = "[[entity]]\nmesh = { shape = 'plane', size = 400 }\n";

fn block(min: [f32; 3], max: [f32; 3]) -> String {
    let (min, max) = (Vec3::from(min), Vec3::from(max));
    format!(
        "[[entity]]\nmesh = 'cube'\ntransform = {{ position = {}, scale = {} }}\n",
        (min + max) / 2.0,
        max - min
    )
}

fn step(seconds: f32, hold: &str) -> String {
    format!(
        "[[step]]\nseconds = {seconds}\nhold = {:?}\n",
        hold.split_whitespace().collect::<Vec<_>>()
    )
}

fn course(world: &str, walker: &str, replay: &str) -> Folder {
    let you = format!(
        "[[entity]]\ntransform.position = [0, 1.7, 0]\ncamera = {{}}\nwalker = {{ {walker} }}\n"
    );
    let folder = Folder::with("scene.toml", you + world);
    folder.write("replay.toml", replay);
    folder
}

fn end_of(folder: &Folder, arguments: &str) -> Vec3 {
    vector(
        &folder.json(&format!(
            "render {arguments} --replay replay.toml --size 32x32 -o end.png"
        ))["camera"]["position"],
    )
}

fn walk(world: &str, replay: &str) -> Vec3 {
    end_of(&course(world, "", replay), "scene.toml")
}

#[test]
fn it_walks_at_its_speed_runs_at_twice_that_and_is_no_faster_diagonally() {
    assert_near(walk(FLOOR, &step(2.0, "forward")), [0.0, 1.7, -6.0], 0.1);
    assert_near(walk(FLOOR, &step(2.0, "back run")), [0.0, 1.7, 12.0], 0.25);
    assert_near(
        walk(FLOOR, &step(2.0, "forward right")),
        [4.24, 1.7, -4.24],
        0.1,
    );
    assert_near(
        walk(
            FLOOR,
            &format!(
                "[[step]]\nseconds = 1\nturn = [90, 0]\n{}",
                step(1.0, "forward")
            ),
        ),
        [-3.0, 1.7, 0.0],
        0.1,
    );
}

#[test]
fn it_falls_to_the_floor_and_jumps_from_it() {
    assert_near(
        walk(
            &block([-5.0, -31.0, -5.0], [5.0, -30.0, 5.0]),
            &step(4.0, ""),
        ),
        [0.0, -28.3, 0.0],
        0.01,
    );
    let leap = step(0.2, "") + &step(0.1, "jump");
    assert_near(
        walk(FLOOR, &(leap.clone() + &step(0.25, ""))),
        [0.0, 2.6, 0.0],
        0.1,
    );
    assert_near(walk(FLOOR, &(leap + &step(1.5, ""))), [0.0, 1.7, 0.0], 0.01);
}

#[test]
fn a_wall_with_no_thickness_stops_it_at_any_speed_from_either_side() {
    for turn in [90, -90] {
        let wall = format!(
            "{FLOOR}{FLOOR}transform = {{ position = [0, 0, -20], rotation = [{turn}, 0, 0] }}"
        );
        let folder = course(&wall, "speed = 500", &step(1.0, "forward run"));
        assert_near(end_of(&folder, "scene.toml"), [0.0, 1.7, -19.7], 0.01);
    }
}

#[test]
fn it_slides_along_a_wall_and_backs_out_of_a_corner() {
    let walls = format!(
        "{FLOOR}{}{}",
        block([-9.0, 0.0, -2.0], [9.0, 3.0, -1.0]),
        block([6.0, 0.0, -2.0], [7.0, 3.0, 9.0])
    );
    assert_near(
        walk(&walls, &step(2.0, "forward right")),
        [4.2, 1.7, -0.7],
        0.1,
    );
    assert_near(
        walk(&walls, &(step(5.0, "forward right") + &step(1.0, "back"))),
        [5.7, 1.7, 2.2],
        0.15,
    );
}

#[test]
fn it_climbs_stairs_and_comes_down_again() {
    let stairs: String = (0..10)
        .map(|i| {
            block(
                [-2.0, 0.0, -20.0],
                [2.0, 0.2 * (i + 1) as f32, -1.0 - 0.28 * i as f32],
            )
        })
        .collect();
    let (world, up) = (
        format!("{FLOOR}{stairs}"),
        step(2.0, "forward") + &step(1.0, ""),
    );
    assert_near(walk(&world, &up), [0.0, 3.7, -6.0], 0.1);
    assert_near(
        walk(&world, &(up + &step(2.0, "back") + &step(1.0, ""))),
        [0.0, 1.7, 0.0],
        0.1,
    );
}

#[test]
fn a_ledge_above_the_step_height_needs_a_jump() {
    let ledge = |height: f32| format!("{FLOOR}{}", block([-2.0, 0.0, -20.0], [2.0, height, -1.0]));
    assert_near(
        walk(&ledge(0.35), &step(2.0, "forward")),
        [0.0, 2.05, -6.0],
        0.1,
    );
    assert_near(
        walk(&ledge(0.4), &step(2.0, "forward")),
        [0.0, 1.7, -0.7],
        0.01,
    );
    let over = walk(
        &ledge(0.8),
        &(step(1.0, "forward") + &step(0.1, "forward jump") + &step(2.0, "forward")),
    );
    assert!((over.y - 2.5).abs() < 0.01 && over.z < -4.0, "{over}");
}

#[test]
fn it_climbs_a_gentle_slope_but_not_a_steep_one() {
    let slope = |angle: i32| {
        format!("{FLOOR}{FLOOR}transform = {{ position = [0, 0, -1], rotation = [{angle}, 0, 0] }}")
    };
    assert!(walk(&slope(30), &step(3.0, "forward")).y > 5.5);
    assert!(walk(&slope(65), &step(3.0, "forward")).y < 2.1);
    let flat_footed = course(&slope(30), "step_height = 0", &step(3.0, "forward"));
    assert!(end_of(&flat_footed, "scene.toml").y > 5.5);
    let resting = |seconds| walk(&slope(30), &(step(1.0, "forward") + &step(seconds, "")));
    assert_eq!(resting(2.0), resting(5.0));
}

#[test]
fn it_passes_through_what_is_not_solid() {
    let curtain = format!(
        "{FLOOR}{}solid = false",
        block([-9.0, 0.0, -2.0], [9.0, 3.0, -1.0])
    );
    assert_near(walk(&curtain, &step(2.0, "forward")), [0.0, 1.7, -6.0], 0.1);
}

#[test]
fn moving_entities_carry_it_and_push_it() {
    let mover = |size: &str, from: &str, to: &str| {
        let stops = [from, to]
            .map(|at| format!("{{ position = [{at}, 0], look_at = [{at}, -1] }}"))
            .join(", ");
        format!(
            "[[entity]]\nmesh = {{ shape = 'cube', size = {size} }}\ntour = {{ seconds = 2, stops = [{stops}] }}\n"
        )
    };
    assert_near(
        walk(&mover("[3, 1, 3]", "0, -0.5", "4, 2.5"), &step(3.0, "")),
        [4.0, 4.7, 0.0],
        0.1,
    );
    assert_near(
        walk(
            &format!("{FLOOR}{}", mover("[1, 4, 9]", "-2, 2", "4, 2")),
            &step(3.0, ""),
        ),
        [4.8, 1.7, 0.0],
        0.02,
    );
    let thin_and_fast = format!("{FLOOR}{}", mover("[0.02, 4, 9]", "-9, 2", "120, 2"));
    assert_near(
        walk(&thin_and_fast, &step(3.0, "")),
        [120.31, 1.7, 0.0],
        0.02,
    );
}

#[test]
fn falling_out_of_the_world_returns_it_to_the_start() {
    let island = block([-1.0, -1.0, -1.0], [1.0, 0.0, 1.0]);
    assert!(walk(&island, &step(1.2, "forward")).y < 0.0);
    assert_near(
        walk(&island, &(step(1.2, "forward") + &step(8.0, ""))),
        [0.0, 1.7, 0.0],
        0.01,
    );
}

#[test]
fn flying_ignores_gravity_and_orbiting_keeps_its_distance() {
    assert_near(
        walk(
            FLOOR,
            &(step(1.0, "jump") + "mode = 'fly'\n" + &step(1.0, "")),
        ),
        [0.0, 4.7, 0.0],
        0.1,
    );
    let folder = Folder::with("scene.toml", "[[entity]]\nmesh = 'cube'");
    let start = end_of(folder.write("replay.toml", step(0.1, "")), "scene.toml");
    let end = end_of(
        folder.write(
            "replay.toml",
            "[[step]]\nseconds = 1\nmode = 'orbit'\nturn = [180, 0]",
        ),
        "scene.toml",
    );
    assert_near(end, [-start.x, start.y, -start.z], 0.02);
}

#[test]
fn a_replay_ends_alike_at_15_and_240_frames_a_second() {
    let world = format!(
        "{FLOOR}{}spin = [0, 40, 0]",
        block([-2.0, 0.0, -4.0], [2.0, 3.0, -3.0])
    );
    let folder = course(
        &world,
        "",
        &(step(1.5, "forward jump") + "turn = [20, -10]\n" + &step(0.5, "left run")),
    );
    let [slow, fast] = [15, 240].map(|fps| {
        let frames = format!("--fps {fps} --frames 0..={}", fps * 2);
        let report = folder.json(&format!(
            "render scene.toml --replay replay.toml --size 16x16 {frames} -o {fps}-{{frame}}.png"
        ));
        (
            report["camera"].clone(),
            folder.read(&format!("{fps}-{}.png", fps * 2)),
        )
    });
    assert_eq!(slow, fast);
    assert_eq!(vector(&slow.0["position"]), end_of(&folder, "scene.toml"));
}

#[test]
fn the_towns_tower_can_be_climbed() {
    let you = "[[entity]]\ntransform.position = [12, 1.7, -12]\ncamera = {}\nwalker = {}";
    let folder = Folder::with(
        "scene.toml",
        format!("include = [{:?}]\n{you}", project("config/town/**/*.toml")),
    );
    let flights: String = (0..11)
        .map(|flight| step(1.8, ["forward", "left", "back", "right"][flight % 4]))
        .collect();
    folder.write(
        "replay.toml",
        step(1.5, "forward") + &step(1.0, "right") + &flights + &step(1.0, ""),
    );
    assert!((end_of(&folder, "scene.toml").y - 20.51).abs() < 0.02);
}
