//! Damaged files are loaded and drawn, or refused with a message; never a panic or a hang.
//! For a longer run: `MUTATIONS=100000 cargo test mutation`.

use crate::support::*;
use crate::{gltf, obj, ply, stl, x3d};
use veduta::prelude::*;

const NUMBERS: [&str; 12] = [
    "0",
    "-1",
    "1",
    "2",
    "7",
    "0.5",
    "1e-38",
    "3e38",
    "1e999",
    "nan",
    "4294967295",
    "99999999999999999999",
];

fn mutate(original: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..bytes.len());
        let end = (at + random.usize(1..24)).min(bytes.len() - 1).max(at);
        match random.u8(..10) {
            0 => bytes[at] = random.u8(..),
            1 => drop(bytes.drain(at..end)),
            2 => drop(
                bytes.splice(
                    at..at,
                    original[random.usize(..original.len())..]
                        .iter()
                        .copied()
                        .take(24),
                ),
            ),
            3 => bytes.truncate(at + 1),
            // Changing a number leaves the syntax whole, and so reaches deepest.
            _ => {
                let start = (at..bytes.len())
                    .find(|&index| bytes[index].is_ascii_digit())
                    .unwrap_or(at);
                let length = bytes[start..]
                    .iter()
                    .take_while(|&&byte| byte.is_ascii_digit() || byte == b'.')
                    .count();
                drop(bytes.splice(
                    start..start + length,
                    NUMBERS[random.usize(..NUMBERS.len())].bytes(),
                ));
            }
        }
    }
    bytes
}

#[test]
fn damaged_files_never_panic() {
    let rounds: u64 = std::env::var("MUTATIONS").map_or(150, |text| text.parse().unwrap());
    let read = |path: &str| std::fs::read(project(path)).unwrap();
    let shapes: String = x3d::GEOMETRIES
        .iter()
        .map(|(geometry, _)| format!("<Shape>{geometry}</Shape>"))
        .collect();
    let mtl = "newmtl card\nKd 1 0.5 0\nKs 1 1 1\nNs 20\nd 0.5\nmap_Kd -s 2 2 -o 0.5 0 t.png\n\
               map_d -imfchan g -mm 0 1 t.png\nbump t.png -bm 2\nmap_Pr t.png\nTf 1 1 1\n";
    // Baking each of its mutants would take minutes.
    let starter = String::from_utf8(read("config/starter/scene.toml")).unwrap();
    let starter = starter.replace("global_illumination = true", "");
    let samples = [
        (
            "m.toml",
            [starter.into(), read("config/starter/props/crates.toml")].concat(),
            "m.toml",
        ),
        ("m.toml", read("config/lessons/triangle.toml"), "m.toml"),
        ("m.gltf", gltf::Model::skinned().text().into(), "m.gltf"),
        ("m.glb", read("assets/meshes/swift.glb"), "m.glb"),
        ("m.obj", obj::TEXTURED.into(), "m.obj"),
        ("m.mtl", mtl.into(), "m.obj"),
        ("m.stl", stl::TWO_SOLIDS.into(), "m.stl"),
        ("m.stl", stl::binary(b"COLOR=1234", [31, 0x8000]), "m.stl"),
        ("m.ply", ply::EVERYTHING.into(), "m.ply"),
        ("m.ply", ply::binary("big", "float"), "m.ply"),
        ("m.x3d", x3d::ANIMATED.into(), "m.x3d"),
        ("m.wrl", x3d::VRML.into(), "m.wrl"),
        ("m.x3d", format!("<Scene>{shapes}</Scene>").into(), "m.x3d"),
    ];
    let folder = Folder::with("props/none.toml", "");
    let mut app = App::new();
    folder.paint_quarters("t.png").write("m.mtl", mtl);
    for (name, original, opened) in samples {
        let mut refused = 0;
        for seed in 0..rounds {
            folder.write(name, mutate(&original, &mut fastrand::Rng::with_seed(seed)));
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                match app.load_scene(folder.path(opened)) {
                    Ok(_) => drop(
                        app.insert_resource(SceneTime::held_at(0.7))
                            .render_image(16, 16),
                    ),
                    Err(error) => {
                        assert_says(&error.to_string(), &["error", "m."]);
                        refused += 1;
                    }
                }
            }));
            assert!(
                outcome.is_ok(),
                "seed {seed}:\n{}",
                String::from_utf8_lossy(&folder.read(name))
            );
        }
        assert!(refused < rounds, "no {name} got past the reader");
        folder.write(name, original);
    }
}
