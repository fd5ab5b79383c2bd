//! From a file's plain lists to meshes that are ready to draw, at a cost that suits the model's size.

use super::assets::Assets;
use super::model::ModelNode;
use super::origin::origin_near;
use crate::asset::mesh::LargeMesh;
use crate::asset::{Geometry, MeshData, MeshError};
use glam::{DVec3, Vec3};

/// A model with more primitives than this has its meshlets made by sorting, which is several times
/// quicker to load, and a little slower to draw.
const LARGE_MODEL: usize = 1_000_000;

/// So many positions stand for all in the choice of an origin.
const POSITIONS_SAMPLED: usize = 1001;

/// A model is moved only if it is this many times farther away than it is wide. One that is merely
/// large, or in millimetres, would gain no precision.
const FAR_FOR_ITS_SIZE: f64 = 8.0;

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

/// An origin for a file's positions, and those positions as seen from it.
pub(super) fn recentre(positions: Vec<DVec3>) -> (DVec3, Vec<Vec3>) {
    let origin = origin_for(positions.len(), |index| positions[index]);
    let offsets = positions
        .iter()
        .map(|&position| (position - origin).as_vec3());
    (origin, offsets.collect())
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

/// An origin for so many positions. It goes by medians, since scans often have a few stray vertices.
pub(super) fn origin_for(count: usize, position: impl Fn(usize) -> DVec3) -> DVec3 {
    let stride = count.div_ceil(POSITIONS_SAMPLED).max(1);
    let sample = (0..count).step_by(stride).map(position);
    let sample: Vec<DVec3> = sample.filter(|position| position.is_finite()).collect();
    if sample.is_empty() {
        return DVec3::ZERO;
    }
    let middle = DVec3::from([0, 1, 2].map(|axis| median(sample.iter().map(|point| point[axis]))));
    let radius = median(sample.iter().map(|point| point.distance(middle)));
    // Single precision must be able to hold the origin too.
    if middle.length() > FAR_FOR_ITS_SIZE * radius && middle.as_vec3().is_finite() {
        origin_near(middle)
    } else {
        DVec3::ZERO
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
