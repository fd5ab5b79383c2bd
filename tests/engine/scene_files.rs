//! What the keys of a scene file do.

use crate::support::*;
use veduta::prelude::*;

fn places(folder: &Folder, name: &str, seconds: f64) -> Vec<Vec3> {
    places_in(folder, "scene.toml", name, seconds)
}

/// Where the entities of one name are in the world, at a moment of a scene or a model.
pub fn places_in(folder: &Folder, file: &str, name: &str, seconds: f64) -> Vec<Vec3> {
    let mut app = folder.load(file, &[]);
    app.insert_resource(SceneTime::held_at(seconds))
        .render_image(1, 1)
        .unwrap();
    let mut entities = app.world_mut().query::<(&Name, &GlobalTransform)>();
    let named = entities
        .iter(app.world())
        .filter(|(found, _)| found.as_str() == name);
    let mut places: Vec<Vec3> = named.map(|(_, pose)| pose.translation()).collect();
    places.sort_by(|a, b| a.element_sum().total_cmp(&b.element_sum()));
    places
}

#[test]
fn a_parent_may_come_later_and_turns_by_y_then_x_then_z() {
    let scene = "[[entity]]\nname = 'moon'\nparent = 'earth'\ntransform.position = [0, 1, 0]\n[[entity]]\nname = 'earth'\ntransform = { position = [0, 5, 0], rotation = [90, 90, 0], scale = 2 }";
    assert_near(
        places(&Folder::with("scene.toml", scene), "moon", 0.0)[0],
        [2.0, 5.0, 0.0],
        1e-5,
    );
}

#[test]
fn spins_and_tours_are_functions_of_time() {
    let scene = "[[entity]]\nspin = [0, 45, 0]\nchildren = [{ name = 'moon', transform.position = [1, 0, 0] }]\n[[entity]]\nname = 'bus'\ntour = { seconds = 4, stops = [{ position = [0, 0, 0], look_at = [0, 0, -9] }, { position = [4, 0, 0], look_at = [0, 0, -9] }, { position = [4, 8, 0], look_at = [0, 0, -9] }] }";
    let folder = Folder::with("scene.toml", scene);
    assert_near(places(&folder, "moon", 2.0)[0], [0.0, 0.0, -1.0], 1e-5);
    assert_near(places(&folder, "bus", 3.0)[0], [4.0, 4.0, 0.0], 1e-5);
    assert_near(places(&folder, "bus", 99.0)[0], [4.0, 8.0, 0.0], 1e-5);
}

#[test]
fn a_grid_copies_an_included_prefab_with_its_children() {
    let folder = Folder::with(
        "scene.toml",
        "include = ['a/**/*.toml']\n[[entity]]\nprefab = 'post'\ntransform.position = [1, 0, 0]\ngrid = { count = [1, 1, 2], step = [0, 0, 3] }",
    );
    folder.write(
        "a/b/post.toml",
        "[prefabs.post]\ntransform.scale = 2\nchildren = [{ name = 'lamp', transform.position = [0, 1, 0] }]",
    );
    assert_eq!(
        places(&folder, "lamp", 0.0),
        [Vec3::new(1.0, 2.0, 0.0), Vec3::new(1.0, 2.0, 3.0)]
    );
}

#[test]
fn a_prefabs_paths_stay_relative_to_its_own_file() {
    let folder = Folder::with(
        "props/sign.toml",
        format!("[prefabs.sign]\n{SQUARE}\nmaterial = {{ shading = 'unlit', texture = 't.png' }}"),
    );
    let scene = format!(
        "include = ['props/sign.toml']\n{STRAIGHT_ON}[[entity]]\nprefab = 'sign'\nmaterial.color = [1, 0, 1]"
    );
    assert_eq!(
        quarters(&folder.paint_quarters("props/t.png").draw(&scene, &[], 16)),
        [RED, BLACK, BLUE, [255, 0, 255]]
    );
}

