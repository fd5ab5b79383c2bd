//! What the keys of a scene file do.

use crate::support::*;
use veduta::prelude::*;

fn places(folder: &Folder, name: &str, seconds: f64) -> Vec<Vec3> {
    let mut app = folder.load("scene.toml", &[]);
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
