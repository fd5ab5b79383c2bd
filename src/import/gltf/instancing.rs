//! EXT_mesh_gpu_instancing: many copies of a node's mesh, each with a transform of its own.

use super::accessor::read_vectors;
use super::document::Document;
use super::json::{FromJson, Json, Result};
use super::transform::unit_rotation;
use crate::import::limits::MAX_ENTITIES;
use crate::import::model::Trs;
use glam::{Quat, Vec3, Vec4};

/// `None` for a node without the extension. More instances than `room` would pass the limit.
pub(super) fn read_instances(
    document: &Document<'_>,
    node: &Json,
    room: usize,
) -> Result<Option<Vec<Trs>>> {
    let Some(instancing) = node.extension("EXT_mesh_gpu_instancing") else {
        return Ok(None);
    };
    let attributes: &Json = instancing.required("attributes")?;
    let accessors = document.root.list("accessors")?;
    let mut count: usize = 0;
    for (_, index) in attributes.members() {
        // An attribute of an application's own gives the count too, but is not thereby honoured.
        if let Some(accessor) = accessors.get(usize::from_json(index)?) {
            count = count.max(accessor.required("count")?);
        }
    }
    if count > room {
        return Err(instancing.fault(format!(
            "its {count} instances pass the limit of {MAX_ENTITIES} entities"
        )));
    }

    let rotations: Vec<Vec4> = read_vectors(document, attributes.get("ROTATION"))?;
    let translations: Vec<Vec3> = read_vectors(document, attributes.get("TRANSLATION"))?;
    let scales: Vec<Vec3> = read_vectors(document, attributes.get("SCALE"))?;
    let instances = (0..count).map(|index| Trs {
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
