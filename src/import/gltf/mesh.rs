//! Meshes: lists of primitives.

use super::document::Document;
use super::json::{Json, Result};
use super::material::{Materials, read_materials};
use super::primitive::{PlacedPart, read_part};
use super::scene::Scene;
use super::variants::material_of;
use crate::import::assets::Assets;
use std::collections::{BTreeMap, HashMap};

/// The parts of each mesh, by the mesh's index in the file.
pub(super) type Meshes = HashMap<usize, Vec<PlacedPart>>;

/// Reads the meshes that the scene uses, on all cores, with the materials that they have in a variant.
pub(super) fn read_meshes(
    document: &Document<'_>,
    scene: &Scene<'_>,
    variant: Option<usize>,
    gamma: bool,
    assets: &mut Assets,
) -> Result<(Meshes, Materials)> {
    let mut used = BTreeMap::new();
    for index in scene.nodes.iter().filter_map(|node| node.json.get("mesh")) {
        used.insert(index.read::<usize>()?, document.item("meshes", index)?);
    }
    let mut primitives = Vec::new();
    let mut owners = Vec::new();
    for (index, mesh) in used {
        for primitive in mesh.list("primitives")? {
            primitives.push((primitive, material_of(primitive.object()?, variant)?));
            owners.push(index);
        }
    }
    let indices: Vec<Option<&Json>> = primitives.iter().map(|&(_, material)| material).collect();
    let materials = read_materials(document, &indices, gamma, assets)?;
    let results = assets.in_parallel(primitives, |(primitive, material)| {
        let material = &materials[&material.map(Json::read).transpose()?];
        read_part(document, primitive, material)
    });

    let mut meshes = Meshes::new();
    for (index, result) in owners.into_iter().zip(results) {
        meshes.entry(index).or_default().extend(result?);
    }
    Ok((meshes, materials))
}
