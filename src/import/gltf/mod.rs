//! glTF 2.0, as `.gltf` or `.glb`.

mod accessor;
mod animation;
mod buffers;
mod container;
mod draco;
mod material;
mod mesh;
mod meshopt;
mod node;

use super::assets::Assets;
use crate::files::Problem;
use crate::raster::Settings;
use crate::scene::description::Description;
use crate::scene::load::studio_settings;
use gltf_json::{Index, Root};
use serde::de::DeserializeOwned;
use std::borrow::Cow;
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

/// What is wrong, starting with the place in the JSON.
type Result<T> = std::result::Result<T, String>;

/// A file with its buffers read.
struct Model<'a> {
    root: &'a Root,
    path: &'a Path,
    /// The bytes of each buffer view, decompressed.
    views: Vec<Cow<'a, [u8]>>,
}

pub(crate) fn import(
    path: &Path,
    gamma: bool,
    assets: &mut Assets,
) -> std::result::Result<Description, Problem> {
    let bytes = assets
        .read(path)
        .map_err(|error| Problem::new(path, format!("cannot read the file: {error}")))?;
    let (root, binary) = container::parse(path, &bytes)?;
    if let Some(name) = root
        .extensions_required
        .iter()
        .find(|name| !SUPPORTED.contains(&name.as_str()))
    {
        let way = match name.as_str() {
            "KHR_texture_basisu" => "`npx @gltf-transform/cli ktxdecompress in.glb out.glb`",
            "KHR_materials_pbrSpecularGlossiness" => {
                "`npx @gltf-transform/cli metalrough in.glb out.glb`"
            }
            _ => "Blender: import it, and export it as glTF 2.0",
        };
        return Err(Problem::new(
            path,
            format!("the model requires the extension {name}, which Veduta does not support"),
        )
        .help(format!("convert it with {way}")));
    }
    let mut describe = || -> Result<Description> {
        let buffers = buffers::read_buffers(&root, binary, path, assets)?;
        let model = Model {
            root: &root,
            path,
            views: buffers::read_views(&root, &buffers)?,
        };
        let shown = model.shown_nodes()?;
        let materials = model.materials(gamma, assets)?;
        let meshes = model.meshes(&shown, &materials, assets)?;
        let (description, places) = model.describe(&shown, &meshes)?;
        Ok(Description {
            clips: model.clips(&places)?,
            settings: Settings {
                gamma,
                ..studio_settings()
            },
            ..description
        })
    };
    describe().map_err(|message| Problem::new(path, message))
}

/// Looks up an index that the file gives, as in `item(&root.meshes, index, "meshes")`.
fn item<'a, T>(list: &'a [T], index: Index<T>, name: &str) -> Result<&'a T> {
    list.get(index.value())
        .ok_or_else(|| format!("{name}[{index}] does not exist: there are {}", list.len()))
}

/// Puts the place in front of an error.
fn within(name: &str, index: impl std::fmt::Display) -> impl Fn(String) -> String {
    move |message| format!("{name}[{index}]: {message}")
}

/// Reads an extension that gltf-json leaves as JSON.
fn extension<T: DeserializeOwned>(
    others: Option<&serde_json::Map<String, serde_json::Value>>,
    name: &str,
) -> Result<Option<T>> {
    others
        .and_then(|others| others.get(name))
        .map(|value| T::deserialize(value).map_err(|error| format!("{name}: {error}")))
        .transpose()
}

fn valid<T: Copy>(checked: &gltf_json::validation::Checked<T>, key: &str) -> Result<T> {
    match checked {
        gltf_json::validation::Checked::Valid(value) => Ok(*value),
        gltf_json::validation::Checked::Invalid => {
            Err(format!("`{key}` has a value that glTF does not define"))
        }
    }
}
