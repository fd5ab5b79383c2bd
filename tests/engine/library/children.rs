//! A program's own entities under those of a scene that is replaced.

use super::*;

const TABLE: &str = "[[entity]]\nname = 'table'\ntransform.position = [1, 0, 0]\n\
                     children = [{ name = 'top', transform.position = [0, 1, 0] }]\n";

/// Loads a scene, and puts an entity with a child of its own on the table's top.
fn engine_with_vase(file: SceneFile) -> (App, Entity) {
    let mut app = App::new();
    app.load_scene(file).unwrap();
    let top = named(&mut app, "top");
    let vase = spawn(&mut app, (Transform::from_xyz(0.0, 0.0, 1.0), ChildOf(top)));
    let flower = spawn(&mut app, (Transform::IDENTITY, ChildOf(vase)));
    (app, flower)
}

fn position(app: &mut App, entity: Entity) -> Vec3 {
    app.render_image(1, 1).unwrap();
    let transform = app.world().get::<GlobalTransform>(entity);
    transform.expect("it was despawned").translation()
}

#[test]
fn a_child_follows_its_parent_through_a_reload() {
    let folder = Folder::with("scene.toml", TABLE);
    let (mut app, flower) = engine_with_vase(SceneFile::new(folder.path("scene.toml")).watched());
    assert_eq!(position(&mut app, flower), Vec3::ONE);
    let moved = TABLE.replace("[1, 0, 0]", "[5, 0, 0]");
    let another_top = "[[entity]]\nname = 'top'\n";
    folder.write("scene.toml", format!("{another_top}{moved}"));
    eventually(|| position(&mut app, flower) == Vec3::new(5.0, 1.0, 1.0));
}

#[test]
fn a_child_whose_parent_is_gone_stays_where_it_was() {
    let folder = Folder::with("scene.toml", TABLE);
    let (mut app, flower) = engine_with_vase(folder.path("scene.toml").into());
    folder.write("other.toml", "[[entity]]\ntransform.position = [7, 7, 7]");
    for _ in 0..2 {
        app.load_scene(folder.path("other.toml")).unwrap();
        assert_eq!(position(&mut app, flower), Vec3::ONE);
    }
}

#[test]
fn a_parent_without_a_name_is_found_again_only_in_the_same_file() {
    let scene =
        |x: i32| format!("[[entity]]\ntransform.position = [{x}, 0, 0]\nlight.kind = 'point'");
    let folder = Folder::with("scene.toml", scene(1));
    let mut app = folder.load("scene.toml", &[]);
    let mut lights = app.world_mut().query_filtered::<Entity, With<Light>>();
    let light = lights.single(app.world()).unwrap();
    let child = spawn(&mut app, (Transform::IDENTITY, ChildOf(light)));
    for (name, x) in [("scene.toml", 2), ("other.toml", 3)] {
        app.load_scene(folder.write(name, scene(x)).path(name))
            .unwrap();
        assert_eq!(position(&mut app, child), Vec3::X * 2.0);
    }
}

#[test]
fn a_scenes_entity_goes_with_it_wherever_it_has_been_put() {
    let folder = Folder::with("scene.toml", TABLE);
    let mut app = folder.load("scene.toml", &[]);
    let top = named(&mut app, "top");
    let hand = spawn(&mut app, Transform::IDENTITY);
    edit(&mut app, top).insert(ChildOf(hand));
    app.load_scene(folder.path("scene.toml")).unwrap();
    assert!(app.world().get_entity(top).is_err());
    assert!(app.world().get_entity(hand).is_ok());
}
