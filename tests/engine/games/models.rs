//! Spawning models and prefabs from a program.

use super::animation::{MODEL, assert_after, player};
use super::*;

fn triangle(width: u32) -> String {
    format!("v 0 0 0\nv {width} 0 0\nv 0 1 0\nf 1 2 3\n")
}

fn width_of(app: &mut App, entity: Entity) -> Option<f32> {
    app.tick_without_drawing(Duration::ZERO);
    app.ask(|scene| scene.bounds(entity))
        .map(|bounds| bounds.max.x - bounds.min.x)
}

#[test]
fn copies_share_a_model_follow_its_file_and_go_with_their_component() {
    let folder = Folder::with("m.obj", triangle(2));
    let mut app = App::new();
    let [first, second] =
        [(); 2].map(|()| app.world_mut().spawn(Model::new(folder.path("m.obj"))).id());
    let own = app.world_mut().spawn(ChildOf(first)).id();
    assert!(area(&app.render_image(16, 16).unwrap()) > 0);
    let mut meshes = app.world_mut().query::<&Mesh>();
    let lists: Vec<_> = meshes
        .iter(app.world())
        .map(|mesh| mesh.data().positions.as_ptr())
        .collect();
    assert_eq!(lists, [lists[0]; 2]);

    folder.write("m.obj", "v 0 0 0\nf 1 2 nonsense");
    eventually(|| width_of(&mut app, first) == Some(2.0) && warnings(&mut app).contains("m.obj"));
    folder.write("m.obj", triangle(30));
    eventually(|| width_of(&mut app, second) == Some(30.0));
    assert_eq!(width_of(&mut app, first), Some(30.0));

    app.world_mut().entity_mut(first).remove::<Model>();
    assert_eq!(width_of(&mut app, first), None);
    assert_eq!(app.world().get::<Children>(first).unwrap()[..], [own]);
}

#[test]
fn ticks_go_on_while_a_model_loads() {
    let (open, gate) = std::sync::mpsc::channel::<()>();
    let gate = std::sync::Mutex::new(gate);
    let mut app = App::new();
    app.register_importer("slow", move |file| {
        gate.lock().unwrap().recv()?;
        Ok(file.add("cube", Shape::CUBE.mesh(), Surface::default())?)
    });
    let holder = app.world_mut().spawn(Model::new("any.slow")).id();
    app.world_mut()
        .entity_mut(holder)
        .observe(|ready: On<ModelReady>, mut commands: Commands| {
            commands.entity(ready.entity).insert(Name::new("ready"));
        });
    run(&mut app, 5);
    assert!(width_of(&mut app, holder).is_none() && app.world().get::<Name>(holder).is_none());
    open.send(()).unwrap();
    eventually(|| width_of(&mut app, holder) == Some(1.0));
    assert_eq!(entity_named(&mut app, "ready"), holder);
}

#[test]
fn a_spawned_model_plays_its_clip_and_carries_on_after_a_reload() {
    let folder = Folder::with("m.x3d", MODEL);
    let mut app = App::new();
    app.tick(Duration::from_secs_f32(7.3));
    app.world_mut().spawn((
        Name::new("holder"),
        Model::new(folder.path("m.x3d")).with_animation("across"),
    ));
    app.render_image(1, 1).unwrap();
    assert_after(&mut app, 1.25, 1.0, 0.0);
    player(&mut app).play("up").unwrap().seek_to(0.5).pause();
    folder.write("m.x3d", MODEL.replace("0 2 0", "0 20 0"));
    eventually(|| {
        app.tick_without_drawing(STEP);
        place_of(&mut app, "cube") == Vec3::Y * 10.0
    });
}

#[test]
fn a_prefab_is_spawned_with_its_children_and_the_programs_components() {
    #[derive(Component, Clone, serde::Deserialize)]
    struct Worth(u32);

    let prefabs = "[materials.gold]\ncolor = [1, 0.5, 0]\n[prefabs.coin]\nmesh = 'cube'\nmaterial = 'gold'\nworth = 5\n\
                   children = [{ name = 'tag', transform.position = [0, 2, 0] }]";
    let folder = Folder::with("scene.toml", prefabs);
    let mut app = App::new();
    app.register_scene_component::<Worth>("worth")
        .load_scene(folder.path("scene.toml"))
        .unwrap();
    app.world_mut()
        .spawn((Model::prefab("coin"), Transform::from_xyz(3.0, 0.0, 0.0)));
    app.world_mut().spawn(Model::prefab("coyn"));
    app.render_image(1, 1).unwrap();
    assert_eq!(place_of(&mut app, "tag"), Vec3::new(3.0, 2.0, 0.0));
    let (worth, material) = app
        .world_mut()
        .query::<(&Worth, &Material)>()
        .single(app.world())
        .unwrap();
    assert_eq!((worth.0, material.color), (5, Vec3::new(1.0, 0.5, 0.0)));
    assert_says(&warnings(&mut app), &["scene.toml", "`coyn`", "`coin`"]);
}

#[test]
fn a_missing_file_fails_and_is_spawned_once_it_is_there() {
    let folder = Folder::new();
    let mut app = App::new();
    let holder = app.world_mut().spawn(Model::new(folder.path("m.obj"))).id();
    app.add_observer(|failed: On<ModelFailed>, mut commands: Commands| {
        commands
            .entity(failed.entity)
            .insert(Name::new(failed.error.to_string()));
    });
    app.render_image(1, 1).unwrap();
    assert_says(
        app.world().get::<Name>(holder).unwrap(),
        &["m.obj", "cannot read"],
    );
    folder.write("m.obj", triangle(2));
    eventually(|| width_of(&mut app, holder) == Some(2.0));
}

#[test]
fn a_model_arrives_in_the_step_that_asks_for_it_while_a_game_is_recorded() {
    #[derive(Resource, Default)]
    struct MeshesByStep(Vec<usize>);

    let folder = Folder::with("m.obj", triangle(2));
    let path = folder.path("m.obj");
    let step =
        move |meshes: Query<&Mesh>, mut seen: ResMut<MeshesByStep>, mut commands: Commands| {
            seen.0.push(meshes.count());
            if seen.0.len() == 2 {
                commands.spawn(Model::new(&path));
            }
        };
    let mut app = App::new();
    app.insert_resource(veduta::Recorder::create(folder.path("r.toml")).unwrap())
        .init_resource::<MeshesByStep>()
        .add_systems(FixedUpdate, step);
    app.tick_without_drawing(STEP * 4);
    assert_eq!(app.world().resource::<MeshesByStep>().0, [0, 0, 1, 1]);
}
