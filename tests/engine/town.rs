//! The built-in town is sound as a model.

use crate::support::*;
use std::collections::HashMap;
use veduta::glam::IVec3;
use veduta::prelude::*;

fn town() -> App {
    let mut app = App::new();
    app.load_scene(SceneFile::demo()).unwrap();
    app.render_image(1, 1).unwrap();
    app
}

/// Whether a point lies on a triangle, clear of its edges.
fn is_on(point: Vec3, [a, b, c]: [Vec3; 3], normal: Vec3) -> bool {
    let is_inside =
        |from: Vec3, to: Vec3| (to - from).normalize().cross(point - from).dot(normal) > 2e-3;
    (point - a).dot(normal).abs() < 1e-3 && is_inside(a, b) && is_inside(b, c) && is_inside(c, a)
}

#[test]
fn no_two_faces_fight_for_one_plane() {
    let mut app = town();
    let mut by_normal: HashMap<IVec3, Vec<([Vec3; 3], Vec3)>> = HashMap::new();
    let mut meshes = app.world_mut().query::<(&Mesh, &GlobalTransform)>();
    for (mesh, transform) in meshes.iter(app.world()) {
        let data = mesh.data();
        for indices in data.indices.as_chunks::<3>().0 {
            let mut corners =
                indices.map(|index| transform.transform_point(data.positions[index as usize]));
            if transform.affine().matrix3.determinant() < 0.0 {
                corners.reverse();
            }
            let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
            if normal.length() > 0.01 {
                let normal = normal.normalize();
                let key = (normal * 50.0).round().as_ivec3();
                by_normal.entry(key).or_default().push((corners, normal));
            }
        }
    }
    assert!(by_normal[&(IVec3::X * 50)].len() > 100);
    for faces in by_normal.values() {
        for (index, ([a, b, c], _)) in faces.iter().enumerate() {
            let inside = a * 0.31 + b * 0.33 + c * 0.36;
            for (other, &(corners, normal)) in faces.iter().enumerate() {
                assert!(
                    other == index || !is_on(inside, corners, normal),
                    "at {inside}"
                );
            }
        }
    }
}

#[test]
fn each_walker_stays_where_it_was_put() {
    for name in ["belfry", "gallery"] {
        let folder = Folder::with("wait.toml", "[[step]]\nseconds = 1");
        let [put, stays] = ["", "--replay wait.toml"].map(|replay| {
            let report = folder.json(&format!(
                "render --camera {name} {replay} --set render.global_illumination=false --size 8x8 -o out.png"
            ));
            vector(&report["camera"]["position"])
        });
        assert_near(stays, put.into(), 0.01);
    }
}
