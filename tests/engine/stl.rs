//! STL, as text and binary.

use crate::obj::{assert_keeps_survey_precision, assert_warns};
use crate::support::*;
use veduta::prelude::*;

/// The square that fills the picture, as its lower right and its upper left half.
pub const TWO_SOLIDS: &str = "solid lower right\n facet normal 0 0 1\n  outer loop\n   vertex -1 -1 0\n   vertex 1 -1 0\n   vertex 1 1 0\n  endloop\n endfacet\nendsolid lower right\n\
    SOLID vertex\n FACET NORMAL -nan(ind) nan 1.#QNAN\n  OUTER LOOP\n   VERTEX -1 -1 0\n   VERTEX 1.0e+000 1 0\n   VERTEX -1 1 0\n  ENDLOOP\n ENDFACET\nENDSOLID\n";

const GREY: [u8; 3] = [204; 3];

/// The same two halves, with an attribute each.
pub fn binary(header: &[u8], attributes: [u16; 2]) -> Vec<u8> {
    let halves: [[f32; 9]; 2] = [
        [-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0],
        [-1.0, -1.0, 0.0, 1.0, 1.0, 0.0, -1.0, 1.0, 0.0],
    ];
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(2u32.to_le_bytes());
    for (corners, attribute) in halves.into_iter().zip(attributes) {
        bytes.extend([0; 12]);
        bytes.extend(corners.into_iter().flat_map(f32::to_le_bytes));
        bytes.extend(attribute.to_le_bytes());
    }
    bytes
}

fn halves(file: impl AsRef<[u8]>) -> [[u8; 3]; 2] {
    let [upper_left, .., lower_right] =
        quarters(&Folder::with("m.stl", file).draw_model("m.stl", None));
    [lower_right, upper_left]
}

#[test]
fn each_solid_is_a_named_node() {
    let folder = Folder::with("m.stl", TWO_SOLIDS);
    assert_warns(&folder, "m.stl", &[]);
    let mut app = folder.load("m.stl", &[]);
    let mut names = app.world_mut().query_filtered::<&Name, With<Mesh>>();
    let mut names: Vec<&str> = names.iter(app.world()).map(Name::as_str).collect();
    names.sort_unstable();
    assert_eq!(names, ["lower right", "vertex"]);
}

#[test]
fn text_is_read_however_it_is_laid_out() {
    let utf16: Vec<u8> = TWO_SOLIDS
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(halves(utf16), [GREY; 2]);
    for line_end in ["\n", "\r\n", "\r", " "] {
        assert_eq!(
            halves(TWO_SOLIDS.replace('\n', line_end)),
            [GREY; 2],
            "{line_end:?}"
        );
    }
}

#[test]
fn a_facet_may_be_a_concave_polygon() {
    let ell =
        ["1 -1", "1 0", "0 0", "0 1", "-1 1", "-1 -1"].map(|corner| format!("vertex {corner} 0\n"));
    let text = format!(
        "solid\nfacet normal 0 0 1\nouter loop\n{}end loop\nend facet\nend solid",
        ell.concat()
    );
    assert_eq!(
        area(&Folder::with("m.stl", text).draw_model("m.stl", None)),
        192
    );
}

#[test]
fn a_binary_file_may_start_with_solid() {
    let mut bytes = binary(b"solid part\n", [0x2020; 2]);
    assert_eq!(halves(&bytes), [GREY; 2]);
    bytes.extend(b"\r\n");
    assert_eq!(halves(&bytes), [GREY; 2]);
}

#[test]
fn both_conventions_for_colours_are_read() {
    assert_eq!(halves(binary(b"", [0x801f, 0xfc00])), [BLUE, RED]);
    assert_eq!(halves(binary(b"", [0x83e0, 0x001f])), [GREEN, GREY]);
    let magics = b"Magics COLOR=\x00\xff\x00\xff";
    assert_eq!(halves(binary(magics, [0x001f, 0x7c00])), [RED, BLUE]);
    assert_eq!(halves(binary(magics, [0x001f, 0x8000])), [RED, GREEN]);
    assert_eq!(halves(binary(magics, [0, 0])), [GREEN; 2]);
}

#[test]
fn a_count_is_checked_against_the_files_length() {
    let with_count = |count: u32| {
        let mut bytes = binary(b"solid", [0; 2]);
        bytes[80..84].copy_from_slice(&count.to_le_bytes());
        Folder::with("m.stl", bytes)
    };
    assert_says(
        &with_count(u32::MAX).refusal("m.stl"),
        &["m.stl", "at byte 184", "4294967295 facets", "after 2"],
    );
    assert_warns(
        &with_count(1),
        "m.stl",
        &["at byte 134: the 50 bytes after"],
    );
    assert_warns(
        &with_count(0),
        "m.stl",
        &["at byte 80: the file declares no facets"],
    );
    assert_eq!(area(&with_count(0).draw_model("m.stl", None)), 256);
}

#[test]
fn a_file_that_is_cut_short_says_so() {
    let bytes = binary(b"solid", [0; 2]);
    assert_says(
        &Folder::with("m.stl", &bytes[..150]).refusal("m.stl"),
        &["at byte 150", "cut short"],
    );

    let facet_ends = TWO_SOLIDS.find("endfacet").unwrap();
    for length in TWO_SOLIDS.find("normal").unwrap()..facet_ends + 7 {
        assert_says(
            &Folder::with("m.stl", &TWO_SOLIDS[..length]).refusal("m.stl"),
            &["m.stl:", "cut short"],
        );
    }
    assert_warns(
        &Folder::with("m.stl", &TWO_SOLIDS[..facet_ends + 8]),
        "m.stl",
        &["8: the file has no `endsolid`"],
    );
}

#[test]
fn mistakes_name_their_line_and_column() {
    for (right, wrong, said) in [
        (
            "vertex 1 -1 0",
            "vertex 1,5 -1 0",
            ["m.stl:5:11", "decimal comma"],
        ),
        (
            "vertex 1 -1 0",
            "vertex 1 -1",
            ["m.stl:5:4", "needs 3 numbers"],
        ),
        ("vertex 1 -1 0", "vortex 1 -1 0", ["m.stl:5:4", "`vortex`"]),
        ("solid lower", "<html>", ["m.stl:1:1", "not a word of STL"]),
    ] {
        assert_says(
            &Folder::with("m.stl", TWO_SOLIDS.replacen(right, wrong, 1)).refusal("m.stl"),
            &said,
        );
    }
}

#[test]
fn survey_coordinates_keep_their_millimetres() {
    let text = "solid\nfacet normal 0 1 0\nouter loop\nvertex 500000.001 9 5000000.001\nvertex 500000.004 9 5000000.008\nvertex 500001 9 5000000\nendloop\nendfacet\nendsolid";
    assert_keeps_survey_precision(&Folder::with("m.stl", text), "m.stl");
}
