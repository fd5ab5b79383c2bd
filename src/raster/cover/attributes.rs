//! Each drawn face's attributes, as planes over the tile.
//!
//! An attribute a is not linear on the screen, but a/W and 1/W are. So the planes hold a/W, and shading
//! divides by the plane of 1/W at each pixel (Heckbert and Moreton, 1991).

use super::faces::NUMBER_MASK;
use super::plane::WeightPlanes;
use super::{Context, Purpose};
use crate::raster::MeshData;
use crate::raster::geometry::Packet;
use crate::raster::stage::Instance;
use crate::simd::prefetch;
use crate::simd::prelude::*;
use glam::{Mat3A, Vec3, Vec3A, Vec4};

const USUAL_FACES: usize = 1 << 17;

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

/// For each attribute and face number: the change for one pixel right, for one pixel down, and the value at
/// the tile's middle.
pub(crate) struct Planes([Vec<[Vec4; 3]>; 6]);

impl Default for Planes {
    fn default() -> Self {
        Self(std::array::from_fn(|_| bytemuck::zeroed_vec(USUAL_FACES)))
    }
}

/// The faces of a packet that were drawn.
pub(super) struct Drawn<'a> {
    pub packet: &'a Packet,
    pub lanes: u16,
    pub back_facing: u16,
    pub first_id: i32,
    pub weights: &'a WeightPlanes,
    /// For parts: at each corner, the weights of the primitive's own vertices.
    pub parts: Option<&'a [[Vec3; 3]]>,
}

/// What turns the values at a packet's vertices into planes.
struct Fitter<'a> {
    drawn: &'a Drawn<'a>,
    vertices: [[u32; 3]; LANES],
    /// 1/W at each corner; 1 without perspective correction.
    scales: &'a [Row; 3],
    /// For parts: at each corner, what each vertex's value is multiplied by.
    mixes: Option<&'a [[Vec3; 3]; LANES]>,
}

impl Fitter<'_> {
    /// `finish` may change each corner's values after they have been divided by W.
    #[inline(always)]
    fn fit(
        &self,
        planes: &mut Vec<[Vec4; 3]>,
        values: impl Fn(usize, [usize; 3]) -> [Vec4; 3],
        finish: impl Fn(usize, usize, Vec4) -> Vec4,
    ) {
        let first = (self.drawn.first_id & NUMBER_MASK) as usize;
        if first + LANES > planes.len() {
            planes.resize(2 * (first + LANES), [Vec4::ZERO; 3]);
        }
        let (planes, [_, second, third]) = (&mut planes[first..first + LANES], self.drawn.weights);
        for lane in set_bits(self.drawn.lanes).map(|lane| lane % LANES) {
            let [i, j, k] = self.vertices[lane];
            let values = values(lane, [i as usize, j as usize, k as usize]);
            let mut corners = values;
            for corner in 0..3 {
                let scaled = match self.mixes {
                    None => values[corner] * self.scales[corner].0[lane],
                    Some(mixes) => {
                        values[0] * mixes[lane][corner].x
                            + values[1] * mixes[lane][corner].y
                            + values[2] * mixes[lane][corner].z
                    }
                };
                corners[corner] = finish(lane, corner, scaled);
            }
            let (to_second, to_third) = (corners[1] - corners[0], corners[2] - corners[0]);
            for k in 0..3 {
                let change = to_second * second[k].0[lane] + to_third * third[k].0[lane];
                planes[lane][k] = if k == 2 { change + corners[0] } else { change };
            }
        }
    }
}

impl Planes {
    #[inline(always)]
    pub fn of(&self, attribute: Attribute) -> &[[Vec4; 3]] {
        &self.0[attribute as usize]
    }