#[test]
fn a_table_over_a_prefabs_name_changes_only_its_own_keys() {
    let prefab = "[materials.red]\nshading = 'unlit'\ncolor = [1, 0, 0]\n[prefabs.box]\nmesh = 'cube'\nmaterial = 'red'";
    let picture = draw(
        &format!(
            "{STRAIGHT_ON}{prefab}\n[[entity]]\nprefab = 'box'\nmesh.size = 2\nmaterial.opacity = 0.6"
        ),
        &[],
        8,
    );
    assert_color(rgb(&picture, 0, 0), [0.6, 0.0, 0.0]);
}

#[test]
fn each_copy_in_a_grid_tours_from_its_own_place() {
    let tour = "tour = { seconds = 1, stops = [{ position = [0, 5, 0], look_at = [0, 0, -9] }] }";
    let scene = format!(
        "[[entity]]\nname = 'bus'\ngrid = {{ count = [2, 1, 1], step = [3, 0, 0] }}\n{tour}"
    );
    assert_eq!(
        places(&Folder::with("scene.toml", scene), "bus", 1.0),
        [Vec3::new(0.0, 5.0, 0.0), Vec3::new(3.0, 5.0, 0.0)]
    );
}

#[test]
fn a_short_walker_gets_a_step_height_that_fits() {
    let mut app = Folder::with(
        "scene.toml",
        "[[entity]]\ncamera = {}\nwalker.eye_height = 0.3",
    )
    .load("scene.toml", &[]);
    assert_eq!(
        app.world_mut()
            .query::<&Walker>()
            .single(app.world())
            .unwrap()
            .step_height,
        0.15
    );
}

#[test]
fn an_srgb_colour_comes_out_as_it_went_in() {
    let scene = format!(
        "{STRAIGHT_ON}[[entity]]\n{SQUARE}\nmaterial = {{ shading = 'unlit', color = '#ff8803' }}"
    );
    for gamma in ["gamma=true", "gamma=false"] {
        assert_eq!(rgb(&draw(&scene, &[gamma], 2), 0, 0), [255, 0x88, 3]);
    }
}

