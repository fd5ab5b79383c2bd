//! Hidden and disabled entities.

use super::*;
use veduta::bevy_ecs::entity_disabling::Disabled;

/// Runs a test of a disabling component, in an engine that shows a red cube.
fn check_disabling<T: Component + Default>() {
    let (mut app, cube) = engine_with_cube(Vec3::X);
    app.world_mut().register_disabling_component::<T>();
    edit(&mut app, cube).insert(T::default());
    assert_eq!(look(&mut app), (0, BLACK));
    edit(&mut app, cube).remove::<T>();
    assert_eq!(look(&mut app), (64, RED));

    // What is changed while it is disabled shows afterwards.
    edit(&mut app, cube).insert(T::default());
    assert_eq!(look(&mut app), (0, BLACK));
    let half = Transform::from_scale(Vec3::splat(0.5));
    edit(&mut app, cube).insert((half, Material::from_color(Vec3::Y)));
    assert_eq!(look(&mut app), (0, BLACK));
    edit(&mut app, cube).remove::<T>();
    assert_eq!(look(&mut app), (16, GREEN));

    // As in Bevy, a disabled parent does not disable its children. It still places them.
    let parent = spawn(&mut app, (half, T::default()));
    edit(&mut app, cube).insert(ChildOf(parent));
    assert_eq!(look(&mut app), (4, GREEN));

    let mut first = Camera::default();
    first.order = -1;
    let facing_away = spawn(&mut app, (first, Transform::from_xyz(0.0, 0.0, -5.0)));
    assert_eq!(look(&mut app), (0, BLACK));
    edit(&mut app, facing_away).insert(T::default());
    assert_eq!(look(&mut app), (4, GREEN));
}

#[test]
fn a_disabled_entity_is_out_of_the_picture_until_it_is_enabled() {
    check_disabling::<Disabled>();
}

#[test]
fn a_sparse_disabling_component_does_the_same() {
    check_disabling::<Asleep>();
}

#[test]
fn a_disabling_component_that_is_registered_late_still_disables_meshes() {
    let (mut app, cube) = engine_with_cube(Vec3::X);
    assert_eq!(look(&mut app), (64, RED));
    app.world_mut().register_disabling_component::<Asleep>();
    edit(&mut app, cube).insert(Asleep);
    assert_eq!(look(&mut app), (0, BLACK));
}

#[test]
fn hiding_a_model_hides_all_that_is_under_it() {
    let scene = format!("{STRAIGHT_ON}[[entity]]\nname = 'root'\nmodel = 'a.obj'");
    let folder = Folder::with("a.obj", "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nf 1 2 3");
    let mut app = folder
        .write("scene.toml", scene)
        .load("scene.toml", &["shading=unlit"]);
    let root = named(&mut app, "root");
    assert_eq!(look(&mut app).0, 256);
    edit(&mut app, root).insert(Hidden);
    assert_eq!(look(&mut app).0, 0);

    // A child is hidden for as long as it is there, and a folder needs no transform to hide it.
    let cube = spawn(&mut app, Mesh::from(Shape::CUBE));
    assert_eq!(look(&mut app).0, 64);
    let group = spawn(&mut app, ChildOf(root));
    edit(&mut app, cube).insert(ChildOf(group));
    assert_eq!(look(&mut app).0, 0);
    edit(&mut app, group).remove::<ChildOf>();
    assert_eq!(look(&mut app).0, 64);
    edit(&mut app, root).remove::<Hidden>();
    assert_eq!(look(&mut app).0, 256);
}

#[test]
fn a_hidden_light_is_off_and_a_disabled_one_is_absent() {
    let mut app = Folder::with("scene.toml", STRAIGHT_ON).load("scene.toml", &[]);
    spawn(&mut app, Mesh::from(Shape::CUBE));
    let by_default_light = look(&mut app);
    let lamp = spawn(&mut app, Transform::IDENTITY);
    let light = Light::new(LightKind::Directional, 1.0);
    let light = spawn(&mut app, (light, ChildOf(lamp)));
    assert_eq!(look(&mut app), (64, WHITE));
    for hidden in [light, lamp] {
        edit(&mut app, hidden).insert(Hidden);
        assert_eq!(look(&mut app), (0, BLACK));
        edit(&mut app, hidden).remove::<Hidden>();
        assert_eq!(look(&mut app), (64, WHITE));
    }
    edit(&mut app, light).insert(Disabled);
    assert_eq!(look(&mut app), by_default_light);
}

#[test]
fn a_walker_falls_through_what_is_hidden_or_disabled() {
    let mut app = engine();
    let floor = |height| {
        let size = Vec2::splat(20.0);
        let mesh = Mesh::from(Shape::Plane { size });
        (mesh, Transform::from_xyz(0.0, height, 0.0))
    };
    spawn(&mut app, floor(0.0));
    let disabled = spawn(&mut app, floor(1.0));
    let hidden = spawn(&mut app, Transform::IDENTITY);
    spawn(&mut app, (floor(2.0), ChildOf(hidden)));
    let above = Transform::from_xyz(0.0, 4.0, 0.0);
    let walker = spawn(&mut app, (Walker::default(), Camera::default(), above));
    app.render_image(1, 1).unwrap();

    let height_of_feet = |app: &mut App| {
        app.tick(Duration::from_secs(2));
        let eye = app.world().get::<Transform>(walker).unwrap().translation;
        (eye.y - Walker::default().eye_height).round()
    };
    assert_eq!(height_of_feet(&mut app), 2.0);
    edit(&mut app, hidden).insert(Hidden);
    assert_eq!(height_of_feet(&mut app), 1.0);
    edit(&mut app, disabled).insert(Disabled);
    assert_eq!(height_of_feet(&mut app), 0.0);
}
