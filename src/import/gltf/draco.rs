//! KHR_draco_mesh_compression.

use super::accessor::normalizer;
use super::{Model, Result, valid};
use draco_core::{DecoderBuffer, Mesh, MeshDecoder};
use gltf_json::Accessor;
use serde::Deserialize;
use std::collections::HashMap;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Compressed {
    buffer_view: usize,
    attributes: HashMap<String, u32>,
}

pub(super) struct Decoded {
    mesh: Mesh,
    attributes: HashMap<String, u32>,
}

impl Compressed {
    pub fn decode(self, model: &Model<'_>) -> Result<Decoded> {
        let mut mesh = Mesh::new();
        let decoded = MeshDecoder::new().decode(
            &mut DecoderBuffer::new(model.view(self.buffer_view)?),
            &mut mesh,
        );
        decoded.map_err(|error| format!("the Draco-compressed data is damaged: {error}"))?;
        crate::import::limits::check_mesh_size(mesh.num_points(), "vertices")?;
        Ok(Decoded {
            mesh,
            attributes: self.attributes,
        })
    }
}

impl Decoded {
    pub fn indices(&self) -> Vec<u32> {
        self.mesh
            .faces()
            .iter()
            .flatten()
            .map(|point| point.0)
            .collect()
    }

    /// An attribute's numbers, or `None` if it is not among the compressed ones.
    pub fn attribute(&self, name: &str, accessor: &Accessor) -> Result<Option<Vec<f32>>> {
        let Some(&id) = self.attributes.get(name) else {
            return Ok(None);
        };
        let attribute = self
            .mesh
            .attribute_by_unique_id(id)
            .ok_or_else(|| format!("the Draco data has no attribute {id}, for {name}"))?;
        let mut numbers = attribute.read_f32s(
            self.mesh.num_points(),
            valid(&accessor.type_, "type")?.multiplicity(),
        );
        if accessor.normalized {
            let normalize = normalizer(valid(&accessor.component_type, "componentType")?.0);
            numbers
                .iter_mut()
                .for_each(|number| *number = normalize(*number));
        }
        Ok(Some(numbers))
    }
}
