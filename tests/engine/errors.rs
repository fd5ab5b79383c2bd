//! Bad input names the file, the place and the cause.

use crate::support::*;

#[track_caller]
fn assert_refused(scene: &str, phrases: &[&str]) {
    assert_says(
        &Folder::with("scene.toml", scene).refusal("scene.toml"),
        phrases,
    );
}

#[test]
fn a_mistake_is_underlined_with_the_nearest_valid_word() {
    assert_refused(
        "[[entity]]\nmesh = 'cube'\nmaterail = 'x'",
        &["scene.toml:3:1", "^^^^^^^^", "`material`"],
    );
    assert_refused("[[entity]]\nmesh = 'spere'", &["scene.toml:2", "`sphere`"]);
    assert_refused(
        "[materials.brick]\n[[entity]]\nmaterial = 'brik'",
        &["scene.toml:3", "`brick`"],
    );
    assert_refused("[[entity]]\nname = 'a\n", &["scene.toml:2"]);
    assert_refused(
        "[[entity]]\nmesh = { positions = [[0, 0, 0]], indices = [0, 0, 7] }",
        &["scene.toml:2", "7"],
    );
    assert_refused(
        "[[entity]]\ntransform.position = [0, nan, 0]",
        &["scene.toml:2", "finite"],
    );
    assert_refused("[[entity]]\nspin = [0, 1e60, 0]", &["scene.toml:2"]);
    assert_refused("[render]\nexposure = 1,5", &["scene.toml:2", "comma"]);
    assert_refused("version = 2\nnovelty = 1", &["scene.toml:1", "version 2"]);
    assert_refused(
        "[[entity]]\nmodel = 'gone.glb'",
        &["scene.toml:2", "gone.glb"],
    );
    assert_refused(
        "[[entity]]\nmodel = 'https://example.invalid/a.glb'",
        &["scene.toml:2", "URL"],
    );
}

#[test]
fn a_degenerate_view_is_refused_by_name() {
    let view = "[[entity]]\ncamera.view = { vrp = [0, 0, 0], vpn = [0, 0, 1], vup = [0, 1, 0], prp = [0, 0, 8], window = [-4, 4, -3, 3], front = 5, back = -20 }";
    assert_refused(
        &view.replace("vup = [0, 1, 0]", "vup = [0, 0, 2]"),
        &["scene.toml:2", "vup"],
    );
    assert_refused(&view.replace("-4, 4", "4, 4"), &["window"]);
    assert_refused(&view.replace("[0, 0, 8]", "[0, 0, 0]"), &["prp"]);
    assert_refused("[[entity]]\ncamera.near = 0", &["near"]);
}

#[test]
fn a_cycle_is_named() {
    assert_refused(
        "[[entity]]\nname = 'hen'\nparent = 'egg'\n[[entity]]\nname = 'egg'\nparent = 'hen'",
        &["cycle", "hen", "egg"],
    );
    assert_refused(
        "[prefabs.doll]\nchildren = [{ prefab = 'doll' }]\n[[entity]]\nprefab = 'doll'",
        &["cycle", "doll"],
    );
    let folder = Folder::with("a.toml", "include = ['b.toml']");
    assert_says(
        &folder
            .write("b.toml", "include = ['a.toml']")
            .refusal("a.toml"),
        &["cycle", "a.toml", "b.toml"],
    );
}

#[test]
fn what_is_too_large_is_refused_before_it_is_made() {
    assert_refused(
        "[[entity]]\nmesh = 'cube'\ngrid = { count = [100000, 100000, 100000], step = [1, 1, 1] }",
        &["limit", "entities"],
    );
    assert_refused(
        "[[entity]]\nmesh = { shape = 'sphere', segments = 1000000 }",
        &["limit", "segments"],
    );
    let doubling: String = (0..40)
        .map(|level| {
            format!(
                "[prefabs.p{}]\nchildren = [{{ prefab = 'p{level}' }}, {{ prefab = 'p{level}' }}]\n",
                level + 1
            )
        })
        .collect();
    assert_refused(
        &format!("[prefabs.p0]\n{doubling}[[entity]]\nprefab = 'p40'"),
        &["limit", "entities"],
    );
    let chain: String = (0..400)
        .map(|level| format!("[[entity]]\nname = '{}'\nparent = '{level}'\n", level + 1))
        .collect();
    assert_refused(&format!("[[entity]]\nname = '0'\n{chain}"), &["limit"]);

    let folder = Folder::with(
        "scene.toml",
        "[[entity]]\nmesh = 'cube'\nmaterial.texture = 'wide.png'",
    );
    assert_says(
        &folder
            .paint("wide.png", 20_000, 1, |_, _| RED)
            .refusal("scene.toml"),
        &["limit", "16384"],
    );
}

