//! What a game needs of the library, and the example that is one.

mod animation;
mod drawing;
mod extending;
mod input;
mod models;
mod people;
mod questions;

use crate::support::*;
use std::time::Duration;
use veduta::prelude::*;

const STEP: Duration = Duration::from_nanos(16_666_667);

/// A walker at the origin, on a wide floor.
const FIELD: &str = "[[entity]]\nmesh = { shape = 'plane', size = 100 }\n\
                     [[entity]]\nname = 'you'\ntransform.position = [0, 1.7, 0]\ncamera = {}\nwalker = {}\n";

fn load(scene: &str) -> App {
    Folder::with("scene.toml", scene).load("scene.toml", &[])
}

fn run(app: &mut App, steps: u32) {
    for _ in 0..steps {
        app.tick_without_drawing(STEP);
    }
}

fn place_of(app: &mut App, name: &str) -> Vec3 {
    let entity = entity_named(app, name);
    app.world()
        .get::<GlobalTransform>(entity)
        .unwrap()
        .translation()
}

fn warnings(app: &mut App) -> String {
    let mut notices = app.world_mut().resource_mut::<Messages<Notice>>();
    notices
        .drain()
        .map(|notice| format!("{notice:?}"))
        .collect()
}

#[test]
#[cfg(feature = "window")]
fn the_game_is_won_by_its_replay() {
    let output = succeed(
        example("game")
            .arg("--replay")
            .arg(project("tests/engine/games/win.toml")),
    );
    let said = String::from_utf8(output.stdout).unwrap();
    assert_says(
        &said,
        &[
            "It is locked",
            "3 to go",
            "The last lamp",
            "The key turns",
            "You won in 1:37",
        ],
    );
    assert!(
        std::fs::read_to_string(project("examples/game.rs"))
            .unwrap()
            .lines()
            .count()
            < 400
    );
}

#[test]
fn the_games_scene_passes_a_check_that_is_told_its_keys() {
    let check = |flags: &[&str]| {
        Folder::new()
            .command("check --strict")
            .arg(project("examples/game.toml"))
            .args(flags)
            .output()
            .unwrap()
    };
    assert_says(
        &String::from_utf8(check(&[]).stderr).unwrap(),
        &["`usable`"],
    );
    assert!(check(&["--keys", "other,usable"]).status.success());
    let schema = Folder::new().run("schema --keys usable").stdout;
    assert_says(&String::from_utf8(schema).unwrap(), &["\"usable\""]);
}

#[test]
fn a_new_folder_tells_editors_of_the_schema_and_keeps_their_settings() {
    let folder = Folder::with("a/.vscode/extensions.json", "mine");
    folder.run("new a");
    let settings: toml::Table = String::from_utf8(folder.read("a/.taplo.toml"))
        .unwrap()
        .parse()
        .unwrap();
    assert!(
        folder
            .path("a")
            .join(settings["rule"][0]["schema"]["path"].as_str().unwrap())
            .exists()
    );
    assert_eq!(folder.read("a/.vscode/extensions.json"), b"mine");
}