    #[simd]
    pub(super) fn fit<S: Lanes>(
        &mut self,
        _simd: S,
        context: &Context<'_>,
        instance: &Instance,
        wanted: Attributes,
        drawn: &Drawn<'_>,
    ) {
        let (data, mut vertices) = (instance.geometry.data(), [[0; 3]; LANES]);
        for lane in set_bits(drawn.lanes) {
            vertices[lane % LANES] = instance.geometry.primitives()
                [drawn.packet.primitive.0[lane % LANES] as usize]
                .vertices;
            // Asking for every stream now makes one wait of what would be three.
            for vertex in vertices[lane % LANES] {
                prefetch(&data.normals, vertex as usize);
                if wanted.has(Attribute::Tangent) {
                    prefetch(&data.tangents, vertex as usize);
                }
            }
        }
        let is_corrected = context.settings.perspective_correct
            || matches!(context.purpose, Purpose::Shadow { .. });
        let mixes = drawn
            .parts
            .map(|parts| mixes(context, instance, drawn, parts, &vertices, is_corrected));
        let scales = if is_corrected {
            &drawn.packet.over_w
        } else {
            &[Row([1.0; LANES]); 3]
        };
        let fitter = Fitter {
            drawn,
            vertices,
            scales,
            mixes: mixes.as_ref(),
        };
        let [uv, second_uv, normal, tangent, color, weights] = &mut self.0;
        let as_it_is = |_: usize, _: usize, value: Vec4| value;
        // A back face is lit as its mirror image: normal, tangent and bitangent all turn round.
        let side = |lane: usize| [1.0, -1.0][usize::from(drawn.back_facing >> lane & 1)];

        for (attribute, planes) in [(Attribute::Uv, uv), (Attribute::SecondUv, second_uv)] {
            if wanted.has(attribute) {
                let uvs = if attribute == Attribute::Uv || data.second_uvs.is_empty() {
                    &data.uvs
                } else {
                    &data.second_uvs
                };
                let with_depth = |lane: usize, corner: usize, value: Vec4| {
                    value.with_w(drawn.packet.depth[corner].0[lane])
                };
                let of_vertex = |vertex: usize| {
                    uvs.get(vertex)
                        .map_or(Vec4::X, |uv| Vec4::new(1.0, uv.x, uv.y, 0.0))
                };
                fitter.fit(
                    planes,
                    |_, [a, b, c]| [of_vertex(a), of_vertex(b), of_vertex(c)],
                    with_depth,
                );
            }
        }
        if wanted.has(Attribute::Normal) {
            let (matrix, handedness) = unit_scaled(instance);
            // The cofactors are the inverse transpose times the determinant, and exist even for a flattened model.
            let (x, y, z) = (matrix.x_axis, matrix.y_axis, matrix.z_axis);
            let cofactors = Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
            let in_world =
                |lane: usize, normal: Vec3| turned(&cofactors, normal).extend(0.0) * side(lane);
            if data.normals.is_empty() {
                fitter.fit(
                    normal,
                    |lane, vertices| [in_world(lane, flat_normal(data, vertices)); 3],
                    as_it_is,
                );
            } else {
                let of_vertex = |lane: usize, vertex: usize| in_world(lane, data.normals[vertex]);
                fitter.fit(
                    normal,
                    |lane, [a, b, c]| [of_vertex(lane, a), of_vertex(lane, b), of_vertex(lane, c)],
                    as_it_is,
                );
            }
        }
        if wanted.has(Attribute::Tangent) {
            let (matrix, handedness) = unit_scaled(instance);
            let in_world = |lane: usize, tangent: Vec4| {
                turned(&matrix, tangent.truncate()).extend(tangent.w * handedness) * side(lane)
            };
            let tangents = |vertices: [usize; 3]| {
                if data.tangents.is_empty() {
                    [flat_tangent(data, vertices); 3]
                } else {
                    of(&data.tangents, vertices)
                }
            };
            fitter.fit(
                tangent,
                |lane, vertices| tangents(vertices).map(|tangent| in_world(lane, tangent)),
                as_it_is,
            );
        }
        if wanted.has(Attribute::Color) {
            fitter.fit(color, |_, vertices| of(&data.colors, vertices), as_it_is);
        }
        if wanted.has(Attribute::Weights) {
            fitter.fit(weights, |_, _| [Vec4::X, Vec4::Y, Vec4::Z], as_it_is);
        }
    }
}

#[inline(always)]
fn of<T: Copy>(stream: &[T], vertices: [usize; 3]) -> [T; 3] {
    [
        stream[vertices[0]],
        stream[vertices[1]],
        stream[vertices[2]],
    ]
}

#[inline(always)]
fn turned(matrix: &Mat3A, vector: Vec3) -> Vec3A {
    matrix.x_axis * vector.x + matrix.y_axis * vector.y + matrix.z_axis * vector.z
}

/// An instance's matrix without its size, which would only make directions overflow; and −1 if it mirrors.
#[inline(always)]
fn unit_scaled(instance: &Instance) -> (Mat3A, f32) {
    let matrix = instance.world_from_model.matrix3;
    let largest = matrix
        .x_axis
        .abs()
        .max(matrix.y_axis.abs())
        .max(matrix.z_axis.abs())
        .max_element();
    (
        matrix * (1.0 / largest),
        if instance.is_mirrored() { -1.0 } else { 1.0 },
    )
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
    (((b - a) * (u - s).y - (c - a) * (t - s).y) * winding)
        .normalize_or_zero()
        .extend(winding)
}

/// Without correction, a part's corner takes the weights that it has on the screen: bᵢ·Wᵢ / W.
#[inline(never)]
fn mixes(
    context: &Context<'_>,
    instance: &Instance,
    drawn: &Drawn<'_>,
    parts: &[[Vec3; 3]],
    vertices: &[[u32; 3]; LANES],
    is_corrected: bool,
) -> [[Vec3; 3]; LANES] {
    let w_of = |vertex: u32| {
        let world = instance
            .world_from_model
            .transform_point3(instance.geometry.data().positions[vertex as usize]);
        context
            .projector
            .device_from_local
            .row(3)
            .dot((world - context.projector.origin).extend(1.0))
    };
    let mut mixes = [[Vec3::ZERO; 3]; LANES];
    for lane in set_bits(drawn.lanes) {
        let vertex_w = if is_corrected {
            Vec3::ONE
        } else {
            Vec3::from(vertices[lane].map(w_of))
        };
        mixes[lane] = [0, 1, 2]
            .map(|corner| parts[lane][corner] * vertex_w * drawn.packet.over_w[corner].0[lane]);
    }
    mixes
}
