//! Primitives. Each becomes one [`Part`].

use super::accessor::read_indices;
use super::attributes::Attributes;
use super::document::Document;
use super::draco::DracoMesh;
use super::json::{Json, Result};
use super::material::Material;
use crate::asset::animation::Rig;
use crate::asset::{Geometry, Topology};
use crate::import::model::Part;
use crate::import::origin::origin_near;
use crate::simd::Aabb;
use glam::{DVec3, Vec3};
use std::sync::Arc;

/// The topology of each `mode`. A loop is a strip that is led back to its start.
const MODES: [Topology; 7] = [
    Topology::Points,
    Topology::Lines,
    Topology::LineStrip,
    Topology::LineStrip,
    Topology::Triangles,
    Topology::Strip,
    Topology::Fan,
];
const LINE_LOOP: usize = 2;
const TRIANGLES: usize = 4;

#[derive(Clone)]
pub(super) struct PlacedPart {
    pub part: Part,
    /// What has been subtracted from its vertices. It is zero unless they are far away.
    pub origin: DVec3,
    /// How many joints a skin must have for it.
    pub joints_needed: usize,
}

/// `None` for a primitive with nothing to draw.
pub(super) fn read_part(
    document: &Document<'_>,
    primitive: &Json,
    material: &Material,
) -> Result<Option<PlacedPart>> {
    let draco = DracoMesh::decode(document, primitive)?;
    let attributes = Attributes {
        document,
        json: primitive.required("attributes")?,
        draco: draco.as_ref(),
    };
    if attributes.json.peek("POSITION").is_none() {
        document.warn(primitive, "a primitive without POSITION is skipped");
        primitive.dismiss(&["attributes", "indices", "mode", "targets"]);
        return Ok(None);
    }
    let uv_sets = choose_uv_sets(&attributes, material);
    let mut data = attributes.vertices(uv_sets)?;
    let count = data.positions.len();
    (data.topology, data.indices) = read_joins(document, primitive, draco.as_ref(), count)?;
    let rig = read_rig(&attributes, primitive, uv_sets, count)?;
    // A Draco point cloud has no indices, which to the engine means every vertex in turn.
    if count == 0 || (data.indices.is_empty() && data.topology != Topology::Points) {
        return Ok(None);
    }

    let mut origin = DVec3::ZERO;
    let geometry = if rig.is_some() {
        Geometry::deformable(data)
    } else {
        origin = recentre(&mut data.positions);
        Geometry::new(data)
    };
    let joints_needed = rig.as_ref().map_or(0, count_joints);
    let part = Part {
        geometry: Arc::new(geometry.map_err(|error| primitive.fault(error.to_string()))?),
        surface: Arc::clone(&material.surface),
        rig: rig.map(Arc::new),
    };
    Ok(Some(PlacedPart {
        part,
        origin,
        joints_needed,
    }))
}

/// Those that the material asks for. Maps whose set is missing follow the first that there is.
fn choose_uv_sets(attributes: &Attributes<'_>, material: &Material) -> [usize; 2] {
    for &set in &material.uv_sets.needed {
        if !attributes.has_uvs(set) {
            let message = format!("there is no TEXCOORD_{set}, which the material's maps follow");
            attributes.document.warn(attributes.json, message);
        }
    }
    let [first, second] = material.uv_sets.arranged;
    [if attributes.has_uvs(first) { first } else { 0 }, second]
}

/// How the vertices join, and in which order.
fn read_joins(
    document: &Document<'_>,
    primitive: &Json,
    draco: Option<&DracoMesh<'_>>,
    vertex_count: usize,
) -> Result<(Topology, Vec<u32>)> {
    let mode = primitive.or("mode", TRIANGLES)?;
    let Some(&topology) = MODES.get(mode) else {
        return Err(primitive.fault("`mode` has a value that glTF does not define"));
    };
    let mut indices = match (draco, primitive.get("indices")) {
        (Some(draco), _) if topology == Topology::Points => draco.indices(),
        // Draco turns strips into separate triangles.
        (Some(draco), _) => return Ok((Topology::Triangles, draco.indices())),
        (None, Some(accessor)) => read_indices(document, accessor)?,
        (None, None) => (0..vertex_count as u32).collect(),
    };
    if mode == LINE_LOOP && !indices.is_empty() {
        indices.push(indices[0]);
    }
    let left_over = match topology {
        Topology::Lines => indices.len() % 2,
        Topology::Triangles => indices.len() % 3,
        _ => 0,
    };
    if left_over > 0 {
        let message = "the vertices after the last whole line or triangle are ignored";
        document.warn(primitive, message);
        indices.truncate(indices.len() - left_over);
    }
    Ok((topology, indices))
}

/// `None` for a primitive with neither joints nor morph targets.
fn read_rig(
    attributes: &Attributes<'_>,
    primitive: &Json,
    uv_sets: [usize; 2],
    vertex_count: usize,
) -> Result<Option<Rig>> {
    let document = attributes.document;
    let influences = attributes.influences()?;
    if influences.iter().any(|set| set.len() != vertex_count) {
        let message = "the joints and weights are not as many as the vertices";
        document.warn(attributes.json, message);
    }
    let mut targets = Vec::new();
    for json in primitive.list("targets")? {
        let differences = Attributes {
            document,
            json: json.object()?,
            draco: None,
        };
        let target = differences.morph_target(uv_sets)?;
        if ![0, vertex_count].contains(&target.positions.len()) {
            document.warn(json, "the displacements are not as many as the vertices");
        }
        for (name, index) in json.members() {
            if index.is_read() && attributes.json.peek(name).is_none() {
                document.warn(index, format!("the primitive has no {name} to morph"));
            }
        }
        targets.push(target);
    }
    if influences.is_empty() && targets.is_empty() {
        return Ok(None);
    }
    Ok(Some(Rig::new(targets, influences)))
}

fn count_joints(rig: &Rig) -> usize {
    let influences = rig.influences.iter().flatten();
    let pairs = influences.flat_map(|four| four.joints.into_iter().zip(four.weights));
    let weighted = pairs.filter(|&(_, weight)| weight > 0.0);
    weighted
        .map(|(joint, _)| usize::from(joint) + 1)
        .max()
        .unwrap_or(0)
}

/// Brings vertices in survey coordinates near the origin, and returns what was subtracted.
fn recentre(positions: &mut [Vec3]) -> DVec3 {
    let bounds = Aabb::around(positions.iter().copied());
    // The nearest point of the box leaves alone a mesh that is merely large.
    let origin = origin_near(Vec3::ZERO.max(bounds.min).min(bounds.max).as_dvec3());
    if origin != DVec3::ZERO {
        for position in positions {
            *position = (position.as_dvec3() - origin).as_vec3();
        }
    }
    origin
}