#[cfg(unix)]
#[test]
fn only_regular_files_are_read() {
    assert_refused("include = ['/dev/zero']", &["regular file"]);
}

#[test]
fn check_reports_every_problem_and_render_writes_nothing() {
    let folder = Folder::with(
        "scene.toml",
        "[[entity]]\nmesh = 'spere'\nspinn = 1\n[[entity]]\nparent = 'nobody'",
    );
    assert_says(
        &folder.fail(1, "check scene.toml"),
        &["scene.toml:2", "scene.toml:3", "scene.toml:5"],
    );
    assert_says(
        &folder.fail(1, "render scene.toml -o out.png"),
        &["scene.toml:2"],
    );
    assert_says(
        &folder.fail(1, "render gone.toml -o out.png"),
        &["gone.toml"],
    );
    assert_eq!(folder.names(), ["scene.toml"]);
}

#[test]
fn a_files_control_characters_never_reach_the_terminal() {
    let said = Folder::with("scene.toml", "[[entity]]\nparent = \"\\u001b[2Jx\"")
        .fail(1, "check scene.toml");
    assert!(
        said.contains("[2Jx") && !said.contains('\u{1b}'),
        "{said:?}"
    );
}

#[test]
fn a_bad_replay_or_binding_names_its_line_and_the_choices() {
    let folder = Folder::with("scene.toml", "");
    folder.write("replay.toml", "[[step]]\nseconds = 1\nhold = ['sideways']");
    assert_says(
        &folder.fail(1, "render scene.toml --replay replay.toml -o out.png"),
        &["replay.toml:3", "forward", "jump"],
    );
    let bind = |text: &str| {
        veduta::Controls::default()
            .overridden_by(folder.write("keys.toml", text).path("keys.toml"))
            .unwrap_err()
            .to_string()
    };
    assert_says(
        &bind("[bindings]\nleap = ['Space']"),
        &["keys.toml:2", "jump", "forward"],
    );
    assert_says(
        &bind("[bindings]\njump = ['Spacebar']"),
        &["keys.toml:2", "`Space`"],
    );
}

#[test]
fn a_mistake_in_an_included_file_points_into_that_file() {
    let folder = Folder::with("scene.toml", "include = 'part.toml'");
    folder.write("part.toml", "[[entity]]\n\nspinn = 1\nparent = 'nobody'");
    assert_says(
        &folder.refusal("scene.toml"),
        &["part.toml:3:1", "part.toml:4:10"],
    );
}

#[test]
fn an_unknown_format_is_told_those_that_are_read() {
    let folder = Folder::with("m.doc", "");
    assert_says(
        &folder.refusal("m.doc"),
        &["`.doc`", ".toml scenes and .gltf, .glb, .obj, .x3d"],
    );
    folder.write("scene.toml", "[[entity]]\nmodel = 'm.doc'");
    assert_says(
        &folder.refusal("scene.toml"),
        &["scene.toml:2", "a .gltf, .glb, .obj, .x3d", "or .ply file"],
    );
}

#[test]
fn common_slips_are_named() {
    for name in ["m.glb", "m.obj", "m.stl", "m.ply", "m.x3d"] {
        let folder = Folder::with(
            name,
            "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n",
        );
        assert_says(&folder.refusal(name), &["git lfs pull"]);
    }
    assert_says(
        &Folder::with("s.toml", "[render]\nambient = [.3,1,1]").refusal("s.toml"),
        &["0.5, not .5"],
    );
    assert_says(
        &Folder::with("sky.hdr", "").refusal("sky.hdr"),
        &["render.sky"],
    );

    let gltf = r#"{ "asset": { "version": "2.0" }, "scenes": [{}], "meshes": [{}] }"#;
    assert_says(
        &Folder::with("m.gltf", gltf).fail(1, "check --strict m.gltf"),
        &["none of the file's meshes"],
    );
    let x3d = "<X3D><Scene><NavigationInfo speed='9'/></Scene></X3D>";
    assert_says(
        &Folder::with("m.x3d", x3d).fail(1, "check --strict m.x3d"),
        &["`speed`"],
    );
}
