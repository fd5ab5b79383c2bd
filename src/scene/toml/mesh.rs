//! Meshes in scene files: the built-in shapes, and lists of vertices.

use super::color::Color;
use super::{Content, Reader};
use crate::files::{At, NameOr, Numbers, OneOr, Positive, Value};
use crate::import::assets::Key;
use crate::import::limits::MAX_SEGMENTS;
use crate::raster::{MeshData, MeshError, Shape, Topology};
use crate::world::Mesh;
use glam::{Vec2, Vec3};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum ShapeName {
    Cube,
    Sphere,
    Plane,
    Cylinder,
    Cone,
    Torus,
}

/// A `shape` with its measures, or `positions` with the other lists.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MeshTable {
    /// A built-in shape.
    shape: Option<ShapeName>,
    /// Of a cube, one number or three; of a plane, one or two.
    size: Option<At<OneOr<Positive, Vec<Positive>>>>,
    /// Of a sphere, cylinder, cone or torus.
    radius: Option<At<Positive>>,
    /// Of a cylinder or cone.
    height: Option<At<Positive>>,
    /// The radius of a torus's tube.
    tube: Option<At<Positive>>,
    /// How many faces go around a round shape.
    #[schemars(range(min = 3, max = 1024))]
    segments: Option<At<u32>>,
    /// Where the vertices are.
    positions: Option<At<Vec<Numbers<3>>>>,
    /// The vertices in drawing order, counted from 0.
    indices: Option<At<Vec<At<u32>>>>,
    /// One for each position. Without them, shading is flat.
    normals: Option<At<Vec<Numbers<3>>>>,
    /// One for each position, with (0, 0) at the picture's bottom left.
    uvs: Option<At<Vec<Numbers<2>>>>,
    /// One for each position.
    colors: Option<At<Vec<Color>>>,
    /// How the vertices join.
    topology: Option<At<Topology>>,
}

type Fault = (Option<std::ops::Range<usize>>, String);

impl<'a> Reader<'a, '_> {
    pub(super) fn mesh(&mut self, value: &Value<'a>) -> Option<Mesh> {
        let (key, problems) = (
            Key::of::<Mesh>((Content(value), self.gamma)),
            self.documents.problems.len(),
        );
        if let Some(mesh) = self.assets.reuse(key) {
            return Some(mesh);
        }
        let mut table = match self.documents.read::<NameOr<ShapeName, MeshTable>>(value)? {
            NameOr::Name(shape) => MeshTable {
                shape: Some(shape),
                ..MeshTable::default()
            },
            NameOr::Table(table) => table,
        };
        (self.documents.problems.len() == problems).then_some(())?;
        let built = match table.shape {
            Some(shape) => table.shape(shape).map(Mesh::from),
            None => table.lists(self.gamma),
        };
        let mesh = built.and_then(|mesh| table.unused().map(|()| mesh));
        let mesh = mesh
            .map_err(|(span, message)| self.documents.error(span.unwrap_or(value.span()), message))
            .ok()?;
        self.assets.keep(key, mesh.clone(), Vec::new());
        Some(mesh)
    }
}

impl MeshTable {
    /// Takes the keys that the shape has.
    fn shape(&mut self, name: ShapeName) -> Result<Shape, Fault> {
        let or = |number: &mut Option<At<Positive>>, default: f32| {
            number.take().map_or(default, |number| number.0)
        };
        Ok(match name {
            ShapeName::Cube => Shape::Cube {
                size: self.size()?.into(),
            },
            ShapeName::Plane => Shape::Plane {
                size: self.size()?.into(),
            },
            ShapeName::Sphere => Shape::Sphere {
                radius: or(&mut self.radius, 0.5),
                segments: self.segments()?,
            },
            ShapeName::Cylinder => Shape::Cylinder {
                radius: or(&mut self.radius, 0.5),
                height: or(&mut self.height, 1.0),
                segments: self.segments()?,
            },
            ShapeName::Cone => Shape::Cone {
                radius: or(&mut self.radius, 0.5),
                height: or(&mut self.height, 1.0),
                segments: self.segments()?,
            },
            ShapeName::Torus => Shape::Torus {
                radius: or(&mut self.radius, 0.375),
                tube: or(&mut self.tube, 0.125),
                segments: self.segments()?,
            },
        })
    }

