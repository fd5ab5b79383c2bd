//! KHR_draco_mesh_compression: a primitive whose indices and attributes Draco has compressed.

use super::accessor::{Floats, Format};
use super::document::Document;
use super::json::{Json, Result};
use crate::import::limits::check_mesh_size;
use draco_core::{DecoderBuffer, Mesh, MeshDecoder};

pub(super) struct DracoMesh<'a> {
    mesh: Mesh,
    /// Draco's own id for each of glTF's attribute names.
    attribute_ids: &'a Json,
}

impl<'a> DracoMesh<'a> {
    /// `None` for a primitive that is not compressed.
    pub fn decode(document: &Document<'_>, primitive: &'a Json) -> Result<Option<Self>> {
        let Some(compressed) = primitive.extension("KHR_draco_mesh_compression") else {
            return Ok(None);
        };
        let view = document.view(compressed.required("bufferView")?)?;
        let mut bytes = DecoderBuffer::new(&view.bytes);
        let mut mesh = Mesh::new();
        MeshDecoder::new()
            .decode(&mut bytes, &mut mesh)
            .map_err(|error| {
                compressed.fault(format!("the Draco-compressed data is damaged: {error}"))
            })?;
        check_mesh_size(mesh.num_points(), "vertices")
            .map_err(|message| compressed.fault(message))?;

        // The primitive lists the same attributes, and answers for those that are not used.
        let attribute_ids: &Json = compressed.required("attributes")?;
        attribute_ids.dismiss_all();
        Ok(Some(Self {
            mesh,
            attribute_ids,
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
    pub fn attribute(&self, name: &str, accessor: &Json) -> Result<Option<Floats>> {
        let Some(id) = self.attribute_ids.optional::<usize>(name)? else {
            return Ok(None);
        };
        let unique_id = u32::try_from(id).unwrap_or(u32::MAX);
        let Some(attribute) = self.mesh.attribute_by_unique_id(unique_id) else {
            let message = format!("the Draco data has no attribute {id}, for {name}");
            return Err(self.attribute_ids.fault(message));
        };
        // These describe the copy that is there for readers without Draco.
        accessor.dismiss(&["bufferView", "byteOffset", "count"]);
        let format = Format::of(accessor)?;
        let numbers = attribute.read_f32s(self.mesh.num_points(), format.width);
        Ok(Some(format.floats(numbers)))
    }
}
