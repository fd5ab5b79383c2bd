//! A CoordinateInterpolator mixes whole lists of points, two at a time. That is morphing, with one
//! morph target for each key.

use super::mesh::{Mesh, Morph};
use crate::asset::MeshData;
use crate::asset::animation::{MorphTarget, Rig};
use crate::files::Problem;
use crate::import::limits::MAX_DEFORMED_VERTICES;
use crate::import::x3d::context::Context;
use crate::import::x3d::document::Element;
use glam::{DVec3, Vec3};

/// Every key has a weight for every other, so the cost of a mesh's keys is their number squared.
const MAX_KEYS: usize = 4096;

/// The lists of points that interpolators send to one field.
pub(super) struct KeyShapes<'a> {
    receiver: Element<'a>,
    shapes: Vec<(Element<'a>, Vec<DVec3>)>,
}

impl<'a> KeyShapes<'a> {
    /// `None` if nothing moves its points.
    pub fn read(receiver: Element<'a>, field: &str, context: &mut Context<'a, '_>) -> Option<Self> {
        let mut shapes: Vec<(Element<'a>, Vec<DVec3>)> = Vec::new();
        for route in context.routes.to(receiver) {
            let sender = context.document.element(route.from.node);
            let is_known = shapes.iter().any(|(known, _)| known.id() == sender.id());
            if route.to.field != field || sender.kind() != "CoordinateInterpolator" || is_known {
                continue;
            }
            let keys = read_keys(sender, MAX_KEYS - shapes.len());
            for points in context.forgive(sender, keys).unwrap_or_default() {
                shapes.push((sender, points));
            }
        }
        (!shapes.is_empty()).then_some(Self { receiver, shapes })
    }

    pub fn first(&self) -> &[DVec3] {
        &self.shapes[0].1
    }

    /// The mesh at its `rest` points, and how it moves. `build` makes the mesh of a list of points,
    /// and gives every list the same vertices.
    pub fn into_mesh(
        self,
        rest: &[DVec3],
        build: impl Fn(&[DVec3]) -> Result<MeshData, Problem>,
        context: &mut Context<'_, '_>,
    ) -> Result<Mesh, Problem> {
        let mut mesh = Mesh::from(build(rest)?);
        match self.into_motion(&mesh.data, build) {
            Ok(motion) => mesh.motion = Some(motion),
            Err(problem) => context.warnings.add_problem(problem.into_missing()),
        }
        Ok(mesh)
    }

    fn into_motion(
        self,
        rest: &MeshData,
        build: impl Fn(&[DVec3]) -> Result<MeshData, Problem>,
    ) -> Result<(Rig, Morph), Problem> {
        let vertices = (rest.positions.len() * self.shapes.len()) as u64;
        if vertices > MAX_DEFORMED_VERTICES {
            return Err(self.receiver.error(format!(
                "its keys have {vertices} vertices; the limit is {MAX_DEFORMED_VERTICES}"
            )));
        }
        let mut rig = Rig::default();
        let mut sources = Vec::new();
        for (interpolator, points) in &self.shapes {
            let too_few = |_| interpolator.error_in("keyValue", "has too few points for its mesh");
            let moved = build(points).map_err(too_few)?;
            if moved.positions.len() != rest.positions.len() {
                return Err(
                    interpolator.error_in("keyValue", "has another number of points than its mesh")
                );
            }
            rig.targets.push(MorphTarget {
                positions: displacements(&rest.positions, &moved.positions),
                normals: displacements(&rest.normals, &moved.normals),
                ..MorphTarget::default()
            });
            sources.push(interpolator.id());
        }
        let receiver = self.receiver.id();
        Ok((rig, Morph { receiver, sources }))
    }
}

/// One list of points for each key.
fn read_keys(interpolator: Element<'_>, most: usize) -> Result<Vec<Vec<DVec3>>, Problem> {
    let keys = interpolator.floats("key")?.len();
    let points = interpolator.positions("keyValue")?;
    if keys > most {
        let message = format!("takes a mesh past the limit of {MAX_KEYS} keys");
        return Err(interpolator.error_in("key", message));
    }
    if points.is_empty() {
        return Ok(Vec::new());
    }
    if keys == 0 || !points.len().is_multiple_of(keys) {
        let count = points.len();
        let message = format!("has {count} points, which {keys} keys cannot share equally");
        return Err(interpolator.error_in("keyValue", message));
    }
    Ok(points.chunks(points.len() / keys).map(Vec::from).collect())
}

fn displacements(from: &[Vec3], to: &[Vec3]) -> Vec<Vec3> {
    from.iter().zip(to).map(|(from, to)| to - from).collect()
}