#[test]
fn encodings_and_line_endings_change_nothing() {
    let scene = format!("# café\n{STRAIGHT_ON}[[entity]]\nmesh\t=\t'sphere'");
    let expected = draw(&scene, &[], 16);
    let utf16: Vec<u8> = format!("\u{feff}{scene}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin: Vec<u8> = scene.chars().map(|letter| letter as u8).collect();
    for bytes in [
        format!("\u{feff}{}", scene.replace('\n', "\r\n")).into_bytes(),
        utf16,
        latin,
    ] {
        assert!(
            Folder::with("SCENE.TOML", bytes)
                .load("SCENE.TOML", &[])
                .render_image(16, 16)
                .unwrap()
                == expected
        );
    }
}

#[test]
fn a_repeating_tour_starts_again() {
    let scene = "[[entity]]\nname = 'bus'\ntour = { seconds = 4, repeat = true, stops = [\
                 { position = [0, 0, 0], look_at = [0, 0, -9] },\
                 { position = [4, 0, 0], look_at = [0, 0, -9] }] }";
    let folder = Folder::with("scene.toml", scene);
    assert_near(places(&folder, "bus", 9.0)[0], [1.0, 0.0, 0.0], 1e-5);
}

#[test]
fn a_child_that_loses_its_parent_stands_in_the_world() {
    let scene = "[[entity]]\ntransform.position = [5, 0, 0]\n\
                 children = [{ transform.position = [0, 1, 0] }]";
    let mut app = Folder::with("scene.toml", scene).load("scene.toml", &[]);
    let mut children = app.world_mut().query_filtered::<Entity, With<ChildOf>>();
    let child = children.single(app.world()).unwrap();
    let place = |app: &mut App| {
        app.render_image(1, 1).unwrap();
        let world_from_child = app.world().get::<GlobalTransform>(child).unwrap();
        world_from_child.translation()
    };
    assert_eq!(place(&mut app), Vec3::new(5.0, 1.0, 0.0));
    app.world_mut().entity_mut(child).remove::<ChildOf>();
    assert_eq!(place(&mut app), Vec3::Y);
}

#[test]
fn a_material_beside_a_model_replaces_those_of_all_that_it_inlines() {
    let folder = Folder::with("m.x3d", "<Scene><Inline url='box.x3d'/></Scene>");
    folder.write("box.x3d", "<Scene><Shape><Box/></Shape></Scene>");
    let entity = "model = 'm.x3d'\nmaterial = { shading = 'unlit', color = [0, 1, 0] }";
    let picture = folder.draw(&format!("{STRAIGHT_ON}[[entity]]\n{entity}"), &[], 8);
    assert_eq!(quarters(&picture), [GREEN; 4]);
}

#[test]
fn an_entitys_look_at_displaces_its_prefabs_rotation() {
    let scene = "[prefabs.arrow]\ntransform.rotation = [0, 90, 0]\n\
                 children = [{ name = 'tip', transform.position = [0, 0, -1] }]\n\
                 [[entity]]\nprefab = 'arrow'\ntransform.look_at = [7, 0, 0]";
    let folder = Folder::with("scene.toml", scene);
    assert_near(places(&folder, "tip", 0.0)[0], [1.0, 0.0, 0.0], 1e-5);
}

#[test]
fn equal_materials_in_two_folders_have_their_own_textures() {
    let folder = Folder::new();
    for (name, x, color) in [("left", -1, RED), ("right", 1, BLUE)] {
        let material = "material = { shading = 'unlit', texture = 't.png' }";
        let entity = format!("[[entity]]\n{SQUARE}\n{material}\ntransform.position = [{x}, 0, 0]");
        folder.write(&format!("{name}/part.toml"), entity);
        folder.paint(&format!("{name}/t.png"), 1, 1, |_, _| color);
    }
    let picture = folder.draw(&format!("include = '*/part.toml'\n{STRAIGHT_ON}"), &[], 8);
    assert_eq!(quarters(&picture), [RED, BLUE, RED, BLUE]);
}

#[test]
fn a_file_that_is_included_twice_counts_once() {
    let folder = Folder::with("scene.toml", "include = ['a.toml', './a.toml']");
    folder.write("a.toml", "[[entity]]\nname = 'only'");
    assert_eq!(places(&folder, "only", 0.0).len(), 1);
}

#[test]
fn one_number_is_a_grey() {
    let material = "material = { shading = 'unlit', color = 0.4 }";
    let scene = format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\n{material}");
    assert_color(rgb(&draw(&scene, &[], 4), 1, 1), [0.4; 3]);
}

#[test]
fn a_child_written_in_place_can_be_a_parent() {
    let scene = "
        [[entity]]
        name = 'hand'
        parent = 'forearm'
        transform.position = [0, 0, 3]
        [[entity]]
        transform.position = [1, 0, 0]
        children = [{ children = [{ name = 'forearm', transform.position = [0, 2, 0] }] }]";
    let found = places(&Folder::with("scene.toml", scene), "hand", 0.0);
    assert_eq!(found, [Vec3::new(1.0, 2.0, 3.0)]);
}

#[test]
fn a_shape_that_shares_its_geometry_looks_and_reads_as_one_built_alone() {
    for measures in [
        "shape = 'sphere', radius = 0.8",
        "shape = 'cube', size = [0.5, 1.1, 0.3]",
        "shape = 'plane', size = [1.3, 0.6]",
        "shape = 'cylinder', radius = 0.3, height = 1.4",
        "shape = 'cone', radius = 0.7, height = 0.4",
        "shape = 'torus', radius = 0.6, tube = 0.2",
    ] {
        let entity = format!("mesh = {{ {measures} }}\ntransform.rotation = [40, 20, 0]");
        let folder = Folder::with("scene.toml", format!("{STRAIGHT_ON}[[entity]]\n{entity}"));
        let mut app = folder.load("scene.toml", &["view=normals"]);
        let shared = app.render_image(32, 32).unwrap();

        let mut meshes = app.world_mut().query::<(&mut Mesh, &Transform)>();
        let (mut mesh, transform) = meshes.single_mut(app.world_mut()).unwrap();
        assert_eq!(transform.scale, Vec3::ONE);
        *mesh = Mesh::new(mesh.data().clone()).unwrap();
        let alone = app.render_image(32, 32).unwrap();

        assert!(area(&alone) > 50, "{measures}");
        let levels = shared.iter().zip(alone.iter());
        let most = levels.map(|(a, b)| a.abs_diff(*b)).max();
        assert!(most <= Some(1), "{measures}: {most:?}");
    }
}
