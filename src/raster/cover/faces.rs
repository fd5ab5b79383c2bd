//! The triangles that reached a tile's samples, each with its attributes as planes.
//!
//! An attribute a is not linear on the screen, but a/W and 1/W are. So the planes hold a/W, and shading
//! divides by the plane of 1/W at each pixel (Heckbert and Moreton, 1991).

use super::plane::{DepthPlane, ScreenWeights};
use super::{Context, Purpose};
use crate::raster::MeshData;
use crate::raster::geometry::{ScreenTriangle, roomy};
use crate::raster::stage::{Instance, Stage};
use glam::{IVec2, Mat3A, Vec2, Vec3, Vec3A, Vec4};

/// The face number of a sample that nothing covers.
pub(crate) const NO_FACE: i32 = 0;

const USUAL_FACES: usize = 1 << 15;

/// Four values that are interpolated together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    /// 1, u and v, over W; then the depth.
    Uv,
    SecondUv,
    /// In the world.
    Normal,
    /// In the world, with the sign of the bitangent.
    Tangent,
    Color,
    /// The weights of the primitive's three vertices.
    Weights,
}

/// A set of [`Attribute`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes(u8);

impl Attributes {
    #[inline(always)]
    pub fn with(self, attribute: Attribute, wanted: bool) -> Self {
        Self(self.0 | u8::from(wanted) << attribute as u8)
    }

    #[inline(always)]
    pub fn has(self, attribute: Attribute) -> bool {
        self.0 & 1 << attribute as u8 != 0
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Face {
    pub instance: u32,
    pub primitive: u32,
    pub depth: DepthPlane,
    pub back_facing: bool,
}

impl Face {
    /// Between two faces at the same depth, the one with the higher rank is in front.
    pub fn rank(&self, stage: &Stage) -> u64 {
        let instance = stage.instance(self.instance);
        u64::from(instance.number) << 32
            | u64::from(instance.geometry.primitives()[self.primitive as usize].number)
    }
}

/// Indexed by face number.
pub(crate) struct Faces {
    list: Vec<Face>,
    /// One more than each face's paint, and 0 for [`NO_FACE`].
    pub paints: Vec<i32>,
    planes: [Vec<[Vec4; 3]>; 6],
}

impl Default for Faces {
    fn default() -> Self {
        Self {
            list: roomy(USUAL_FACES),
            paints: roomy(USUAL_FACES),
            planes: std::array::from_fn(|_| bytemuck::zeroed_vec(USUAL_FACES)),
        }
    }
}

impl Faces {
    pub(super) fn clear(&mut self) {
        self.list.clear();
        self.paints.clear();
        self.list.push(Face::default());
        self.paints.push(0);
    }

    #[inline(always)]
    pub(super) fn next_number(&self) -> i32 {
        self.list.len() as i32
    }

    #[inline(always)]
    pub(super) fn push(&mut self, face: Face, paint: u32) {
        self.list.push(face);
        self.paints.push(paint as i32 + 1);
    }

    #[inline(always)]
    pub fn get(&self, number: i32) -> &Face {
        &self.list[number as usize]
    }

    /// For each face, the attribute's change for one pixel right, for one pixel down, and its first value.
    #[inline(always)]
    pub fn planes(&self, attribute: Attribute) -> &[[Vec4; 3]] {
        &self.planes[attribute as usize]
    }

    /// Computes the planes of a face.
    #[inline(always)]
    pub(super) fn fit(
        &mut self,
        number: i32,
        triangle: &ScreenTriangle,
        part: Option<&[Vec3; 3]>,
        fitting: &Fitting<'_>,
    ) {
        let (data, wanted) = (fitting.instance.geometry.data(), fitting.attributes);
        let vertices = fitting.instance.geometry.primitives()[triangle.primitive as usize]
            .vertices
            .map(|vertex| vertex as usize);
        let screen = ScreenWeights::new(triangle, fitting.tile);
        let (corners, scales) = fitting.corners(triangle, part);
        let at_corners = |values: [Vec4; 3]| match &corners {
            Some(corners) => {
                corners.map(|weights| values[0] * weights.x + values[1] * weights.y + values[2] * weights.z)
            }
            None => [values[0] * scales.x, values[1] * scales.y, values[2] * scales.z],
        };
        let mut keep = |attribute: Attribute, values: [Vec4; 3]| {
            let planes = &mut self.planes[attribute as usize];
            if number as usize >= planes.len() {
                planes.resize(2 * number as usize, [Vec4::ZERO; 3]);
            }
            planes[number as usize] = screen.planes(values);
        };
        let uv_values = |uvs: &[Vec2]| {
            let uvs = if uvs.is_empty() { [Vec2::ZERO; 3] } else { of(uvs, vertices) };
            let values = at_corners(uvs.map(|uv| Vec4::new(1.0, uv.x, uv.y, 0.0)));
            [0, 1, 2].map(|k| values[k].with_w(triangle.corners[k].depth))
        };
        // A back face is lit as its mirror image: normal, tangent and bitangent all turn round.
        let side = if triangle.back_facing { -1.0 } else { 1.0 };

        if wanted.has(Attribute::Uv) {
            keep(Attribute::Uv, uv_values(&data.uvs));
        }
        if wanted.has(Attribute::SecondUv) {
            keep(
                Attribute::SecondUv,
                uv_values(if data.second_uvs.is_empty() { &data.uvs } else { &data.second_uvs }),
            );
        }
        if wanted.has(Attribute::Normal) {
            let normals = if data.normals.is_empty() {
                [flat_normal(data, vertices); 3]
            } else {
                of(&data.normals, vertices)
            };
            keep(
                Attribute::Normal,
                at_corners(
                    normals.map(|normal| (fitting.normal_matrix * Vec3A::from(normal) * side).extend(0.0)),
                ),
            );
        }
        if wanted.has(Attribute::Tangent) {
            let tangents = if data.tangents.is_empty() {
                [flat_tangent(data, vertices); 3]
            } else {
                of(&data.tangents, vertices)
            };
            let in_world = |tangent: Vec4| {
                (fitting.tangent_matrix * Vec3A::from_vec4(tangent)).extend(tangent.w * fitting.handedness)
                    * side
            };
            keep(Attribute::Tangent, at_corners(tangents.map(in_world)));
        }
        if wanted.has(Attribute::Color) {
            keep(Attribute::Color, at_corners(of(&data.colors, vertices)));
        }
        if wanted.has(Attribute::Weights) {
            keep(Attribute::Weights, at_corners([Vec4::X, Vec4::Y, Vec4::Z]));
        }
    }
}

#[inline(always)]
fn of<T: Copy>(stream: &[T], vertices: [usize; 3]) -> [T; 3] {
    [stream[vertices[0]], stream[vertices[1]], stream[vertices[2]]]
}

fn flat_normal(data: &MeshData, vertices: [usize; 3]) -> Vec3 {
    let [a, b, c] = of(&data.positions, vertices).map(|position| position.as_dvec3());
    (b - a).cross(c - a).normalize_or_zero().as_vec3()
}

/// The direction in which u grows across a triangle, with the side on which v grows.
fn flat_tangent(data: &MeshData, vertices: [usize; 3]) -> Vec4 {
    if data.uvs.is_empty() {
        return Vec4::ZERO;
    }
    let ([a, b, c], [s, t, u]) = (of(&data.positions, vertices), of(&data.uvs, vertices));
    let winding = (t - s).perp_dot(u - s).signum();
    (((b - a) * (u - s).y - (c - a) * (t - s).y) * winding).normalize_or_zero().extend(winding)
}

/// What the faces of one instance share.
pub(super) struct Fitting<'a> {
    context: &'a Context<'a>,
    instance: &'a Instance,
    attributes: Attributes,
    tile: IVec2,
    normal_matrix: Mat3A,
    tangent_matrix: Mat3A,
    handedness: f32,
    corrects_perspective: bool,
}

impl<'a> Fitting<'a> {
    #[inline(always)]
    pub fn new(
        context: &'a Context<'a>,
        instance: &'a Instance,
        attributes: Attributes,
        tile: IVec2,
    ) -> Self {
        let matrix = instance.world_from_model.matrix3;
        let largest = matrix.x_axis.abs().max(matrix.y_axis.abs()).max(matrix.z_axis.abs()).max_element();
        let unit = matrix * (1.0 / largest);
        let handedness = if unit.determinant() < 0.0 { -1.0 } else { 1.0 };
        // The cofactors are the inverse transpose times the determinant, and exist even for a flattened model.
        let (x, y, z) = (unit.x_axis, unit.y_axis, unit.z_axis);
        let normal_matrix = Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
        let corrects_perspective =
            context.settings.perspective_correct || matches!(context.purpose, Purpose::Shadow { .. });
        Self {
            context,
            instance,
            attributes,
            tile,
            normal_matrix,
            tangent_matrix: unit,
            handedness,
            corrects_perspective,
        }
    }

