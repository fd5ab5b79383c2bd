//! The version and the extensions that a file may require.

use super::json::{Json, Result};
use super::report::JsonFile;
use crate::files::Problem;

const SUPPORTED: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
];

/// Refuses a file that cannot be drawn without a version or an extension that is not supported.
pub(super) fn check_required(file: &JsonFile) -> std::result::Result<(), Problem> {
    let locate = |fault| file.problem(fault);
    check_version(&file.root).map_err(locate)?;
    for listed in file.root.list("extensionsRequired").map_err(locate)? {
        let name: &str = listed.read().map_err(locate)?;
        if !SUPPORTED.contains(&name) {
            let message =
                format!("the model requires the extension {name}, which Veduta does not support");
            let help = "convert it with Blender: import it, and export it as glTF 2.0".to_owned();
            return Err(locate(listed.fault(message)).help(help));
        }
    }
    Ok(())
}

/// A later 2.x is for every reader of 2.0, unless its `minVersion` says otherwise.
fn check_version(root: &Json) -> Result<()> {
    let Some(asset) = root.get("asset") else {
        return Err(root.fault("this is not valid glTF: `asset` is missing"));
    };
    let version: &str = asset.required("version")?;
    if !version.starts_with("2.") {
        return Err(asset.fault(format!("this is glTF {version}; Veduta reads glTF 2.0")));
    }
    let least = asset.or("minVersion", "2.0")?;
    let mut numbers = least.split('.').map(|part| part.parse::<u64>().ok());
    let [major, minor] = [numbers.next(), numbers.next()].map(|n| n.flatten().unwrap_or(0));
    if (major, minor) > (2, 0) {
        let message = format!("its `minVersion` requires glTF {least}; Veduta reads glTF 2.0");
        return Err(asset.fault(message));
    }
    Ok(())
}
