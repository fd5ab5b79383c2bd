//! PLY: meshes and point clouds, as text and binary.

use crate::obj::{assert_keeps_survey_precision, assert_warns, only_mesh};
use crate::support::*;
use veduta::prelude::*;

const XYZ: &str = "property float x\nproperty float y\nproperty float z\n";
const RGB: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
const FACE: &str = "element face 1\nproperty list uchar int vertex_indices\n";
const CORNERS: &str = "-1 -1 0\n1 -1 0\n1 1 0\n-1 1 0\n";

pub const EVERYTHING: &str = "ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n\
    element face 1\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\nproperty int texnumber\n\
    element tristrips 1\nproperty list int int vertex_indices\nelement edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n\
    0 0 0 9 9 9 255\n1 0 0 9 9 9 255\n1 1 0 9 9 9 128\n0 1 0 9 9 9 255\n3 0 1 2 6 0 0 1 0 1 1 0\n5 0 1 3 2 -1\n0 2\n";

/// Four vertices, which have `more` in the header after their positions.
fn text(more: &str, body: &str) -> Folder {
    Folder::with(
        "m.ply",
        format!("ply\nformat ascii 1.0\nelement vertex 4\n{XYZ}{more}end_header\n{body}"),
    )
}

/// The square's corners, each followed by `more`.
fn corners_with(more: [&str; 4]) -> String {
    CORNERS
        .lines()
        .zip(more)
        .map(|(corner, more)| format!("{corner} {more}\n"))
        .collect()
}

/// A triangle whose every number has one type.
pub fn binary(order: &str, scalar: &str) -> Vec<u8> {
    let header = format!(
        "ply\r\nformat binary_{order}_endian 1.0\r\nelement vertex 3\r\n{}element face 1\r\nproperty list {scalar} {scalar} vertex_index\r\nend_header\r\n",
        XYZ.replace("float", scalar)
    );
    let mut bytes = header.into_bytes();
    for number in [10u8, 0, 0, 0, 100, 0, 0, 0, 7, 3, 0, 1, 2] {
        let mut value = match scalar {
            "char" | "uint8" => vec![number],
            "short" | "uint16" => u16::from(number).to_le_bytes().to_vec(),
            "int" | "uint32" => u32::from(number).to_le_bytes().to_vec(),
            "int64" => i64::from(number).to_le_bytes().to_vec(),
            "float" => f32::from(number).to_le_bytes().to_vec(),
            _ => f64::from(number).to_le_bytes().to_vec(),
        };
        if order == "big" {
            value.reverse();
        }
        bytes.extend(value);
    }
    bytes
}

fn drawn(folder: &Folder) -> [[u8; 3]; 4] {
    quarters(&folder.draw_model("m.ply", None))
}

#[test]
fn every_type_is_read_in_both_byte_orders() {
    for order in ["little", "big"] {
        for scalar in [
            "char", "uint8", "short", "uint16", "int", "uint32", "int64", "float", "double",
        ] {
            let mesh = only_mesh(&Folder::with("m.ply", binary(order, scalar)), "m.ply");
            assert_eq!(
                mesh.positions,
                [Vec3::X * 10.0, Vec3::Y * 100.0, Vec3::Z * 7.0],
                "{order} {scalar}"
            );
        }
    }
}

#[test]
fn text_is_read_however_its_lines_are_broken() {
    let body = format!("{CORNERS}4 0 1 2 3\n");
    for body in [
        body.replace('\n', " "),
        body.replace(' ', "\n"),
        body.replace('\n', " \r\n\r\n"),
    ] {
        assert_eq!(drawn(&text(FACE, &body)), [[204; 3]; 4], "{body:?}");
    }
}

