//! OBJ and MTL.

use crate::support::*;
use veduta::prelude::*;

const CORNERS: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";

pub const TEXTURED: &str = "mtllib m.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn 0 0 1\ns 1\nusemtl card\nf 1/1/1 2/2/1 3/3/1 4/4/1\n";

/// The vertices of a model that has one mesh.
pub fn only_mesh(folder: &Folder, file: &str) -> MeshData {
    let mut app = folder.load(file, &[]);
    let mut meshes = app.world_mut().query::<&Mesh>();
    meshes.single(app.world()).unwrap().data().clone()
}

/// What loading a file warns of, as "line: message".
pub fn warnings(folder: &Folder, file: &str) -> Vec<String> {
    let output = folder
        .command(&format!("check {file} --json"))
        .output()
        .unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let problems = report["problems"].as_array().unwrap().iter();
    let describe = |problem: &serde_json::Value| {
        assert_eq!(problem["severity"], "warning", "{problem}");
        format!(
            "{}: {}",
            problem["line"],
            problem["message"].as_str().unwrap()
        )
    };
    problems.map(describe).collect()
}

/// There is one warning for each phrase, in order.
#[track_caller]
pub fn assert_warns(folder: &Folder, file: &str, phrases: &[&str]) {
    let warnings = warnings(folder, file);
    assert_eq!(warnings.len(), phrases.len(), "{warnings:#?}");
    for (warning, phrase) in warnings.iter().zip(phrases) {
        assert_says(warning, &[phrase]);
    }
}

/// For a model in survey coordinates, whose first two vertices are 3 mm apart in x and 7 mm in z.
#[track_caller]
pub fn assert_keeps_survey_precision(folder: &Folder, file: &str) {
    let positions = only_mesh(folder, file).positions;
    assert!(positions[0].abs().max_element() < 256.0, "{}", positions[0]);
    assert_near(positions[1] - positions[0], [0.003, 0.0, 0.007], 2e-5);
}

fn picture(obj: &str, mtl: &str) -> veduta::image::RgbaImage {
    Folder::with("m.obj", obj)
        .write("m.mtl", mtl)
        .paint_quarters("maps/Test Card.png")
        .draw_model("m.obj", None)
}

#[test]
fn a_concave_face_keeps_its_notch_from_either_side() {
    let ell = "v 1 -1 0\nv 1 0 0\nv 0 0 0\nv 0 1 0\nv -1 1 0\nv -1 -1 0\n";
    for face in ["f 1 2 3 4 5 6", "f -1 -2 -3 \\\r\n\t-4 -5 -6"] {
        let picture = picture(&format!("{ell}{face}"), "");
        assert_eq!((area(&picture), quarters(&picture)[1]), (192, BLACK));
    }
}

#[test]
fn texture_paths_are_found_however_the_exporter_wrote_them() {
    for path in [
        "maps/Test Card.png",
        "MAPS\\test card.PNG",
        "maps/Test%20Card.png",
        "C:\\Art\\maps\\Test Card.png",
        "-bm 1 -clamp on maps/Test Card.png",
        "maps/Test Card.png #diffuse",
    ] {
        assert_eq!(
            quarters(&picture(
                TEXTURED,
                &format!("newmtl card\nKd 1 1 1\nmap_Kd {path}")
            )),
            [RED, GREEN, BLUE, WHITE],
            "{path}"
        );
    }
    assert_eq!(
        quarters(&picture(
            TEXTURED,
            "newmtl card\nKd 1 1 1\nmap_Kd -o 0.5 0 maps/Test Card.png"
        )),
        [GREEN, RED, WHITE, BLUE]
    );
}

#[test]
fn d_and_tr_both_give_opacity() {
    for line in ["d 0.25", "Tr 0.75"] {
        assert_color(
            rgb(
                &picture(TEXTURED, &format!("newmtl card\nKd 1 0 0\n{line}")),
                8,
                8,
            ),
            [0.25, 0.0, 0.0],
        );
    }
}

