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