#[test]
fn colours_run_to_what_their_type_and_values_suggest() {
    for (scalar, color) in [
        ("uchar", "51 255 0"),
        ("ushort", "13107 65535 0"),
        ("int", "51 255 0"),
        ("float", "0.2 1 0"),
        ("float", "51 255 0"),
    ] {
        let more = RGB.replace("uchar", scalar) + FACE;
        let folder = text(&more, &(corners_with([color; 4]) + "4 0 1 2 3"));
        assert_color(drawn(&folder)[0], [0.2, 1.0, 0.0]);
    }
}

#[test]
fn alpha_blends_unless_it_was_never_filled_in() {
    for (alpha, share) in [("51", 0.2), ("255", 1.0), ("0", 1.0)] {
        let body = corners_with([&format!("255 0 0 {alpha}"); 4].map(String::as_str)) + "4 0 1 2 3";
        assert_color(
            drawn(&text(&format!("{RGB}property uchar alpha\n{FACE}"), &body))[0],
            [share, 0.0, 0.0],
        );
    }
}

#[test]
fn faces_have_colours_of_their_own() {
    let more = format!("{RGB}{}{RGB}", FACE.replace("face 1", "face 2"));
    let folder = text(
        &more,
        &(corners_with(["192 192 192"; 4]) + "3 0 1 2 255 0 0\n3 0 2 3 0 0 255"),
    );
    let [upper_left, .., lower_right] = drawn(&folder);
    assert_eq!([lower_right, upper_left], [RED, BLUE]);
    assert_warns(&folder, "m.ply", &[]);
}

#[test]
fn normals_are_kept_unless_all_are_zero() {
    let more = format!("property float nx\nproperty float ny\nproperty float nz\n{FACE}");
    let normals = |normal| {
        only_mesh(
            &text(&more, &(corners_with([normal; 4]) + "3 0 1 2")),
            "m.ply",
        )
        .normals
    };
    assert_eq!(normals("0 2 0"), [Vec3::Y; 3]);
    assert_eq!(normals("0 0 0"), []);
}

#[test]
fn a_texture_follows_the_uvs_of_vertices_or_of_faces() {
    let on_vertices = text(
        &format!("property float s\nproperty float t\ncomment TextureFile my map.png\n{FACE}"),
        &(corners_with(["0 0", "1 0", "1 1", "0 1"]) + "4 0 1 2 3"),
    );
    let on_faces = text(
        &format!(
            "comment TextureFile t.png\ncomment TextureFile my map.png\n{FACE}property list uchar float texcoord\nproperty int texnumber\n"
        ),
        &format!("{CORNERS}4 0 1 2 3 8 0 0 1 0 1 1 0 1 1"),
    );
    for folder in [on_vertices, on_faces] {
        folder.paint("t.png", 1, 1, |_, _| BLACK);
        assert_says(&folder.fail(1, "check m.ply"), &["m.ply:", "my map.png"]);
        folder.paint_quarters("my map.png");
        assert_eq!(drawn(&folder), [RED, GREEN, BLUE, WHITE]);
    }
}

#[test]
fn strips_restart_and_keep_their_winding() {
    let folder = text(
        "element tristrips 1\nproperty list int int vertex_indices\n",
        &format!("{CORNERS}8 0 1 3 2 -1 0 1 2"),
    );
    let mesh = only_mesh(&folder, "m.ply");
    let (triangles, _) = mesh.indices.as_chunks::<3>();
    assert_eq!(triangles.len(), 3);
    for triangle in triangles {
        let [a, b, c] = triangle.map(|index| mesh.positions[index as usize]);
        assert_eq!((b - a).cross(c - a), Vec3::Z * 4.0);
    }
}

#[test]
fn edges_are_coloured_lines() {
    let more = format!("element edge 1\nproperty int vertex1\nproperty int vertex2\n{RGB}");
    let picture =
        text(&more, "-1 0.06 0\n1 0.06 0\n0 0 0\n0 0 0\n0 1 0 255 0").draw_model("m.ply", None);
    assert_eq!((area(&picture), rgb(&picture, 3, 7)), (16, GREEN));
}

