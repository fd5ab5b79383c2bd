//! The attributes at a triangle's three vertices, in the world: what a GPU's vertex shader gives.

use crate::asset::MeshData;
use crate::stage::Instance;
use glam::{Mat3A, Vec2, Vec3, Vec3A, Vec4};

/// Indices into a mesh's streams.
pub(super) type Vertices = [usize; 3];

#[inline(always)]
pub(super) fn read<T: Copy>(stream: &[T], [a, b, c]: Vertices) -> [T; 3] {
    [stream[a], stream[b], stream[c]]
}

/// (1, u, v, 0) at each vertex. A mesh without uvs has them all at zero.
#[inline(always)]
pub(super) fn read_uvs(uvs: &[Vec2], [a, b, c]: Vertices) -> [Vec4; 3] {
    let of_vertex = |vertex: usize| match uvs.get(vertex) {
        Some(uv) => Vec4::new(1.0, uv.x, uv.y, 0.0),
        None => Vec4::X,
    };
    [of_vertex(a), of_vertex(b), of_vertex(c)]
}

/// Takes an instance's directions into the world. Their lengths are left for shading to mend.
pub(super) struct DirectionTransform {
    matrix: Mat3A,
    /// −1 if the instance is mirrored.
    handedness: f32,
}

impl DirectionTransform {
    /// Tangents lie in the surface, so they go by the instance's own matrix. Its size is taken out,
    /// as it could only make them overflow.
    #[inline(always)]
    pub fn for_tangents(instance: &Instance) -> Self {
        let matrix = instance.world_from_model.matrix3;
        let largest = matrix
            .x_axis
            .abs()
            .max(matrix.y_axis.abs())
            .max(matrix.z_axis.abs());
        Self {
            matrix: matrix * (1.0 / largest.max_element()),
            handedness: if instance.is_mirrored() { -1.0 } else { 1.0 },
        }
    }

    /// Normals go by the inverse transpose, which keeps them square to a stretched surface. The
    /// cofactors are that times the determinant, and exist even for a flattened instance.
    #[inline(always)]
    pub fn for_normals(instance: &Instance) -> Self {
        let Self { matrix, handedness } = Self::for_tangents(instance);
        let Mat3A {
            x_axis: x,
            y_axis: y,
            z_axis: z,
        } = matrix;
        let cofactors = Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y));
        Self {
            matrix: cofactors * handedness,
            handedness,
        }
    }

    #[inline(always)]
    pub fn normal(&self, normal: Vec3) -> Vec4 {
        self.direction(normal).extend(0.0)
    }

    #[inline(always)]
    pub fn tangent(&self, tangent: Vec4) -> Vec4 {
        self.direction(tangent.truncate())
            .extend(tangent.w * self.handedness)
    }

    #[inline(always)]
    fn direction(&self, v: Vec3) -> Vec3A {
        self.matrix.x_axis * v.x + self.matrix.y_axis * v.y + self.matrix.z_axis * v.z
    }
}

/// The normal of the triangle's own plane. Double precision spares tiny and vast triangles.
pub(super) fn flat_normal(data: &MeshData, vertices: Vertices) -> Vec3 {
    let [a, b, c] = read(&data.positions, vertices).map(|position| position.as_dvec3());
    (b - a).cross(c - a).normalize_or_zero().as_vec3()
}

/// The direction in which u grows across a triangle, with the side on which v grows. It solves
/// edge = Δu × tangent + Δv × bitangent for two edges (Lengyel, 2001).
pub(super) fn flat_tangent(data: &MeshData, uvs: &[Vec2], vertices: Vertices) -> Vec4 {
    if uvs.is_empty() {
        return Vec4::ZERO;
    }
    let [a, b, c] = read(&data.positions, vertices);
    let [uv_a, uv_b, uv_c] = read(uvs, vertices);
    let to_b = uv_b - uv_a;
    let to_c = uv_c - uv_a;
    let winding = to_b.perp_dot(to_c).signum();
    let tangent = ((b - a) * to_c.y - (c - a) * to_b.y) * winding;
    tangent.normalize_or_zero().extend(winding)
}