    fn size<const N: usize>(&mut self) -> Result<[f32; N], Fault> {
        let Some(size) = self.size.take() else {
            return Ok([1.0; N]);
        };
        match &size.value {
            OneOr::One(side) => Ok([side.0; N]),
            OneOr::Many(sides) if sides.len() == N => Ok(std::array::from_fn(|axis| sides[axis].0)),
            OneOr::Many(_) => Err((
                Some(size.span()),
                format!("this shape's `size` is one number or {N}"),
            )),
        }
    }

    fn segments(&mut self) -> Result<u32, Fault> {
        let Some(segments) = self.segments.take() else {
            return Ok(48);
        };
        let valid = (3..=MAX_SEGMENTS).contains(&segments);
        valid.then_some(*segments).ok_or((
            Some(segments.span()),
            format!("`segments` must be from 3 to the limit of {MAX_SEGMENTS}"),
        ))
    }

    /// Takes the lists.
    fn lists(&mut self, gamma: bool) -> Result<Mesh, Fault> {
        let positions = self
            .positions
            .take()
            .ok_or((None, "a mesh needs `positions` or a `shape`".to_owned()))?;
        let (indices, normals, uvs, colors) = (
            self.indices.take(),
            self.normals.take(),
            self.uvs.take(),
            self.colors.take(),
        );
        let data = MeshData {
            positions: positions
                .iter()
                .map(|position| Vec3::from(position.0))
                .collect(),
            normals: normals
                .iter()
                .flat_map(|list| list.iter())
                .map(|normal| Vec3::from(normal.0))
                .collect(),
            uvs: uvs
                .iter()
                .flat_map(|list| list.iter())
                .map(|uv| Vec2::from(uv.0))
                .collect(),
            colors: colors
                .iter()
                .flat_map(|list| list.iter())
                .map(|color| color.light(gamma).extend(1.0))
                .collect(),
            indices: indices
                .iter()
                .flat_map(|list| list.iter())
                .map(|index| index.value)
                .collect(),
            topology: self
                .topology
                .take()
                .map_or(Topology::Triangles, |topology| topology.value),
            ..MeshData::default()
        };
        Mesh::new(data).map_err(|error| {
            let span = match error {
                MeshError::StreamLength {
                    stream: "normals", ..
                } => normals.map(|list| list.span()),
                MeshError::StreamLength { stream: "uvs", .. } => uvs.map(|list| list.span()),
                MeshError::StreamLength { .. } => colors.map(|list| list.span()),
                MeshError::IndexOutOfRange { index, .. } => indices.and_then(|list| {
                    list.iter()
                        .find(|listed| listed.value == index)
                        .map(At::span)
                }),
                MeshError::Incomplete { .. } => {
                    Some(indices.map_or(positions.span(), |list| list.span()))
                }
            };
            (span, error.to_string())
        })
    }

    /// Refuses a key that was not taken.
    fn unused(self) -> Result<(), Fault> {
        let measures = [self.radius, self.height, self.tube]
            .map(|measure| measure.map(|measure| measure.span()));
        let lists = [
            self.positions.map(|list| list.span()),
            self.normals.map(|list| list.span()),
            self.uvs.map(|list| list.span()),
        ];
        let rest = [
            self.size.map(|size| size.span()),
            self.segments.map(|segments| segments.span()),
            self.indices.map(|list| list.span()),
            self.colors.map(|list| list.span()),
            self.topology.map(|topology| topology.span()),
        ];
        let first = measures
            .into_iter()
            .chain(lists)
            .chain(rest)
            .flatten()
            .next();
        first.map_or(Ok(()), |span| {
            Err((
                Some(span),
                "this key does not apply to this kind of mesh".to_owned(),
            ))
        })
    }
}