#[test]
fn vertices_that_nothing_joins_are_a_cloud_of_wide_points() {
    let body = "-0.5 0.5 0 255 0 0\n0.5 0.5 0 0 255 0\n-0.5 -0.5 0 0 0 255\n0.5 -0.5 0 255 255 255";
    let folder = text(&format!("{RGB}{}", FACE.replace("face 1", "face 0")), body);
    assert_eq!(drawn(&folder), [RED, GREEN, BLUE, WHITE]);
    assert_eq!(area(&folder.draw_model("m.ply", None)), 4 * 6 * 6);
    assert_warns(&folder, "m.ply", &[]);
}

#[test]
fn gaussian_splats_are_coloured_points_with_one_warning() {
    let more = [
        "f_dc_0", "f_dc_1", "f_dc_2", "f_rest_0", "opacity", "scale_0", "rot_0",
    ]
    .map(|name| format!("property float {name}\n"));
    let folder = text(
        &more.concat(),
        &"-0.5 0.5 0 1.7725 0 -9 0 0 0 0\n".repeat(4),
    );
    assert_color(drawn(&folder)[0], [1.0, 0.5, 0.0]);
    assert_warns(&folder, "m.ply", &["3: these are Gaussian splats"]);
}

#[test]
fn what_is_not_honoured_is_warned_of() {
    let more = format!(
        "property float confidence\nproperty float radius\nproperty list uchar int tags\n{FACE}element material 1\nproperty float shine\n"
    );
    let folder = text(
        &more,
        &(corners_with(["1 1 2 7 7"; 4]) + "4 0 1 2 3 9\n0.5"),
    );
    assert_warns(
        &folder,
        "m.ply",
        &[
            "8: these `vertex` properties are skipped: `radius`, `tags`",
            "19: the values of a `face` beyond",
            "12: the element `material`",
        ],
    );
    assert_eq!(drawn(&folder), [[204; 3]; 4]);
}

#[test]
fn mistakes_name_their_line_and_cause() {
    for (more, body, said) in [
        (FACE, "3 0 1 4", ["m.ply:14:1", "index 4 is out of range"]),
        (FACE, "3 0 1 -1", ["m.ply:14:1", "index -1 is out of range"]),
        (FACE, "3 0 1 x", ["m.ply:14:7", "`x` is not a number"]),
        (FACE, "-3 0 1 2", ["m.ply:14:1", "cannot have -3 values"]),
        (FACE, "3 0 1", ["m.ply:14:", "ends in `face` 1 of 1"]),
        (FACE, "", ["m.ply:13:", "cut short"]),
        ("property float w\n", "", ["m.ply:9:1", "fewer values"]),
        (
            "property flaot w\n",
            "",
            ["m.ply:7:10", "did you mean `float`"],
        ),
        (
            "element face 99999999999\n",
            "",
            ["m.ply:7:14", "the limit is 100000000"],
        ),
    ] {
        assert_says(
            &text(more, &format!("{CORNERS}{body}")).refusal("m.ply"),
            &said,
        );
    }
    assert_says(
        &Folder::with("m.ply", "OFF\n").refusal("m.ply"),
        &["m.ply:1:1", "not a PLY file"],
    );
}

#[test]
fn a_binary_file_that_is_cut_anywhere_says_so() {
    let bytes = binary("little", "short");
    let body = bytes.len() - 26;
    for length in body..bytes.len() {
        let refusal = Folder::with("m.ply", &bytes[..length]).refusal("m.ply");
        assert_says(
            &refusal,
            &["m.ply", &format!("at byte {length}: the file is cut short")],
        );
    }
    assert_says(
        &Folder::with("m.ply", &bytes[..body - 12]).refusal("m.ply"),
        &["no `end_header`"],
    );
}

#[test]
fn survey_coordinates_keep_their_millimetres() {
    let body =
        "500000.001 9 5000000.001\n500000.004 9 5000000.008\n500001 9 5000000\n500001 9 5000001";
    assert_keeps_survey_precision(&text("", body), "m.ply");
}