#[test]
fn a_separate_mask_becomes_the_alpha() {
    let folder = Folder::with("m.obj", TEXTURED);
    folder
        .write(
            "m.mtl",
            "newmtl card\nKd 1 1 1\nmap_Kd t.png\nmap_d mask.png",
        )
        .paint_quarters("t.png");
    assert_says(&folder.fail(1, "check m.obj"), &["mask.png"]);
    folder.paint("mask.png", 16, 16, |x, _| if x < 8 { WHITE } else { BLACK });
    assert_eq!(
        quarters(&folder.draw_model("m.obj", None)),
        [RED, BLACK, BLUE, BLACK]
    );
}

#[test]
fn the_range_of_vertex_colours_is_the_whole_files() {
    let dark = format!(
        "{}v 0 0 0 255 0 0\nf 1 2 3 4",
        CORNERS.replace(" 0\n", " 0 1 1 1\n")
    );
    assert_color(rgb(&picture(&dark, ""), 8, 8), [0.0; 3]);
}

#[test]
fn vertex_colours_lines_and_points_are_drawn() {
    assert_eq!(
        quarters(&picture(
            &format!("{}f 1 2 3 4", CORNERS.replace(" 0\n", " 0 0 1 0\n")),
            ""
        )),
        [GREEN; 4]
    );
    assert_eq!(
        area(&picture(
            "v -1 0.06 0\nv 1 0.06 0\nv 0.56 0.56 0\nl 1 2\np 3",
            ""
        )),
        17
    );
}

#[test]
fn a_smoothing_group_shares_normals_across_a_ridge() {
    let shades = |group: &str| {
        let roof = format!(
            "v -1 -1 0\nv 0 -1 1\nv 0 1 1\nv -1 1 0\nv 1 -1 0\nv 1 1 0\ns {group}\nf 1 2 3 4\nf 2 5 6 3"
        );
        let picture = Folder::with("m.obj", roof).draw(
            &format!("{STRAIGHT_ON}[[entity]]\nmodel = 'm.obj'"),
            &["view=normals"],
            64,
        );
        rgb(&picture, 32, 32)[0] - rgb(&picture, 31, 32)[0]
    };
    assert!(shades("off") > 170 && shades("1") < 10);
}

#[test]
fn a_missing_texture_is_a_stand_in_that_check_fails() {
    let folder = Folder::with("m.obj", TEXTURED);
    folder.write("m.mtl", "newmtl card\nmap_Kd gone.png");
    assert_says(
        &String::from_utf8_lossy(&folder.run("render m.obj --size 32x32 -o out.png").stderr),
        &["warning", "gone.png"],
    );
    assert!(
        folder
            .open("out.png")
            .pixels()
            .any(|pixel| pixel[0] > 100 && pixel[1] < pixel[2] / 2)
    );
    assert_says(&folder.fail(1, "check m.obj"), &["m.mtl:2"]);
}

#[test]
fn mistakes_name_their_line_and_cause() {
    assert_says(
        &Folder::with("m.obj", "v 0 0 0\nv 0,5 1 0").refusal("m.obj"),
        &["m.obj:2", "comma"],
    );
    assert_says(
        &Folder::with("m.obj", format!("{CORNERS}f 1 2 9")).refusal("m.obj"),
        &["m.obj:5", "9"],
    );
}

#[test]
fn d_overrules_tr_in_either_order() {
    for lines in ["d 0.25\nTr 0", "Tr 0\nd 0.25"] {
        let picture = picture(TEXTURED, &format!("newmtl card\nKd 1 0 0\n{lines}"));
        assert_color(rgb(&picture, 8, 8), [0.25, 0.0, 0.0]);
    }
}

#[test]
fn a_texture_without_kd_is_not_dimmed() {
    let picture = picture(TEXTURED, "newmtl card\nmap_Kd maps/Test Card.png");
    assert_eq!(quarters(&picture), [RED, GREEN, BLUE, WHITE]);
}

#[test]
fn a_texture_is_looked_for_in_a_textures_folder() {
    let folder = Folder::with("m.obj", TEXTURED);
    folder.write("m.mtl", "newmtl card\nKd 1 1 1\nmap_Kd t.png");
    folder.paint_quarters("Textures/t.png");
    assert_eq!(
        quarters(&folder.draw_model("m.obj", None)),
        [RED, GREEN, BLUE, WHITE]
    );
}

#[test]
fn negative_indices_count_back_from_their_own_line() {
    let later = "v 9 9 0\n".repeat(4);
    let picture = picture(&format!("{CORNERS}f -4 -3 -2 -1\n{later}"), "");
    assert_eq!(area(&picture), 256);
}