    /// What turns the vertices' values into the corners': for a part, three weights at each corner;
    /// for a whole triangle, one factor.
    #[inline(always)]
    fn corners(&self, triangle: &ScreenTriangle, part: Option<&[Vec3; 3]>) -> (Option<[Vec3; 3]>, Vec3) {
        let over_w =
            Vec3::new(triangle.corners[0].over_w, triangle.corners[1].over_w, triangle.corners[2].over_w);
        match part {
            None => (None, if self.corrects_perspective { over_w } else { Vec3::ONE }),
            Some(part) => {
                // Without correction, a corner takes the weights that it has on the screen: bᵢ·Wᵢ / W.
                let vertex_w = if self.corrects_perspective { Vec3::ONE } else { self.vertex_w(triangle) };
                (Some([0, 1, 2].map(|k| part[k] * vertex_w * over_w[k])), Vec3::ONE)
            }
        }
    }

    fn vertex_w(&self, triangle: &ScreenTriangle) -> Vec3 {
        let (geometry, projector) = (&self.instance.geometry, self.context.projector);
        Vec3::from(geometry.primitives()[triangle.primitive as usize].vertices.map(|vertex| {
            let world =
                self.instance.world_from_model.transform_point3(geometry.data().positions[vertex as usize]);
            projector.device_from_local.row(3).dot((world - projector.origin).extend(1.0))
        }))
    }
}
