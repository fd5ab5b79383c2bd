//! A frame does not depend on the frames before it.

use super::*;

fn middle(app: &mut App) -> (u32, [u8; 3]) {
    let frame = frame(app, 16, 16);
    (frame.ids()[8 * 16 + 8], rgb(&frame.to_image(), 8, 8))
}

#[test]
fn a_mesh_keeps_its_id_and_its_rank_while_it_is_hidden() {
    let (mut app, red) = engine_with_cube(Vec3::X);
    let green = (Mesh::from(Shape::CUBE), Material::from_color(Vec3::Y));
    let green = spawn(&mut app, green);
    edit(&mut app, red).insert(Hidden);
    assert_eq!(middle(&mut app), (2, GREEN));
    edit(&mut app, red).remove::<Hidden>();
    assert_eq!(middle(&mut app), (2, GREEN));
    edit(&mut app, green).insert(Hidden);
    assert_eq!(middle(&mut app), (1, RED));
}

#[test]
fn loading_again_keeps_the_ids_and_the_ranks() {
    let cube = "[[entity]]\nmesh = 'cube'\nmaterial.color = [0, 0, 1]";
    let folder = Folder::with("scene.toml", format!("{STRAIGHT_ON}{cube}"));
    let file = SceneFile::new(folder.path("scene.toml")).set("render.shading=unlit");
    let mut app = engine();
    spawn(&mut app, Mesh::from(Shape::CUBE));
    for _ in 0..2 {
        app.load_scene(file.clone()).unwrap();
        assert_eq!(middle(&mut app), (2, BLUE));
    }
    spawn(&mut app, Mesh::from(Shape::CUBE));
    for _ in 0..2 {
        app.load_scene(file.clone()).unwrap();
        assert_eq!(middle(&mut app), (3, WHITE));
    }
}

/// A small box within 10 m, and a larger one beyond.
const DETAIL: &str = "<Scene><LOD range='10'><Shape><Box size='1 1 1'/></Shape>\
                      <Shape><Box size='9 9 9'/></Shape></LOD></Scene>";

#[test]
fn a_level_of_detail_has_the_same_id_in_a_range_and_alone() {
    let scene = "[[entity]]\nmodel = 'a.x3d'\n[[entity]]\ncamera.fov = 60\ntour = { seconds = 2, stops = [\
                 { position = [0, 0, 3], look_at = [0, 0, 0] }, { position = [0, 0, 20], look_at = [0, 0, 0] },\
                 { position = [0, 0, 3], look_at = [0, 0, 0] }] }";
    let folder = Folder::with("scene.toml", scene);
    let render = "render scene.toml --size 16x16";
    folder.write("a.x3d", DETAIL);
    folder.run(&format!(
        "{render} --frames 0..3 --fps 1 --ids {{frame}}.npy"
    ));
    for time in 0..3 {
        folder.run(&format!("{render} --time {time} --ids alone.npy"));
        assert!(folder.read("alone.npy") == folder.read(&format!("{time}.npy")));
    }
    assert!(folder.read("0.npy") != folder.read("1.npy"));
}

#[test]
fn a_level_of_detail_is_chosen_from_where_the_camera_is_framed() {
    let scene =
        "[[entity]]\nmodel = 'a.x3d'\n[[entity]]\nmesh = { shape = 'plane', size = [20, 20] }";
    let folder = Folder::with("scene.toml", scene);
    let mut app = folder.write("a.x3d", DETAIL).load("scene.toml", &[]);
    assert!(frame(&mut app, 32, 32) == frame(&mut app, 32, 32));
}

#[test]
fn a_moving_scene_is_framed_alike_whichever_moment_comes_first() {
    let scene = "[[entity]]\nmesh = { shape = 'cube', size = [9, 1, 1] }\nspin = [0, 0, 90]\n";
    for camera in ["", "[[entity]]\ncamera.preset = 'front'"] {
        let folder = Folder::with("scene.toml", format!("{scene}{camera}"));
        let last_of = |moments: &[f64]| {
            let mut app = folder.load("scene.toml", &[]);
            let mut last = None;
            for &seconds in moments {
                last = Some(frame(
                    app.insert_resource(SceneTime::held_at(seconds)),
                    48,
                    32,
                ));
            }
            last
        };
        assert!(last_of(&[1.0]) == last_of(&[0.0, 0.5, 1.0]));
    }
}

#[test]
fn shadows_are_as_fine_as_the_scene_is_now() {
    let last_of = |distances: &[f32]| {
        let mut app = engine();
        let looking_down = Transform::from_xyz(0.0, 0.3, 0.1).looking_at(Vec3::ZERO, Vec3::Y);
        spawn(&mut app, (Camera::default(), looking_down));
        let mut sun = Light::new(LightKind::Directional, 1.0);
        sun.shadows = true;
        let slanting = Transform::from_xyz(1.0, 1.0, 0.0).looking_at(Vec3::ZERO, Vec3::Y);
        spawn(&mut app, (sun, slanting));
        spawn(&mut app, Mesh::from(Shape::Plane { size: Vec2::ONE }));
        let small = Transform::from_scale(Vec3::splat(0.1));
        spawn(&mut app, (Mesh::from(Shape::CUBE), small));
        let far = spawn(&mut app, Mesh::from(Shape::CUBE));
        let mut last = None;
        for &distance in distances {
            edit(&mut app, far).insert(Transform::from_xyz(0.0, -distance, 0.0));
            last = Some(frame(&mut app, 96, 96));
        }
        last
    };
    assert!(last_of(&[100.0, 1.0]) == last_of(&[1.0]));
}

#[test]
fn of_two_equal_cameras_the_older_is_active() {
    let mut app = engine();
    spawn(&mut app, Mesh::from(Shape::CUBE));
    // Bevy gives the indices of despawned entities out again, in an order of its own.
    let gone: Vec<Entity> = (0..1000).map(|_| spawn(&mut app, ())).collect();
    for entity in gone {
        edit(&mut app, entity).despawn();
    }
    for z in [5.0, -5.0, -5.0] {
        spawn(
            &mut app,
            (Camera::default(), Transform::from_xyz(0.0, 0.0, z)),
        );
    }
    assert_eq!(middle(&mut app).0, 1);
}
