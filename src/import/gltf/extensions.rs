//! The extensions that a file may require.

use crate::files::Problem;
use gltf_json::Root;
use std::path::Path;

const SUPPORTED: [&str; 11] = [
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "EXT_texture_webp",
];

/// Refuses a file that cannot be drawn without an extension that is not supported.
pub(super) fn check_required(root: &Root, path: &Path) -> Result<(), Problem> {
    for name in &root.extensions_required {
        if !SUPPORTED.contains(&name.as_str()) {
            let message =
                format!("the model requires the extension {name}, which Veduta does not support");
            let help = format!("convert it with {}", converter_for(name));
            return Err(Problem::new(path, message).help(help));
        }
    }
    Ok(())
}

fn converter_for(extension: &str) -> &'static str {
    match extension {
        "KHR_texture_basisu" => "`npx @gltf-transform/cli ktxdecompress in.glb out.glb`",
        "KHR_materials_pbrSpecularGlossiness" => {
            "`npx @gltf-transform/cli metalrough in.glb out.glb`"
        }
        _ => "Blender: import it, and export it as glTF 2.0",
    }
}
