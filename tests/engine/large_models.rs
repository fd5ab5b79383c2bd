//! Files that are read in many blocks, and faces of very many corners.

use crate::obj::only_mesh;
use crate::support::*;
use std::f64::consts::{PI, TAU};
use std::fmt::Write;
use veduta::prelude::*;

/// Enough for 12 MB of text, and so for three blocks.
const TRIANGLES: usize = 12_000;

/// Triangle k has its first corner at x = k. Its face is continued over a line that is mostly
/// padding, so that nearly every place where a block could end is inside a statement.
fn long_obj() -> String {
    let mut text = String::new();
    for k in 0..TRIANGLES {
        writeln!(
            text,
            "v {k} 0 0\nv {k} 1 0\nv {k} 0 1\nf -3 \\\n{:1000}-2 {}",
            "",
            3 * k + 3
        )
        .unwrap();
    }
    text
}

#[test]
fn a_file_of_many_blocks_is_read_in_order() {
    let mesh = only_mesh(&Folder::with("m.obj", long_obj()), "m.obj");
    assert_eq!(mesh.indices.len(), 3 * TRIANGLES);
    for (corner, &vertex) in mesh.indices.iter().enumerate() {
        let expected = Vec3::X * (corner / 3) as f32 + [Vec3::ZERO, Vec3::Y, Vec3::Z][corner % 3];
        assert_eq!(mesh.positions[vertex as usize], expected);
    }
}

#[test]
fn a_mistake_in_a_late_block_has_the_files_own_line_number() {
    let place = format!("m.obj:{}:", 5 * TRIANGLES + 1);
    for mistake in ["v 0 zero 0", "f 1 2 999999"] {
        assert_says(
            &Folder::with("m.obj", long_obj() + mistake).refusal("m.obj"),
            &[&place, mistake],
        );
    }
}

#[test]
fn the_rows_of_a_long_ply_element_stay_in_order() {
    let count = 150_000;
    let mut text = format!(
        "ply\nformat ascii 1.0\nelement vertex {count}\nproperty int x\nproperty int y\nend_header\n"
    );
    for k in 0..count {
        writeln!(text, "{k} 0").unwrap();
    }
    let positions = only_mesh(&Folder::with("m.ply", text), "m.ply").positions;
    assert!(
        positions
            .iter()
            .map(|position| position.x as usize)
            .eq(0..count)
    );
}

#[test]
fn a_face_of_100_000_corners_is_covered_once() {
    const CORNERS: usize = 100_000;
    let round: fn(usize) -> f64 = |_| 1.0;
    let star: fn(usize) -> f64 = |k| if k % 2 == 0 { 1.0 } else { 0.5 };
    for (radius, tilt, decimals, area) in [
        (round, 0.0, 6, PI),
        (round, 0.7, 3, PI),
        (star, 0.0, 9, PI / 2.0),
    ] {
        let mut text = String::new();
        for k in 0..CORNERS {
            let (sine, cosine) = (TAU * k as f64 / CORNERS as f64).sin_cos();
            let (x, y) = (radius(k) * cosine, radius(k) * sine);
            let (y, z) = (y * f64::cos(tilt), y * f64::sin(tilt));
            writeln!(text, "v {x:.decimals$} {y:.decimals$} {z:.decimals$}").unwrap();
        }
        text += "f";
        for k in 1..=CORNERS {
            write!(text, " {k}").unwrap();
        }
        let mesh = only_mesh(&Folder::with("m.obj", text), "m.obj");
        let normal = Vec3::new(0.0, -f64::sin(tilt) as f32, f64::cos(tilt) as f32);
        assert_near(mesh.normals[0], normal.into(), 1e-3);
        let mut covered = 0.0;
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|index| mesh.positions[index as usize].as_dvec3());
            covered += (b - a).cross(c - a).z.abs() / 2.0 / f64::cos(tilt);
        }
        assert!(
            (covered / area - 1.0).abs() < 0.002,
            "{covered} is not {area}"
        );
    }
}

#[test]
fn a_model_of_over_a_million_primitives_keeps_each_of_its_meshes() {
    let points = format!("p{}\n", " 5".repeat(1000)).repeat(1001);
    let obj = format!(
        "v -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nv 9 9 0\no dots\n{points}o square\nf 1 2 3 4"
    );
    let folder = Folder::with("m.obj", obj);
    assert_eq!(folder.json("check m.obj")["triangles"], 1_001_002);
    assert_eq!(area(&folder.draw_model("m.obj", None)), 128);
}

#[test]
fn a_triangle_whose_normal_overflows_is_still_a_mesh() {
    use veduta::prelude::*;
    let corners = [
        Vec3::ZERO,
        Vec3::new(3e30, 1e30, 0.0),
        Vec3::new(1e30, 3e30, 2e30),
    ];
    let mesh = Mesh::new(MeshData::new(corners.to_vec(), vec![0, 1, 2]));
    assert!(mesh.is_ok());
}
