//! Meshes: lists of primitives.

use super::document::Document;
use super::json::Result;
use super::material::read_materials;
use super::primitive::{PlacedPart, read_part};
use super::scene::Scene;
use crate::import::assets::Assets;
use std::collections::{BTreeMap, HashMap};

/// The parts of each mesh, by the mesh's index in the file.
pub(super) type Meshes = HashMap<usize, Vec<PlacedPart>>;

/// Reads the meshes that the scene uses, on all cores.
pub(super) fn read_meshes(
    document: &Document<'_>,
    scene: &Scene<'_>,
    gamma: bool,
    assets: &mut Assets,
) -> Result<Meshes> {
    let mut used = BTreeMap::new();
    for index in scene.nodes.iter().filter_map(|node| node.json.get("mesh")) {
        used.insert(index.read::<usize>()?, document.item("meshes", index)?);
    }
    let mut primitives = Vec::new();
    let mut owners = Vec::new();
    for (index, mesh) in used {
        for primitive in mesh.list("primitives")? {
            primitives.push(primitive.object()?);
            owners.push(index);
        }
    }
    let materials = read_materials(document, &primitives, gamma, assets)?;
    let results = assets.in_parallel(primitives, |primitive| {
        let material = &materials[&primitive.optional::<usize>("material")?];
        read_part(document, primitive, material)
    });

    let mut meshes = Meshes::new();
    for (index, result) in owners.into_iter().zip(results) {
        meshes.entry(index).or_default().extend(result?);
    }
    Ok(meshes)
}
