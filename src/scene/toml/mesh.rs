//! Meshes in scene files: the built-in shapes, and lists of vertices.

use super::color::{Color, check_vertex_colors};
use super::content::Content;
use super::context::Context;
use crate::asset::{MeshData, MeshError, Shape, Topology};
use crate::files::{At, NameOr, Numbers, OneOr, Positive, Value};
use crate::import::limits::MAX_SEGMENTS;
use crate::import::{Assets, Key, origin_for};
use crate::world::Mesh;
use glam::{DVec3, Vec2, Vec3};
use schemars::JsonSchema;
use serde::Deserialize;
use std::ops::Range;

const DEFAULT_SEGMENTS: u32 = 48;

/// Beyond these, a scale could cost normals their precision.
const SHARED_SCALES: Range<f32> = 1e-4..1e5;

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
    positions: Option<At<Vec<Numbers<3, f64>>>>,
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

struct Mistake {
    /// `None` for the mesh as a whole.
    span: Option<Range<usize>>,
    message: String,
}

#[derive(Clone)]
pub(super) struct PlacedMesh {
    pub mesh: Mesh,
    /// What has been subtracted from its positions, if they are survey coordinates.
    pub origin: DVec3,
}

/// An entity's `mesh`. Equal ones are built once, and kept across reloads. With `keeps_origin`, its
/// positions stay as they are, however far away.
pub(super) fn read_mesh<'a>(
    value: &Value<'a>,
    keeps_origin: bool,
    context: &mut Context<'a, '_>,
) -> Option<PlacedMesh> {
    check_vertex_colors(value, &mut context.documents);
    let key = Key::of::<PlacedMesh>((Content(value), context.gamma, keeps_origin));
    if let Some(mesh) = context.assets.reuse(key) {
        return Some(mesh);
    }
    let problems_before = context.documents.problems.len();
    let table = match context.documents.read(value)? {
        NameOr::Name(shape) => MeshTable {
            shape: Some(shape),
            ..MeshTable::default()
        },
        NameOr::Table(table) => table,
    };
    // What is left of a table whose wrong keys were dropped would only give confusing errors.
    if context.documents.problems.len() > problems_before {
        return None;
    }
    match table.mesh(keeps_origin, context) {
        Ok(mesh) => {
            context.assets.keep(key, mesh.clone(), Vec::new());
            Some(mesh)
        }
        Err(mistake) => {
            let span = mistake.span.unwrap_or(value.span());
            context.documents.error(span, mistake.message);
            None
        }
    }
}

impl MeshTable {
    /// Each kind of mesh takes the keys that it has; any that are left over are refused.
    fn mesh(
        mut self,
        keeps_origin: bool,
        context: &mut Context<'_, '_>,
    ) -> Result<PlacedMesh, Mistake> {
        let origin = match &self.positions {
            Some(list) if !keeps_origin => origin_for(list.len(), |index| list[index].0.into()),
            _ => DVec3::ZERO,
        };
        let mesh = match self.shape {
            Some(name) => shared_shape(self.take_shape(name)?, context.assets),
            None => self.take_lists(origin, context.gamma)?,
        };
        if let Some(span) = self.leftover_key() {
            return Err(Mistake {
                span: Some(span),
                message: "this key does not apply to this kind of mesh".to_owned(),
            });
        }
        Ok(PlacedMesh { mesh, origin })
    }

    fn take_shape(&mut self, name: ShapeName) -> Result<Shape, Mistake> {
        Ok(match name {
            ShapeName::Cube => Shape::Cube {
                size: self.take_size()?.into(),
            },
            ShapeName::Plane => Shape::Plane {
                size: self.take_size()?.into(),
            },
            ShapeName::Sphere => Shape::Sphere {
                radius: take_or(&mut self.radius, 0.5),
                segments: self.take_segments()?,
            },
            ShapeName::Cylinder => Shape::Cylinder {
                radius: take_or(&mut self.radius, 0.5),
                height: take_or(&mut self.height, 1.0),
                segments: self.take_segments()?,
            },
            ShapeName::Cone => Shape::Cone {
                radius: take_or(&mut self.radius, 0.5),
                height: take_or(&mut self.height, 1.0),
                segments: self.take_segments()?,
            },
            ShapeName::Torus => Shape::Torus {
                radius: take_or(&mut self.radius, 0.375),
                tube: take_or(&mut self.tube, 0.125),
                segments: self.take_segments()?,
            },
        })
    }

