//! Replays that walk through small scenes. The walker starts at the origin, facing −Z.

mod models;
mod platforms;
mod rates;
mod stairs;

use crate::support::*;
use veduta::prelude::*;

const CUBE: &str = "[[entity]]\nmesh = 'cube'\n";
const FLOOR: &str = "[[entity]]\nmesh = { shape = 'plane', size = 400 }\n";

fn block(min: [f32; 3], max: [f32; 3]) -> String {
    let min = Vec3::from(min);
    let max = Vec3::from(max);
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

fn with_replay(scene: &str, replay: &str) -> Folder {
    let folder = Folder::with("scene.toml", scene);
    folder.write("replay.toml", replay);
    folder
}

fn end_after(scene: &str, replay: &str) -> Vec3 {
    end_of(&with_replay(scene, replay))
}

/// A world with a walker in it. `walker` is what differs from the default.
fn course(world: &str, walker: &str, replay: &str) -> Folder {
    let you = format!(
        "[[entity]]\ntransform.position = [0, 1.7, 0]\ncamera = {{}}\nwalker = {{ {walker} }}\n"
    );
    with_replay(&(you + world), replay)
}

/// The camera's position and direction when the replay ends.
fn last_camera(folder: &Folder) -> serde_json::Value {
    let mut report = folder.json("render scene.toml --replay replay.toml --size 32x32 -o end.png");
    report["camera"].take()
}

fn end_of(folder: &Folder) -> Vec3 {
    vector(&last_camera(folder)["position"])
}

/// A box that goes from one (x, y) to another in two seconds.
fn mover(size: &str, from: &str, to: &str) -> String {
    let stops = [from, to]
        .map(|at| format!("{{ position = [{at}, 0], look_at = [{at}, -1] }}"))
        .join(", ");
    let mesh = format!("mesh = {{ shape = 'cube', size = {size} }}");
    format!("[[entity]]\n{mesh}\ntour = {{ seconds = 2, stops = [{stops}] }}\n")
}

fn walk(world: &str, replay: &str) -> Vec3 {
    end_of(&course(world, "", replay))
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
        assert_near(end_of(&folder), [0.0, 1.7, -19.7], 0.01);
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
    let world = format!("{FLOOR}{stairs}");
    let up = step(2.0, "forward") + &step(1.0, "");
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
    assert!(end_of(&flat_footed).y > 5.5);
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
fn a_turntable_turns_its_rider() {
    let turntable = block([-3.0, -1.0, -3.0], [3.0, 0.0, 3.0]) + "spin = [0, 90, 0]";
    let camera = last_camera(&course(&turntable, "", &step(1.0, "")));
    assert_near(vector(&camera["forward"]), [-1.0, 0.0, 0.0], 0.1);
}

#[test]
fn a_fast_vehicles_wall_and_floor_do_not_both_move_its_rider() {
    let floor = mover("[9, 1, 9]", "0, -0.5", "24, -0.5");
    let back_wall = mover("[0.02, 4, 9]", "-0.31, 2", "23.69, 2");
    assert_near(
        walk(&(floor + &back_wall), &step(1.0, "")),
        [12.0, 1.7, 0.0],
        0.06,
    );
}

#[test]
fn the_view_glides_up_a_step() {
    let ledge = format!("{FLOOR}{}", block([-2.0, 0.0, -20.0], [2.0, 0.3, -1.0]));
    let just_after = walk(&ledge, &step(0.3, "forward"));
    assert!((1.72..1.95).contains(&just_after.y), "{just_after}");
}

#[test]
fn it_keeps_its_footing_down_a_step_and_so_can_jump_at_once() {
    let upper = block([-2.0, -1.0, -1.0], [2.0, 0.0, 1.0]);
    let lower = block([-2.0, -1.0, -20.0], [2.0, -0.3, -1.0]);
    let replay = step(0.5, "forward") + &step(0.05, "jump") + &step(0.3, "");
    let end = walk(&(upper + &lower), &replay);
    assert!(end.y > 2.1, "{end}");
}

#[test]
fn it_cannot_jump_from_the_air() {
    assert!(walk(FLOOR, &step(2.0, "jump")).y < 2.7);
}

#[test]
fn a_ceilings_edge_ends_a_jump_without_throwing_it_aside() {
    let ceiling = format!("{FLOOR}{}", block([-5.0, 2.0, -5.0], [5.0, 3.0, -0.05]));
    let end = walk(
        &ceiling,
        &(step(0.2, "") + &step(0.05, "jump") + &step(1.0, "")),
    );
    assert_near(end, [0.0, 1.7, 0.0], 0.01);
}

#[test]
fn a_beam_stops_it_only_below_the_top_of_its_head() {
    let past_beam_at = |height: f32| {
        let beam = block([-5.0, height, -2.0], [5.0, height + 0.1, -1.0]);
        walk(&format!("{FLOOR}{beam}"), &step(2.0, "forward"))
    };
    assert_near(past_beam_at(1.75), [0.0, 1.7, -0.7], 0.01);
    assert_near(past_beam_at(1.85), [0.0, 1.7, -6.0], 0.1);
}

#[test]
fn it_walks_out_of_a_gap_that_is_too_narrow_for_it() {
    let left = block([-5.0, 0.0, -1.0], [-0.2, 3.0, 1.0]);
    let right = block([0.2, 0.0, -1.0], [5.0, 3.0, 1.0]);
    let end = walk(&format!("{FLOOR}{left}{right}"), &step(2.0, "forward"));
    assert!(end.z < -5.0, "{end}");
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
    let start = end_after(CUBE, &step(0.1, ""));
    let half_turn = step(1.0, "") + "mode = 'orbit'\nturn = [180, 0]";
    assert_near(
        end_after(CUBE, &half_turn),
        [-start.x, start.y, -start.z],
        0.02,
    );
}

#[test]
fn moving_forward_in_an_orbit_halves_its_radius_in_two_thirds_of_a_second() {
    let start = end_after(CUBE, &step(0.1, ""));
    let end = end_after(CUBE, &(step(2.0 / 3.0, "forward") + "mode = 'orbit'"));
    assert_near(end, (start / 2.0).into(), 0.01);
}

#[test]
fn a_framed_scene_is_flown_through_at_a_speed_that_suits_its_size() {
    let scene = format!("{CUBE}transform.scale = 1000");
    let flown = end_after(&scene, &step(1.0, "back")) - end_after(&scene, &step(1.0, ""));
    let radius = 500.0 * 3f32.sqrt();
    assert!((flown.length() - radius / 2.0).abs() < 1.0, "{flown}");
}

#[test]
fn moving_takes_a_camera_off_its_tour() {
    let scene = "
        [[entity]]
        camera = {}
        tour.seconds = 100
        tour.stops = [
            { position = [0, 0, 0], look_at = [0, 0, -1] },
            { position = [0, 100, 0], look_at = [0, 100, -1] },
        ]
    ";
    assert_near(end_after(scene, &step(3.0, "")), [0.0, 3.0, 0.0], 0.05);
    let replay = step(1.0, "") + &step(1.0, "right") + &step(1.0, "");
    assert_near(end_after(scene, &replay), [3.0, 1.0, 0.0], 0.05);
}

#[test]
fn a_camera_with_a_parent_moves_in_the_world() {
    let scene = "
        [[entity]]
        transform = { position = [10, 0, 0], rotation = [0, 90, 0] }
        children = [{ camera = {} }]
    ";
    assert_near(
        end_after(scene, &step(1.0, "forward")),
        [7.0, 0.0, 0.0],
        0.01,
    );
}

#[test]
fn a_turn_that_takes_no_time_still_happens_and_stops_short_of_the_zenith() {
    let folder = course(FLOOR, "", &(step(0.0, "") + "turn = [90, 200]"));
    let forward = vector(&last_camera(&folder)["forward"]);
    assert_near(forward, [-0.00175, 1.0, 0.0], 1e-4);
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
        let frames = format!(
            "--fps {fps} --frames 0..={} -o {fps}-{{frame}}.png",
            fps * 2
        );
        folder.json(&format!(
            "render scene.toml --replay replay.toml --size 16x16 {frames}"
        ))
    });
    assert_eq!(slow["camera"], fast["camera"]);
    assert_eq!(folder.read("15-30.png"), folder.read("240-480.png"));
    assert_eq!(vector(&slow["camera"]["position"]), end_of(&folder));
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
    assert!((end_of(&folder).y - 20.51).abs() < 0.02);
}
