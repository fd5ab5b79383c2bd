//! The engine as a library.

mod children;
mod errors;
mod framing;
mod hiding;
mod history;
mod motion;
mod plugins;
mod random_edits;
mod threads;

use crate::support::*;
use std::time::Duration;
use veduta::image::RgbaImage;
use veduta::prelude::*;
use veduta::raster::Frame;

fn engine() -> App {
    let mut app = App::new();
    app.add_plugins(VedutaPlugin);
    app
}

fn spawn(app: &mut App, bundle: impl Bundle) -> Entity {
    app.world_mut().spawn(bundle).id()
}

fn edit(app: &mut App, entity: Entity) -> EntityWorldMut<'_> {
    app.world_mut().entity_mut(entity)
}

fn named(app: &mut App, wanted: &str) -> Entity {
    let mut names = app.world_mut().query::<(Entity, &Name)>();
    let mut names = names.iter(app.world());
    names.find(|(_, name)| name.as_str() == wanted).unwrap().0
}

/// The colours, the depths and the ids.
fn frame(app: &mut App, width: u32, height: u32) -> Frame {
    let mut buffer = app.world_mut().resource_mut::<Framebuffer>();
    buffer.keep_depth_and_ids();
    app.render_image(width, height).unwrap();
    app.world().resource::<Framebuffer>().0.clone()
}

/// A disabling component of a user's own, in the storage that keeps queries from reading whole tables.
#[derive(Component, Clone, Default)]
#[component(storage = "SparseSet")]
struct Asleep;

fn engine_with_cube(color: Vec3) -> (App, Entity) {
    let mut app = Folder::with("scene.toml", STRAIGHT_ON).load("scene.toml", &["shading=unlit"]);
    let cube = app
        .world_mut()
        .spawn((Mesh::from(Shape::CUBE), Material::from_color(color)))
        .id();
    (app, cube)
}

/// How many pixels are covered, and the colour in the middle.
fn look(app: &mut App) -> (usize, [u8; 3]) {
    let picture = app.render_image(16, 16).unwrap();
    (area(&picture), rgb(&picture, 8, 8))
}

#[test]
fn components_can_change_between_ticks() {
    let (mut app, cube) = engine_with_cube(Vec3::X);
    assert_eq!(look(&mut app), (64, RED));
    app.world_mut().get_mut::<Material>(cube).unwrap().color = Vec3::Y;
    assert_eq!(look(&mut app), (64, GREEN));
    let blue = Texture::new(&RgbaImage::from_pixel(1, 1, [0, 0, 255, 255].into())).unwrap();
    app.world_mut().entity_mut(cube).insert((
        Mesh::from(Shape::Cube {
            size: Vec3::splat(2.0),
        }),
        Material::from_texture(blue),
    ));
    assert_eq!(look(&mut app), (256, BLUE));
    app.world_mut().entity_mut(cube).insert(Hidden);
    assert_eq!(look(&mut app), (0, BLACK));
    app.world_mut().entity_mut(cube).remove::<Hidden>();
    assert_eq!(look(&mut app), (256, BLUE));
    let parent = app
        .world_mut()
        .spawn(Transform::from_scale(Vec3::splat(0.25)))
        .add_child(cube)
        .id();
    assert_eq!(look(&mut app), (16, BLUE));
    app.world_mut().entity_mut(cube).remove::<ChildOf>();
    assert_eq!(look(&mut app), (256, BLUE));
    app.world_mut()
        .entity_mut(parent)
        .add_child(cube)
        .despawn_related::<Children>();
    assert_eq!(look(&mut app), (0, BLACK));
}

#[test]
fn a_texture_gives_back_its_picture() {
    let picture = RgbaImage::from_fn(37, 7, |x, y| {
        [x * 7 + y, y * 40, 255 - x, x * y]
            .map(|level| level as u8)
            .into()
    });
    assert!(Texture::new(&picture).unwrap().to_image() == picture);
}

#[test]
fn two_engines_share_a_process_and_nothing_else() {
    let (mut red, _) = engine_with_cube(Vec3::X);
    let (mut green, _) = engine_with_cube(Vec3::Y);
    assert_eq!(look(&mut red), (64, RED));
    assert_eq!(look(&mut green), (64, GREEN));
    assert_eq!(look(&mut red), (64, RED));
}

#[test]
fn the_default_camera_gives_way_to_one_that_comes_later() {
    let mut app = App::new();
    app.add_plugins(VedutaPlugin);
    app.world_mut().spawn(Mesh::from(Shape::CUBE));
    assert!(area(&app.render_image(16, 16).unwrap()) > 0);
    let facing_away = Transform::from_xyz(0.0, 0.0, -5.0);
    app.world_mut().spawn((Camera::default(), facing_away));
    assert_eq!(area(&app.render_image(16, 16).unwrap()), 0);
}

#[test]
fn a_tick_passes_exactly_its_time_however_long() {
    let mut app = App::new();
    app.render_image(1, 1).unwrap();
    app.tick(Duration::from_secs(3));
    let elapsed = app.world().resource::<Time>().elapsed();
    assert_eq!(elapsed, Duration::from_secs(3));
}

#[test]
fn a_shader_sees_where_each_fragment_is() {
    let (mut app, cube) = engine_with_cube(Vec3::X);
    let shader = |fragments: &mut [Fragment]| {
        for fragment in fragments {
            fragment.color = fragment.position + 0.5;
        }
    };
    app.world_mut().get_mut::<Material>(cube).unwrap().shader = Some(std::sync::Arc::new(shader));
    assert_color(look(&mut app).1, [0.5625, 0.4375, 1.0]);
}

#[test]
fn a_registered_component_is_read_and_checked_like_any_key() {
    #[derive(Component, Clone, serde::Deserialize)]
    struct Health(u32);
    let folder = Folder::with(
        "scene.toml",
        "[[entity]]\nhealth = 7\ngrid = { count = [3, 1, 1], step = [1, 0, 0] }",
    );
    let mut app = App::new();
    app.register_scene_component::<Health>("health")
        .load_scene(folder.path("scene.toml"))
        .unwrap();
    folder.write("bad.toml", "[[entity]]\nhealth = 'full'");
    let error = app.load_scene(folder.path("bad.toml")).unwrap_err();
    assert_eq!(error.problems()[0].position(), Some((2, 10)));

    let mut query = app.world_mut().query::<&Health>();
    let healths: Vec<u32> = query.iter(app.world()).map(|health| health.0).collect();
    assert_eq!(healths, [7; 3]);
}

#[test]
fn errors_are_typed() {
    assert!(matches!(
        App::new().render_image(0, 1),
        Err(veduta::Error::Size(_))
    ));
    let mut app = App::new();
    app.add_plugins(VedutaPlugin)
        .world_mut()
        .spawn(Camera::new(Lens::Perspective {
            fov: 60.0,
            near: 2.0,
            far: 1.0,
        }));
    assert!(matches!(
        app.render_image(1, 1),
        Err(veduta::Error::View(_))
    ));
    assert!(Mesh::new(MeshData::new(vec![Vec3::ZERO], vec![0, 0, 1])).is_err());
}

#[test]
fn the_windowless_examples_run() {
    let folder = Folder::new();
    let run = |name: &str| {
        String::from_utf8(succeed(example(name).current_dir(folder.path(""))).stdout).unwrap()
    };
    for (name, picture) in [("headless", "town.png"), ("shader", "marble.png")] {
        run(name);
        assert!(area(&folder.open(picture)) > 10_000);
    }
    assert_says(&run("component"), &["bob"]);
    assert_says(&run("golden"), &["matches"]);
}