    fn take_size<const N: usize>(&mut self) -> Result<[f32; N], Mistake> {
        let Some(size) = self.size.take() else {
            return Ok([1.0; N]);
        };
        match &size.value {
            OneOr::One(side) => Ok([side.0; N]),
            OneOr::Many(sides) if sides.len() == N => Ok(std::array::from_fn(|axis| sides[axis].0)),
            OneOr::Many(_) => Err(Mistake {
                span: Some(size.span()),
                message: format!("this shape's `size` is one number or {N}"),
            }),
        }
    }

    fn take_segments(&mut self) -> Result<u32, Mistake> {
        let Some(segments) = self.segments.take() else {
            return Ok(DEFAULT_SEGMENTS);
        };
        if !(3..=MAX_SEGMENTS).contains(&segments.value) {
            return Err(Mistake {
                span: Some(segments.span()),
                message: format!("`segments` must be from 3 to the limit of {MAX_SEGMENTS}"),
            });
        }
        Ok(segments.value)
    }

    fn take_lists(&mut self, origin: DVec3, gamma: bool) -> Result<Mesh, Mistake> {
        if self.positions.is_none() {
            return Err(Mistake {
                span: None,
                message: "a mesh needs `positions` or a `shape`".to_owned(),
            });
        }
        let topology = self.topology.take();
        let data = MeshData {
            positions: convert_list(&self.positions, |position| {
                (DVec3::from(position.0) - origin).as_vec3()
            }),
            normals: convert_list(&self.normals, |normal| Vec3::from(normal.0)),
            uvs: convert_list(&self.uvs, |uv| Vec2::from(uv.0)),
            colors: convert_list(&self.colors, |color| color.linear(gamma).extend(1.0)),
            indices: convert_list(&self.indices, |index| index.value),
            topology: topology.map_or(Topology::Triangles, |topology| topology.value),
            ..MeshData::default()
        };
        let mesh = Mesh::new(data).map_err(|error| Mistake {
            span: self.locate(&error),
            message: error.to_string(),
        })?;
        self.positions = None;
        self.normals = None;
        self.uvs = None;
        self.colors = None;
        self.indices = None;
        Ok(mesh)
    }

    /// The list, or the very index, that an error is about.
    fn locate(&self, error: &MeshError) -> Option<Range<usize>> {
        match *error {
            MeshError::StreamLength { stream, .. } => match stream {
                "normals" => span_of(&self.normals),
                "uvs" => span_of(&self.uvs),
                _ => span_of(&self.colors),
            },
            MeshError::IndexOutOfRange { index, .. } => {
                let mut indices = self.indices.as_ref()?.iter();
                indices.find(|listed| listed.value == index).map(At::span)
            }
            MeshError::Incomplete { .. } => span_of(&self.indices).or(span_of(&self.positions)),
        }
    }

    fn leftover_key(&self) -> Option<Range<usize>> {
        let keys = [
            span_of(&self.radius),
            span_of(&self.height),
            span_of(&self.tube),
            span_of(&self.positions),
            span_of(&self.normals),
            span_of(&self.uvs),
            span_of(&self.size),
            span_of(&self.segments),
            span_of(&self.indices),
            span_of(&self.colors),
            span_of(&self.topology),
        ];
        keys.into_iter().flatten().next()
    }
}

/// Shapes that differ only in scale are drawn with one geometry.
fn shared_shape(shape: Shape, assets: &mut Assets) -> Mesh {
    let (unit, scale) = shape.as_scaled();
    if !scale.to_array().iter().all(|s| SHARED_SCALES.contains(s)) {
        return shape.into();
    }
    // Floats have no hash, but their text tells them apart.
    let key = Key::of::<Shape>(format!("{unit:?}"));
    let mesh = assets.get_or_build(key, |_| Mesh::from(unit));
    mesh.scaled_to(shape, scale)
}

fn take_or(measure: &mut Option<At<Positive>>, default: f32) -> f32 {
    measure.take().map_or(default, |measure| measure.value.0)
}

/// An absent list is an empty one.
fn convert_list<T, U>(list: &Option<At<Vec<T>>>, convert: impl Fn(&T) -> U) -> Vec<U> {
    match list {
        Some(list) => list.iter().map(convert).collect(),
        None => Vec::new(),
    }
}

fn span_of<T>(key: &Option<At<T>>) -> Option<Range<usize>> {
    key.as_ref().map(At::span)
}
