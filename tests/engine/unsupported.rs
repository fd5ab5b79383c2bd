//! Formats that the engine does not read.

use crate::support::*;

#[test]
fn an_unsupported_format_is_named_with_a_way_to_convert_it() {
    for (file, said) in [
        ("my car.FBX", ["FBX", "assimp export '"]),
        ("m.usdz", ["USD", "Blender"]),
        ("m.blend", ["Blender", "export it as glTF"]),
        ("m.step", ["STEP", "FreeCAD"]),
        ("m.laz", ["LAS", "CloudCompare"]),
    ] {
        let folder = Folder::with(file, "");
        assert_says(&folder.refusal(file), &said);
        folder.write("scene.toml", format!("[[entity]]\nmodel = {file:?}"));
        assert_says(
            &folder.refusal("scene.toml"),
            &["scene.toml:2:9", said[0], said[1]],
        );
    }
}
