//! The built-in shapes.

use super::data::MeshData;
use glam::{Vec2, Vec3, vec2, vec3};
use std::f32::consts::{PI, TAU};

/// A simple solid about the origin, with normals and texture coordinates. Its axis is Y.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A box; each face shows the whole texture.
    Cube {
        /// Its extent along each axis.
        size: Vec3,
    },
    /// A rectangle that faces +Y, with the top of its texture towards −Z.
    Plane {
        /// Its extent along X and Z.
        size: Vec2,
    },
    /// A ball, with the seam of its texture towards −Z.
    Sphere {
        /// Its radius.
        radius: f32,
        /// How many faces go around it.
        segments: u32,
    },
    /// A cylinder with both ends closed.
    Cylinder {
        /// Its radius.
        radius: f32,
        /// Its length.
        height: f32,
        /// How many faces go around it.
        segments: u32,
    },
    /// A cone with its tip up and its base closed.
    Cone {
        /// The radius of its base.
        radius: f32,
        /// From base to tip.
        height: f32,
        /// How many faces go around it.
        segments: u32,
    },
    /// A ring that lies flat.
    Torus {
        /// From the origin to the middle of the tube.
        radius: f32,
        /// The tube's radius.
        tube: f32,
        /// How many faces go around it.
        segments: u32,
    },
}

impl Shape {
    /// The unit cube.
    pub const CUBE: Self = Self::Cube { size: Vec3::ONE };
    /// The unit square.
    pub const PLANE: Self = Self::Plane { size: Vec2::ONE };
    /// The sphere that fits the unit cube.
    pub const SPHERE: Self = Self::Sphere {
        radius: 0.5,
        segments: 48,
    };
    /// The cylinder that fits the unit cube.
    pub const CYLINDER: Self = Self::Cylinder {
        radius: 0.5,
        height: 1.0,
        segments: 48,
    };
    /// The cone that fits the unit cube.
    pub const CONE: Self = Self::Cone {
        radius: 0.5,
        height: 1.0,
        segments: 48,
    };
    /// A ring one unit across.
    pub const TORUS: Self = Self::Torus {
        radius: 0.375,
        tube: 0.125,
        segments: 48,
    };

    /// The shape of its kind that all sizes can share, and the scale that makes that one this.
    pub(crate) fn as_scaled(self) -> (Self, Vec3) {
        let mut unit = self;
        // Each measure is set to 1, and gives its old value.
        let take = |measure: &mut f32| std::mem::replace(measure, 1.0);
        let scale = match &mut unit {
            Self::Cube { size } => std::mem::replace(size, Vec3::ONE),
            Self::Plane { size } => vec3(take(&mut size.x), 1.0, take(&mut size.y)),
            Self::Sphere { radius, .. } => Vec3::splat(take(radius)),
            Self::Cylinder { radius, height, .. } | Self::Cone { radius, height, .. } => {
                Vec3::splat(take(radius)).with_y(take(height))
            }
            // Only rings of the same proportions are alike.
            Self::Torus { radius, tube, .. } => {
                *tube /= *radius;
                Vec3::splat(take(radius))
            }
        };
        (unit, scale)
    }

    /// Its triangles.
    pub fn mesh(self) -> MeshData {
        let mut mesh = MeshData::default();
        match self {
            Self::Cube { size } => {
                for normal in [Vec3::Z, Vec3::X, Vec3::NEG_Z, Vec3::NEG_X] {
                    mesh.add_rectangle(normal, Vec3::Y, size);
                }
                mesh.add_rectangle(Vec3::Y, Vec3::NEG_Z, size);
                mesh.add_rectangle(Vec3::NEG_Y, Vec3::Z, size);
            }
            Self::Plane { size } => {
                mesh.add_rectangle(Vec3::Y, Vec3::NEG_Z, vec3(size.x, 0.0, size.y));
            }
            Self::Sphere { radius, segments } => {
                mesh.add_lathe(segments, (segments / 2).max(2), |v| {
                    // Exact poles let the triangles that meet there close up.
                    let normal = vec2((v.min(1.0 - v) * PI).sin(), -(v * PI).cos());
                    ProfilePoint {
                        position: normal * radius,
                        normal,
                    }
                });
            }
            Self::Cylinder {
                radius,
                height,
                segments,
            } => {
                mesh.add_tube([radius, radius], height, segments);
                mesh.add_cap(radius, height / 2.0, segments);
                mesh.add_cap(radius, -height / 2.0, segments);
            }
            Self::Cone {
                radius,
                height,
                segments,
            } => {
                mesh.add_tube([radius, 0.0], height, segments);
                mesh.add_cap(radius, -height / 2.0, segments);
            }
            Self::Torus {
                radius,
                tube,
                segments,
            } => {
                mesh.add_lathe(segments, (segments / 2).max(3), |v| {
                    let normal = -Vec2::from_angle(v.fract() * TAU);
                    ProfilePoint {
                        position: Vec2::X * radius + normal * tube,
                        normal,
                    }
                });
            }
        }
        mesh
    }

