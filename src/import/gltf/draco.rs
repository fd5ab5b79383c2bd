//! KHR_draco_mesh_compression: a primitive whose indices and attributes Draco has compressed.

use super::accessor::{Floats, normalize};
use super::document::Document;
use super::json::{Result, extension, valid};
use crate::import::limits::check_mesh_size;
use draco_core::{DecoderBuffer, Mesh, MeshDecoder};
use gltf_json::Accessor;
use gltf_json::mesh::Primitive;
use serde::Deserialize;
use std::collections::HashMap;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Compressed {
    buffer_view: usize,
    attributes: HashMap<String, u32>,
}

pub(super) struct DracoMesh {
    mesh: Mesh,
    /// Draco's own id for each of glTF's attribute names.
    attribute_ids: HashMap<String, u32>,
}

impl DracoMesh {
    /// `None` for a primitive that is not compressed.
    pub fn decode(document: &Document<'_>, primitive: &Primitive) -> Result<Option<Self>> {
        let extensions = primitive.extensions.as_ref().map(|all| &all.others);
        let Some(compressed) = extension::<Compressed>(extensions, "KHR_draco_mesh_compression")?
        else {
            return Ok(None);
        };
        let mut bytes = DecoderBuffer::new(document.view(compressed.buffer_view)?);
        let mut mesh = Mesh::new();
        MeshDecoder::new()
            .decode(&mut bytes, &mut mesh)
            .map_err(|error| format!("the Draco-compressed data is damaged: {error}"))?;
        check_mesh_size(mesh.num_points(), "vertices")?;
        Ok(Some(Self {
            mesh,
            attribute_ids: compressed.attributes,
        }))
    }

    /// Three for each triangle.
    pub fn indices(&self) -> Vec<u32> {
        self.mesh
            .faces()
            .iter()
            .flatten()
            .map(|point| point.0)
            .collect()
    }

    /// An attribute's numbers, or `None` if it is not among the compressed ones.
    pub fn attribute(&self, name: &str, accessor: &Accessor) -> Result<Option<Floats>> {
        let Some(&id) = self.attribute_ids.get(name) else {
            return Ok(None);
        };
        let Some(attribute) = self.mesh.attribute_by_unique_id(id) else {
            return Err(format!("the Draco data has no attribute {id}, for {name}"));
        };
        let width = valid(&accessor.type_, "type")?.multiplicity();
        let mut numbers = attribute.read_f32s(self.mesh.num_points(), width);
        if accessor.normalized {
            let component = valid(&accessor.component_type, "componentType")?.0;
            normalize(&mut numbers, component);
        }
        Ok(Some(Floats { numbers, width }))
    }
}
