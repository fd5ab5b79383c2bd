//! Meshes. Each of a mesh's primitives becomes one [`Part`].

use super::accessor::read_indices;
use super::attributes::Attributes;
use super::document::Document;
use super::draco::DracoMesh;
use super::json::{Result, item, valid, within};
use super::material::Materials;
use super::scene::Scene;
use crate::asset::{Geometry, MeshData, Topology};
use crate::import::assets::Assets;
use crate::import::model::Part;
use glam::Vec3;
use gltf_json::mesh::{Mode, Primitive, Semantic};
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// The parts of each mesh, by the mesh's index in the file.
pub(super) type Meshes = HashMap<usize, Vec<Part>>;

/// One primitive to read, and where it is in the file.
#[derive(Clone, Copy)]
struct Job<'a> {
    mesh_index: usize,
    primitive_index: usize,
    primitive: &'a Primitive,
}

/// Reads the meshes that the scene uses, on all cores.
pub(super) fn read_meshes(
    document: &Document<'_>,
    scene: &Scene,
    materials: &Materials,
    assets: &Assets,
) -> Result<Meshes> {
    let root = document.root;
    let used: BTreeSet<_> = scene
        .nodes
        .iter()
        .filter_map(|node| root.nodes[node.file_index].mesh)
        .collect();
    let mut jobs = Vec::new();
    for index in used {
        let mesh = item(&root.meshes, index, "meshes")?;
        for (primitive_index, primitive) in mesh.primitives.iter().enumerate() {
            jobs.push(Job {
                mesh_index: index.value(),
                primitive_index,
                primitive,
            });
        }
    }
    let results = assets.in_parallel(jobs.clone(), |job| {
        read_part(document, job.primitive, materials)
    });

    let mut meshes = Meshes::new();
    for (job, result) in jobs.into_iter().zip(results) {
        let list = format!("meshes[{}].primitives", job.mesh_index);
        if let Some(part) = result.map_err(within(&list, job.primitive_index))? {
            meshes.entry(job.mesh_index).or_default().push(part);
        }
    }
    Ok(meshes)
}

/// `None` for a primitive with nothing to draw.
fn read_part(
    document: &Document<'_>,
    primitive: &Primitive,
    materials: &Materials,
) -> Result<Option<Part>> {
    let draco = DracoMesh::decode(document, primitive)?;
    let attributes = Attributes {
        document,
        primitive,
        draco: draco.as_ref(),
    };
    let positions: Vec<Vec3> = attributes.vectors(Semantic::Positions)?;

    let mut mode = valid(&primitive.mode, "mode")?;
    // Draco turns strips into separate triangles.
    if draco.is_some() && mode != Mode::Points {
        mode = Mode::Triangles;
    }
    let mut indices = match (&draco, primitive.indices) {
        (Some(draco), _) => draco.indices(),
        (None, Some(accessor)) => read_indices(document, accessor)?,
        (None, None) => (0..positions.len() as u32).collect(),
    };
    fit_indices_to_mode(&mut indices, mode);
    // A Draco point cloud has no indices, which to the engine means every vertex in turn.
    if positions.is_empty() || (indices.is_empty() && mode != Mode::Points) {
        return Ok(None);
    }

    let data = MeshData {
        positions,
        normals: attributes.vectors(Semantic::Normals)?,
        tangents: attributes.vectors(Semantic::Tangents)?,
        uvs: attributes.uvs(0)?,
        second_uvs: attributes.uvs(1)?,
        colors: attributes.colors()?,
        indices,
        topology: topology(mode),
    };
    let rig = attributes.rig()?;
    let geometry = if rig.is_some() {
        Geometry::deformable(data)
    } else {
        Geometry::new(data)
    };
    Ok(Some(Part {
        geometry: Arc::new(geometry.map_err(|error| error.to_string())?),
        surface: materials.get(primitive.material)?,
        rig: rig.map(Arc::new),
    }))
}

fn topology(mode: Mode) -> Topology {
    match mode {
        Mode::Points => Topology::Points,
        Mode::Lines => Topology::Lines,
        Mode::LineLoop | Mode::LineStrip => Topology::LineStrip,
        Mode::Triangles => Topology::Triangles,
        Mode::TriangleStrip => Topology::Strip,
        Mode::TriangleFan => Topology::Fan,
    }
}

/// Closes a loop, and drops what is left over after the last whole line or triangle.
fn fit_indices_to_mode(indices: &mut Vec<u32>, mode: Mode) {
    match mode {
        Mode::LineLoop if !indices.is_empty() => indices.push(indices[0]),
        Mode::Lines => indices.truncate(indices.len() / 2 * 2),
        Mode::Triangles => indices.truncate(indices.len() / 3 * 3),
        _ => {}
    }
}
