//! From a file's plain lists to meshes that are ready to draw, at a cost that suits the model's size.

use super::assets::Assets;
use super::model::ModelNode;
use crate::asset::mesh::LargeMesh;
use crate::asset::{Geometry, MeshData, MeshError};
use glam::DVec3;

/// A model with more primitives than this has its meshlets made by sorting, which is several times
/// quicker to load, and a little slower to draw.
const LARGE_MODEL: usize = 1_000_000;

/// Builds all the meshes of a model, on all cores.
pub(super) fn build_geometries(
    meshes: Vec<MeshData>,
    assets: &Assets,
) -> Result<Vec<Geometry>, String> {
    let explain = |error: MeshError| error.to_string();
    if meshes.iter().map(MeshData::primitive_count).sum::<usize>() <= LARGE_MODEL {
        let built = assets.in_parallel(meshes, |mesh| Geometry::new(mesh).map_err(explain));
        return built.into_iter().collect();
    }
    let sorted = assets.in_parallel(meshes, |mesh| LargeMesh::new(mesh).map_err(explain));
    let sorted: Vec<LargeMesh> = sorted.into_iter().collect::<Result<_, _>>()?;

    let mut jobs = Vec::new();
    for mesh in &sorted {
        jobs.extend((0..mesh.piece_count()).map(|piece| (mesh, piece)));
    }
    let mut pieces = assets
        .in_parallel(jobs, |(mesh, piece)| mesh.build_piece(piece))
        .into_iter();

    let mut jobs = Vec::new();
    for mesh in sorted {
        let own = pieces.by_ref().take(mesh.piece_count()).collect();
        jobs.push((mesh, own));
    }
    Ok(assets.in_parallel(jobs, |(mesh, pieces)| mesh.finish(pieces)))
}

/// A node for meshes whose positions count from `origin`. An empty name is none.
pub(super) fn node_at(origin: DVec3, name: &str) -> ModelNode {
    let mut node = ModelNode::default();
    node.transform.translation = origin;
    if !name.is_empty() {
        node.name = Some(name.to_owned());
    }
    node
}