#[test]
fn a_smooth_normal_does_not_depend_on_how_a_face_is_divided() {
    // Three faces of a cube meet at the origin, and one of them is cut in two.
    let corner = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\n\
                  s 1\nf 1 2 3\nf 1 3 4\nf 1 4 5\nf 1 5 2";
    let mesh = only_mesh(&Folder::with("m.obj", corner), "m.obj");
    let origin = mesh.positions.iter().position(|&point| point == Vec3::ZERO);
    assert_near(
        mesh.normals[origin.unwrap()],
        [3f32.sqrt().recip(); 3],
        1e-4,
    );
}

#[test]
fn bare_vertices_are_a_cloud_of_wide_points() {
    let cloud = picture("v -0.5 0.5 0 255 0 0\nv 0.5 -0.5 0 0 0 255", "");
    assert_eq!(quarters(&cloud), [RED, BLACK, BLACK, BLUE]);
    assert_eq!(area(&cloud), 2 * 6 * 6);
}

#[test]
fn vertex_colours_are_decoded_only_with_gamma() {
    let grey = format!("{}f 1 2 3 4", CORNERS.replace(" 0\n", " 0 128 128 128\n"));
    assert_eq!(rgb(&picture(&grey, ""), 8, 8), [128; 3]);
    let linear = only_mesh(&Folder::with("m.obj", grey), "m.obj").colors[0];
    assert_near(linear.truncate(), [0.2158; 3], 1e-3);
}

#[test]
fn one_overbright_vertex_does_not_darken_the_rest() {
    let obj = format!(
        "{}v 0 0 0 1.7 0 0\nf 1 2 3 4",
        CORNERS.replace(" 0\n", " 0 0 1 0\n")
    );
    assert_eq!(quarters(&picture(&obj, "")), [GREEN; 4]);
}

#[test]
fn smoothing_crosses_groups_objects_and_materials_but_not_smoothing_groups() {
    let ridge_normal = |between: &str| {
        let roof = format!(
            "v -1 -1 0\nv 0 -1 1\nv 0 1 1\nv -1 1 0\nv 1 -1 0\nv 1 1 0\ns 1\nf 1 2 3 4\n{between}\nf 2 5 6 3"
        );
        let mut app = Folder::with("m.obj", roof).load("m.obj", &[]);
        let mut meshes = app.world_mut().query::<&Mesh>();
        let mesh = meshes.iter(app.world()).next().unwrap().data();
        let on_ridge = mesh.positions.iter().position(|point| point.x == 0.0);
        mesh.normals[on_ridge.unwrap()]
    };
    for between in ["g right", "o right", "usemtl right"] {
        assert_near(ridge_normal(between), [0.0, 0.0, 1.0], 1e-5);
    }
    assert_near(
        ridge_normal("s 2").abs(),
        [0.5f32.sqrt(), 0.0, 0.5f32.sqrt()],
        1e-5,
    );
}

#[test]
fn every_spelling_of_nan_is_a_missing_normal() {
    for nan in [
        "nan",
        "-nan(ind)",
        "NaN(snan)",
        "1.#QNAN",
        "-1.#IND00",
        "1.#INF",
        "-inf",
    ] {
        let obj = format!("{CORNERS}vn {nan} {nan} {nan}\nf 1//1 2//1 3//1");
        assert_eq!(
            only_mesh(&Folder::with("m.obj", obj), "m.obj").normals,
            [Vec3::Z; 3],
            "{nan}"
        );
    }
}

#[test]
fn usemtl_without_a_library_is_plain_or_takes_the_files_namesake() {
    let folder = Folder::with(
        "m.obj",
        format!("{CORNERS}usemtl a\nf 1 2 3\nusemtl b\nf 1 3 4"),
    );
    folder.run("check m.obj");
    assert_warns(&folder, "m.obj", &["5: the file has no `mtllib`"]);
    assert_eq!(quarters(&folder.draw_model("m.obj", None)), [[204; 3]; 4]);

    folder.write("m.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 1 0 0");
    assert_warns(&folder, "m.obj", &["taken from `m.mtl`"]);
    assert_eq!(quarters(&folder.draw_model("m.obj", None)), [RED; 4]);
}