    /// The same with smooth tangents, without which a brushed surface would show its facets.
    pub(crate) fn mesh_with_tangents(self) -> MeshData {
        let mut mesh = self.mesh();
        let has_caps = match self {
            Self::Cube { .. } | Self::Plane { .. } => return mesh,
            Self::Cylinder { .. } | Self::Cone { .. } => true,
            Self::Sphere { .. } | Self::Torus { .. } => false,
        };
        for (normal, uv) in mesh.normals.iter().zip(&mesh.uvs) {
            let is_on_cap = has_caps && normal.y.abs() == 1.0;
            // Round the axis, u grows a quarter turn ahead of the way out.
            let tangent = if is_on_cap {
                Vec3::X
            } else {
                turned(Vec2::X, uv.x + 0.25)
            };
            mesh.tangents.push(tangent.extend(1.0));
        }
        mesh
    }
}

struct Vertex {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
}

/// A point of a curve that is to be turned about Y, as (distance from the axis, y).
struct ProfilePoint {
    position: Vec2,
    normal: Vec2,
}

impl MeshData {
    /// Adds a grid of quads. `vertex_at` is given the fraction of the way across and up.
    fn add_grid(&mut self, columns: u32, rows: u32, vertex_at: impl Fn(Vec2) -> Vertex) {
        for row in 0..=rows {
            for column in 0..=columns {
                let here = self.positions.len() as u32;
                let vertex = vertex_at(vec2(
                    column as f32 / columns as f32,
                    row as f32 / rows as f32,
                ));
                // Adding zero turns −0 into +0, so that vertices at one place have the same bits.
                self.positions.push(vertex.position + 0.0);
                self.normals.push(vertex.normal);
                self.uvs.push(vertex.uv);
                if row < rows && column < columns {
                    let above = here + columns + 1;
                    self.indices.extend([here, here + 1, above + 1]);
                    self.indices.extend([here, above + 1, above]);
                }
            }
        }
    }

    /// Adds the face of a box of this size that lies towards `normal`.
    fn add_rectangle(&mut self, normal: Vec3, up: Vec3, size: Vec3) {
        let right = up.cross(normal);
        self.add_grid(1, 1, |uv| Vertex {
            position: (normal * 0.5 + right * (uv.x - 0.5) + up * (uv.y - 0.5)) * size,
            normal,
            uv,
        });
    }

    /// Adds a surface of revolution. `profile` is given the fraction of the way up.
    fn add_lathe(&mut self, segments: u32, rows: u32, profile: impl Fn(f32) -> ProfilePoint) {
        self.add_grid(segments.max(3), rows, |uv| {
            let point = profile(uv.y);
            Vertex {
                position: turned(point.position, uv.x),
                normal: turned(point.normal, uv.x),
                uv,
            }
        });
    }

    /// Adds the side of a cylinder or a cone, given its bottom and top radius.
    pub(crate) fn add_tube(&mut self, [bottom, top]: [f32; 2], height: f32, segments: u32) {
        let normal = vec2(height, bottom - top).normalize_or_zero();
        // A cone's normals swing round at its tip; more rows keep that kink small.
        let rows = if bottom == top { 1 } else { 8 };
        self.add_lathe(segments, rows, |v| ProfilePoint {
            position: vec2(bottom + (top - bottom) * v, (v - 0.5) * height),
            normal,
        });
    }

    /// Adds a disc at height `y` that faces away from the origin.
    pub(crate) fn add_cap(&mut self, radius: f32, y: f32, segments: u32) {
        let up = y.signum();
        self.add_grid(segments.max(3), 1, |at| {
            // A top runs from its rim inwards and a bottom outwards, so that both face out.
            let from_axis = if up > 0.0 { 1.0 - at.y } else { at.y };
            let unit = turned(Vec2::X * from_axis, at.x);
            Vertex {
                position: (unit * radius).with_y(y),
                normal: Vec3::Y * up,
                uv: vec2(unit.x, -up * unit.z) * 0.5 + 0.5,
            }
        });
    }
}

/// A profile's point after `turns` counter-clockwise about Y, seen from above, starting at −Z.
fn turned(point: Vec2, turns: f32) -> Vec3 {
    let (sin, cos) = (turns.fract() * TAU).sin_cos();
    vec3(-sin * point.x, point.y, -cos * point.x)
}
