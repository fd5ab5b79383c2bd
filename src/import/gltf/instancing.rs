//! EXT_mesh_gpu_instancing: many copies of a node's mesh, each with a transform of its own.

use super::accessor::read_vectors;
use super::document::Document;
use super::json::{Result, extension};
use super::transform::unit_rotation;
use crate::import::limits::MAX_ENTITIES;
use crate::import::model::Trs;
use glam::{Quat, Vec3, Vec4};
use gltf_json::{Accessor, Index, Node};
use serde::Deserialize;
use std::collections::HashMap;

#[derive(Deserialize)]
struct Instancing {
    attributes: HashMap<String, Index<Accessor>>,
}

/// `None` for a node without the extension. Other nodes' instances count against the same limit.
pub(super) fn read_instances(
    document: &Document<'_>,
    node: &Node,
    instances_so_far: usize,
) -> Result<Option<Vec<Trs>>> {
    let extensions = node.extensions.as_ref().map(|all| &all.others);
    let Some(Instancing { attributes }) = extension(extensions, "EXT_mesh_gpu_instancing")? else {
        return Ok(None);
    };
    let accessors = attributes
        .values()
        .filter_map(|index| document.root.accessors.get(index.value()));
    let counts = accessors.map(|accessor| accessor.count.0);
    let count = counts.max().unwrap_or(0);
    if count.saturating_add(instances_so_far as u64) > MAX_ENTITIES {
        return Err(format!(
            "its {count} instances pass the limit of {MAX_ENTITIES} entities"
        ));
    }

    let attribute = |name: &str| attributes.get(name).copied();
    let rotations: Vec<Vec4> = read_vectors(document, attribute("ROTATION"))?;
    let translations: Vec<Vec3> = read_vectors(document, attribute("TRANSLATION"))?;
    let scales: Vec<Vec3> = read_vectors(document, attribute("SCALE"))?;
    let instances = (0..count as usize).map(|index| Trs {
        translation: translations
            .get(index)
            .copied()
            .unwrap_or(Vec3::ZERO)
            .as_dvec3(),
        rotation: rotations
            .get(index)
            .copied()
            .map_or(Quat::IDENTITY, unit_rotation),
        scale: scales.get(index).copied().unwrap_or(Vec3::ONE),
    });
    Ok(Some(instances.collect()))
}