#[test]
fn what_is_skipped_gets_one_warning_for_each_cause() {
    let quiet = "vp 0.5\nmg 0\nbevel off\nusemap off\nlod 1\ng a b\nv 0 0 0 1\n";
    assert_warns(
        &Folder::with("m.obj", format!("{CORNERS}{quiet}f 1 2 3")),
        "m.obj",
        &[],
    );

    let odd = "f 1 2\nf 2 3\nusemap wood\ncstype bspline\ndeg 3\nv nan 0 0\nv 0 0 0 1 1 1 0.5\nvw 1\nvw 2\n";
    assert_warns(
        &Folder::with("m.obj", format!("{CORNERS}{odd}f 1 2 3")),
        "m.obj",
        &[
            "5: faces of fewer",
            "7: `usemap`",
            "8: free-form",
            "10: this position",
            "11: a vertex's numbers",
            "12: `vw`",
        ],
    );
}

#[test]
fn elements_may_come_before_their_vertices_and_name_lists_that_are_left_out() {
    assert_eq!(
        area(&picture(
            &format!("f 1/1/-1 2/2/0 3/3/ 4/4/4\n{CORNERS}"),
            ""
        )),
        256
    );
    for (face, index) in [
        ("f 1 2 0", "0"),
        ("f 1 2 -5", "-5"),
        ("f 1/1 2/1 3/2", "2"),
        ("f 1 2 99999999999", "99999999999"),
    ] {
        let refusal = Folder::with("m.obj", format!("{CORNERS}vt 0 0\n{face}")).refusal("m.obj");
        assert_says(
            &refusal,
            &["m.obj:6:", &format!("index {index} is out of range")],
        );
    }
}

#[test]
fn control_codes_never_reach_the_terminal() {
    let folder = Folder::with(
        "m.obj",
        format!("mtllib m.mtl\n{CORNERS}usemtl a\u{9b}31m\x1b]0;\x7f\u{202e}b\nf 1 2 3"),
    );
    folder.write("m.mtl", "");
    let output = folder.command("check m.obj --json").output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_says(&said, &["m.obj:6:8", "usemtl a\u{fffd}31m"]);
    assert!(!said.contains('\u{202e}'));
    for text in [said, String::from_utf8(output.stdout).unwrap()] {
        assert!(
            text.chars()
                .all(|character| character == '\n' || !character.is_control()),
            "{text:?}"
        );
    }
}

#[test]
fn survey_coordinates_keep_their_millimetres_despite_a_stray_vertex() {
    let obj = "v 0 0 0\nv 500000.001 9 5000000.001\nv 500000.004 9 5000000.008\nv 500001 9 5000000\nf 2 3 4";
    assert_keeps_survey_precision(&Folder::with("m.obj", obj), "m.obj");
}

#[test]
fn a_model_that_is_merely_large_keeps_its_coordinates() {
    let obj = "v 0 0 0\nv 90000 0 0\nv 90000 50000 0\nf 1 2 3";
    let mesh = only_mesh(&Folder::with("m.obj", obj), "m.obj");
    assert_eq!(mesh.positions[2], Vec3::new(90_000.0, 50_000.0, 0.0));
}

#[test]
fn a_model_in_survey_coordinates_keeps_its_place_in_a_scene() {
    let square =
        "v 500000 5000000 0\nv 500001 5000000 0\nv 500001 5000001 0\nv 500000 5000001 0\nf 1 2 3 4";
    let scene = format!(
        "{STRAIGHT_ON}[[entity]]\nmodel = 'm.obj'\ntransform.position = [-500000, -5000000, 0]"
    );
    let picture = Folder::with("m.obj", square).draw(&scene, &["shading=unlit"], 16);
    assert_eq!(quarters(&picture), [BLACK, [204; 3], BLACK, BLACK]);
    assert_eq!(area(&picture), 64);
}

#[test]
fn zbrushs_polypaint_colours_the_vertices() {
    let square = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n#MRGB ff3366ccff3366ccff3366cc\r\n#MRGB 003366CC\nf 1 2 3 4";
    assert_eq!(
        quarters(&Folder::with("m.obj", square).draw_model("m.obj", None)),
        [[0x33, 0x66, 0xcc]; 4]
    );
}
