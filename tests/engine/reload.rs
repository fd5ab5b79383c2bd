//! Editing a scene while it runs.

use crate::support::*;
use veduta::prelude::*;

fn square(color: &str, x: i32) -> String {
    format!(
        "[[entity]]\n{SQUARE}\nmaterial = {{ shading = 'unlit', {color} }}\ntransform.position = [{x}, 0, 0]\n"
    )
}

fn watch(folder: &Folder) -> App {
    let mut app = App::new();
    app.load_scene(SceneFile::new(folder.path("scene.toml")).watched())
        .unwrap();
    app
}

#[track_caller]
fn await_halves(app: &mut App, halves: [[u8; 3]; 2]) {
    eventually(|| quarters(&app.render_image(8, 8).unwrap())[..2] == halves);
}

#[test]
fn every_way_of_saving_shows_and_equals_a_fresh_start() {
    let scene = |color: &str| {
        format!(
            "include = ['props/*.toml']\n{STRAIGHT_ON}{}",
            square(color, -1)
        )
    };
    let folder = Folder::with("scene.toml", scene("color = [1, 0, 0]"));
    let mut app = watch(folder.write("props/readme.txt", ""));
    await_halves(&mut app, [RED, BLACK]);

    folder.write("scene.toml", scene("color = [0, 1, 0]"));
    await_halves(&mut app, [GREEN, BLACK]);
    std::fs::rename(
        folder
            .write("swap", scene("color = [0, 0, 1]"))
            .path("swap"),
        folder.path("scene.toml"),
    )
    .unwrap();
    await_halves(&mut app, [BLUE, BLACK]);
    folder
        .paint("props/t.png", 1, 1, |_, _| RED)
        .write("props/new.toml", square("texture = 't.png'", 1));
    await_halves(&mut app, [BLUE, RED]);
    folder.paint("props/t.png", 2, 2, |_, _| WHITE);
    await_halves(&mut app, [BLUE, WHITE]);

    let mut fresh = folder.load("scene.toml", &[]);
    assert!(fresh.render_image(32, 32).unwrap() == app.render_image(32, 32).unwrap());
    let placed = |app: &mut App| {
        app.world_mut()
            .query::<&Transform>()
            .iter(app.world())
            .count()
    };
    assert_eq!(placed(&mut app), placed(&mut fresh));
}

#[test]
fn a_broken_save_keeps_the_last_good_scene_until_it_is_mended() {
    let scene = |color: &str| format!("{STRAIGHT_ON}{}", square(color, -1));
    let folder = Folder::with("scene.toml", scene("color = [1, 0, 0]"));
    let mut app = watch(&folder);
    folder.write("scene.toml", scene("colour = [0, 1, 0]"));
    eventually(|| {
        assert_eq!(quarters(&app.render_image(8, 8).unwrap())[0], RED);
        let mut notices = app.world_mut().resource_mut::<Messages<Notice>>();
        notices
            .drain()
            .any(|notice| matches!(notice, Notice::Warning(text) if text.contains("`color`")))
    });
    folder.write("scene.toml", scene("color = [0, 1, 0]"));
    await_halves(&mut app, [GREEN, BLACK]);
}

#[test]
fn a_texture_reloads_in_every_model_that_inlines_its_shape() {
    let shape = "<Shape><Appearance><ImageTexture url='t.png'/></Appearance><Box/></Shape>";
    let folder = Folder::with("box.x3d", format!("<Scene>{shape}</Scene>"));
    let mut scene = STRAIGHT_ON.to_owned();
    for (model, x) in [("left.x3d", -1), ("right.x3d", 1)] {
        folder.write(model, "<Scene><Inline url='box.x3d'/></Scene>");
        scene += &format!("[[entity]]\nmodel = '{model}'\ntransform.position = [{x}, 0, 0]\n");
    }
    folder.paint("t.png", 1, 1, |_, _| RED);
    let mut app = watch(folder.write("scene.toml", scene));
    await_halves(&mut app, [RED, RED]);
    folder.paint("t.png", 2, 2, |_, _| GREEN);
    await_halves(&mut app, [GREEN, GREEN]);
}
