//! The solid primitives: Box, Sphere, Cylinder and Cone.

use crate::asset::{MeshData, Shape};
use crate::files::Problem;
use crate::import::x3d::document::Element;
use glam::Vec3;

/// How many faces go around a round solid.
const SEGMENTS: u32 = 48;

/// A round solid of the default size. Scaled, its one mesh serves for every other size.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum UnitSolid {
    Sphere,
    /// The file may leave out any of these.
    Cylinder {
        side: bool,
        bottom: bool,
        top: bool,
    },
    Cone {
        side: bool,
        bottom: bool,
    },
}

impl UnitSolid {
    /// With its scale. `None` for another kind of node, or for a size that no scale can give.
    pub fn read(element: Element<'_>) -> Result<Option<(Self, Vec3)>, Problem> {
        let solid = Self::read_at_any_size(element)?;
        Ok(solid.filter(|(_, scale)| scale.min_element() > 0.0))
    }

    pub fn mesh(self) -> MeshData {
        self.mesh_at(Vec3::ONE)
    }

    fn read_at_any_size(element: Element<'_>) -> Result<Option<(Self, Vec3)>, Problem> {
        let has = |part: &'static str| element.flag(part, true);
        let (solid, radius_field) = match element.kind() {
            "Sphere" => (Self::Sphere, "radius"),
            "Cylinder" => {
                let cylinder = Self::Cylinder {
                    side: has("side")?,
                    bottom: has("bottom")?,
                    top: has("top")?,
                };
                (cylinder, "radius")
            }
            "Cone" => {
                let cone = Self::Cone {
                    side: has("side")?,
                    bottom: has("bottom")?,
                };
                (cone, "bottomRadius")
            }
            _ => return Ok(None),
        };
        let mut scale = Vec3::splat(element.lengths().number(radius_field, 1.0)?);
        if solid != Self::Sphere {
            scale.y = element.lengths().number("height", 2.0)? / 2.0;
        }
        Ok(Some((solid, scale)))
    }

    fn mesh_at(self, scale: Vec3) -> MeshData {
        let radius = scale.x;
        let (side, bottom, top, top_radius) = match self {
            Self::Sphere => {
                let segments = SEGMENTS;
                return Shape::Sphere { radius, segments }.mesh();
            }
            Self::Cylinder { side, bottom, top } => (side, bottom, top, radius),
            Self::Cone { side, bottom } => (side, bottom, false, 0.0),
        };
        let mut mesh = MeshData::default();
        if side {
            mesh.add_tube([radius, top_radius], 2.0 * scale.y, SEGMENTS);
        }
        if bottom && radius > 0.0 {
            mesh.add_cap(radius, -scale.y, SEGMENTS);
        }
        if top && radius > 0.0 {
            mesh.add_cap(radius, scale.y, SEGMENTS);
        }
        mesh
    }
}

pub(super) fn cuboid(element: Element<'_>) -> Result<MeshData, Problem> {
    let size = element.lengths().vector("size", [2.0; 3])?;
    Ok(Shape::Cube { size }.mesh())
}

/// A round solid in a mesh of its own, such as a cylinder with no height.
pub(super) fn round(element: Element<'_>) -> Result<MeshData, Problem> {
    let solid = UnitSolid::read_at_any_size(element)?;
    Ok(solid.map_or_else(MeshData::default, |(solid, scale)| solid.mesh_at(scale)))
}
