//! Each drawn triangle's attributes, as planes over the tile, in floats.
//!
//! An attribute a is not linear on the screen, but a/W and 1/W are. So the planes hold a/W, and
//! each pixel divides by the plane of 1/W (Heckbert and Moreton, 1991).

use super::attributes::{Attribute, Attributes};
use super::facets::Facet;
use super::vertices::{DirectionTransform, Vertices, flat_normal, flat_tangent, read, read_uvs};
use crate::asset::baked::{Chart, Page};
use crate::raster::geometry::{DeviceView, Packet};
use crate::raster::visibility::rasterize::WeightPlanes;
use crate::raster::visibility::triangle_id::TriangleId;
use crate::simd::prefetch;
use crate::simd::prelude::*;
use crate::stage::Instance;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

/// How many triangles a tile can hold before its tables must grow.
const USUAL_TRIANGLES: usize = 1 << 17;

/// At x pixels right of the tile's middle and y down, the four values of an attribute are
/// `middle + x × right + y × down`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct AttributePlane {
    pub right: Vec4,
    pub down: Vec4,
    pub middle: Vec4,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlaneMode {
    PerspectiveCorrect,
    /// W is taken as 1, which warps textures as early consoles did.
    Affine,
}

/// The triangles of a packet that need planes.
pub(crate) struct PlaneInputs<'a> {
    pub instance: &'a Instance,
    pub view: &'a DeviceView,
    /// All those of the lightmap.
    pub charts: &'a [Chart],
    pub packet: &'a Packet,
    pub lanes: u16,
    pub back_facing: u16,
    pub first_id: TriangleId,
    pub weights: &'a WeightPlanes,
    /// If the triangles are pieces: at each corner, the weights of the primitive's own vertices.
    pub piece_weights: Option<&'a [[Vec3; 3]]>,
    pub mode: PlaneMode,
}

/// Tables by triangle number: one of planes for each attribute, one of facets, and one of the
/// root pages of charts.
pub(crate) struct AttributePlanes {
    planes: [Vec<AttributePlane>; Attribute::COUNT],
    pub facets: Vec<Facet>,
    pub roots: Vec<Page>,
}

impl Default for AttributePlanes {
    fn default() -> Self {
        Self {
            planes: std::array::from_fn(|_| bytemuck::zeroed_vec(USUAL_TRIANGLES)),
            facets: bytemuck::zeroed_vec(USUAL_TRIANGLES),
            roots: bytemuck::zeroed_vec(USUAL_TRIANGLES),
        }
    }
}

/// The places of a packet's sixteen triangles in a table.
#[inline(always)]
fn places_in<T: Pod>(table: &mut Vec<T>, first_id: TriangleId) -> &mut [T] {
    let end = first_id.number() + LANES;
    if end > table.len() {
        table.resize(2 * end, T::zeroed());
    }
    &mut table[first_id.number()..][..LANES]
}

impl AttributePlanes {
    #[inline(always)]
    pub fn of(&self, attribute: Attribute) -> &[AttributePlane] {
        &self.planes[attribute as usize]
    }

    #[inline(always)]
    fn of_packet(&mut self, attribute: Attribute, first_id: TriangleId) -> &mut [AttributePlane] {
        places_in(&mut self.planes[attribute as usize], first_id)
    }

    /// Finds the planes of the wanted attributes. It takes the triangles one at a time, with an
    /// attribute's four values in one register, since often only a few of the sixteen have won.
    #[simd]
    pub fn fit<S: Lanes>(&mut self, _simd: S, wanted: Attributes, inputs: &PlaneInputs<'_>) {
        let data = inputs.instance.drawn().data();
        let vertices = find_vertices(inputs, wanted);
        let mixes = inputs
            .piece_weights
            .map(|weights| piece_mixes(inputs, weights, &vertices));
        let over_w = match inputs.mode {
            PlaneMode::PerspectiveCorrect => &inputs.packet.over_w,
            PlaneMode::Affine => &[Row([1.0; LANES]); 3],
        };
        let fitter = Fitter {
            inputs,
            vertices: &vertices,
            mixes: mixes.as_ref(),
            over_w,
        };

        for attribute in [Attribute::Uv, Attribute::SecondUv] {
            if wanted.has(attribute) {
                let is_second = attribute == Attribute::SecondUv && !data.second_uvs.is_empty();
                let uvs = if is_second {
                    &data.second_uvs
                } else {
                    &data.uvs
                };
                fitter.fit_uvs(self.of_packet(attribute, inputs.first_id), uvs);
            }
        }
        if wanted.has(Attribute::Normal) {
            fitter.fit_normals(self.of_packet(Attribute::Normal, inputs.first_id));
        }
        if wanted.has(Attribute::Tangent) {
            let is_second = wanted.has_second_tangents() && !data.second_uvs.is_empty();
            let uvs = if is_second {
                &data.second_uvs
            } else {
                &data.uvs
            };
            fitter.fit_tangents(self.of_packet(Attribute::Tangent, inputs.first_id), uvs);
        }
        if wanted.has(Attribute::Facet) {
            fitter.find_facets(places_in(&mut self.facets, inputs.first_id));
        }
        if wanted.has(Attribute::Chart) {
            let planes = places_in(&mut self.planes[Attribute::Chart as usize], inputs.first_id);
            fitter.fit_charts(planes, places_in(&mut self.roots, inputs.first_id));
        }
        if wanted.has(Attribute::Color) {
            let planes = self.of_packet(Attribute::Color, inputs.first_id);
            for lane in fitter.lanes() {
                planes[lane] = fitter.plane(lane, read(&data.colors, fitter.vertices(lane)));
            }
        }
        if wanted.has(Attribute::Weights) {
            let planes = self.of_packet(Attribute::Weights, inputs.first_id);
            for lane in fitter.lanes() {
                planes[lane] = fitter.plane(lane, [Vec4::X, Vec4::Y, Vec4::Z]);
            }
        }
    }
}

/// The vertices of each lane's primitive.
#[inline(always)]
fn find_vertices(inputs: &PlaneInputs<'_>, wanted: Attributes) -> [[u32; 3]; LANES] {
    let geometry = inputs.instance.drawn();
    let mut vertices = [[0; 3]; LANES];
    for lane in set_bits(inputs.lanes) {
        let lane = lane % LANES;
        vertices[lane] = geometry.primitives()[inputs.packet.primitive.0[lane] as usize].vertices;
        // Asking for the later streams now makes one wait for memory of what would be three.
        for vertex in vertices[lane] {
            prefetch(&geometry.data().normals, vertex as usize);
            if wanted.has(Attribute::Tangent) {
                prefetch(&geometry.data().tangents, vertex as usize);
            }
        }
    }
    vertices
}

/// For each lane and corner of a piece, what the values at the primitive's vertices are multiplied
/// by to give that corner's a/W.
type PieceMixes = [[Vec3; 3]; LANES];

/// With correction, those are the corner's weights bᵢ over its W. Without, they are the weights
/// that it has on the screen: bᵢ × Wᵢ / W.
#[inline(never)]
fn piece_mixes(
    inputs: &PlaneInputs<'_>,
    weights: &[[Vec3; 3]],
    vertices: &[[u32; 3]; LANES],
) -> PieceMixes {
    let w_of = |vertex: u32| {
        let model = inputs.instance.drawn().data().positions[vertex as usize];
        let local = inputs.instance.world_from_model.transform_point3(model) - inputs.view.origin;
        inputs.view.device_from_local.row(3).dot(local.extend(1.0))
    };
    let mut mixes = [[Vec3::ZERO; 3]; LANES];
    for lane in set_bits(inputs.lanes) {
        let vertex_w = match inputs.mode {
            PlaneMode::PerspectiveCorrect => Vec3::ONE,
            PlaneMode::Affine => Vec3::from(vertices[lane].map(w_of)),
        };
        for corner in 0..3 {
            mixes[lane][corner] =
                weights[lane][corner] * vertex_w * inputs.packet.over_w[corner].0[lane];
        }
    }
    mixes
}

/// Turns the values at a packet's vertices into planes.
struct Fitter<'a> {
    inputs: &'a PlaneInputs<'a>,
    vertices: &'a [[u32; 3]; LANES],
    mixes: Option<&'a PieceMixes>,
    /// 1/W at each corner, or 1 for affine planes.
    over_w: &'a [Row; 3],
}

impl Fitter<'_> {
    #[inline(always)]
    fn fit_uvs(&self, planes: &mut [AttributePlane], uvs: &[Vec2]) {
        for lane in self.lanes() {
            planes[lane] = self.plane_with_depth(lane, read_uvs(uvs, self.vertices(lane)));
        }
    }

    #[inline(always)]
    fn fit_normals(&self, planes: &mut [AttributePlane]) {
        let data = self.inputs.instance.drawn().data();
        let transform = DirectionTransform::for_normals(self.inputs.instance);
        if data.normals.is_empty() {
            for lane in self.lanes() {
                let normal =
                    transform.normal(flat_normal(data, self.vertices(lane))) * self.side(lane);
                planes[lane] = self.plane(lane, [normal; 3]);
            }
            return;
        }
        for lane in self.lanes() {
            let normals = read(&data.normals, self.vertices(lane));
            let mut in_world = [Vec4::ZERO; 3];
            for k in 0..3 {
                in_world[k] = transform.normal(normals[k]) * self.side(lane);
            }
            planes[lane] = self.plane(lane, in_world);
        }
    }

    #[inline(always)]
    fn fit_tangents(&self, planes: &mut [AttributePlane], uvs: &[Vec2]) {
        let data = self.inputs.instance.drawn().data();
        let transform = DirectionTransform::for_tangents(self.inputs.instance);
        for lane in self.lanes() {
            let mut tangents = if data.tangents.is_empty() {
                [flat_tangent(data, uvs, self.vertices(lane)); 3]
            } else {
                read(&data.tangents, self.vertices(lane))
            };
            for tangent in &mut tangents {
                *tangent = transform.tangent(*tangent) * self.side(lane);
            }
            planes[lane] = self.plane(lane, tangents);
        }
    }

    #[inline(always)]
    fn fit_charts(&self, planes: &mut [AttributePlane], roots: &mut [Page]) {
        // From any corner on, three of these are the origin, the end of u and the end of v.
        const ORIGIN: Vec4 = Vec4::X;
        const U_END: Vec4 = Vec4::new(1.0, 1.0, 0.0, 0.0);
        const V_END: Vec4 = Vec4::new(1.0, 0.0, 1.0, 0.0);
        const BY_ORIGIN: [[Vec4; 3]; 3] = [
            [ORIGIN, U_END, V_END],
            [V_END, ORIGIN, U_END],
            [U_END, V_END, ORIGIN],
        ];
        for lane in self.lanes() {
            let primitive = self.inputs.packet.primitive.0[lane] as usize;
            let chart = match self.inputs.instance.charts {
                Some(charts) => self.inputs.charts[charts.index(primitive, self.side(lane) < 0.0)],
                None => Chart::NONE,
            };
            planes[lane] = self.plane_with_depth(lane, BY_ORIGIN[chart.origin as usize]);
            roots[lane] = chart.root;
        }
    }

    #[inline(always)]
    fn find_facets(&self, facets: &mut [Facet]) {
        let PlaneInputs { instance, view, .. } = *self.inputs;
        let winding = if instance.is_mirrored() { -1.0 } else { 1.0 };
        for lane in self.lanes() {
            let side = self.side(lane) * winding;
            facets[lane] = Facet::new(instance, self.vertices(lane), view.origin, side);
        }
    }

    /// The remainder changes nothing, but spares the compiler its bounds checks.
    #[inline(always)]
    fn lanes(&self) -> impl Iterator<Item = usize> {
        set_bits(self.inputs.lanes).map(|lane| lane % LANES)
    }

    #[inline(always)]
    fn vertices(&self, lane: usize) -> Vertices {
        let [a, b, c] = self.vertices[lane];
        [a as usize, b as usize, c as usize]
    }

    /// −1 for a back face, which is lit as its mirror image: normal, tangent and bitangent all turn
    /// round.
    #[inline(always)]
    fn side(&self, lane: usize) -> f32 {
        if self.inputs.back_facing & (1 << lane) != 0 {
            -1.0
        } else {
            1.0
        }
    }

    /// The plane of a/W, given a at the primitive's vertices.
    #[inline(always)]
    fn plane(&self, lane: usize, at_vertices: [Vec4; 3]) -> AttributePlane {
        self.plane_through(lane, self.divide_by_w(lane, at_vertices))
    }

    /// Depth is linear on the screen as it is, and rides along in the fourth place.
    #[inline(always)]
    fn plane_with_depth(&self, lane: usize, at_vertices: [Vec4; 3]) -> AttributePlane {
        let mut corners = self.divide_by_w(lane, at_vertices);
        for k in 0..3 {
            corners[k] = corners[k].with_w(self.inputs.packet.depth[k].0[lane]);
        }
        self.plane_through(lane, corners)
    }

    /// a/W at the triangle's corners, given a at the primitive's vertices.
    #[inline(always)]
    fn divide_by_w(&self, lane: usize, at_vertices: [Vec4; 3]) -> [Vec4; 3] {
        let [a, b, c] = at_vertices;
        let mut corners = at_vertices;
        for k in 0..3 {
            corners[k] = match self.mixes {
                None => at_vertices[k] * self.over_w[k].0[lane],
                Some(mixes) => a * mixes[lane][k].x + b * mixes[lane][k].y + c * mixes[lane][k].z,
            };
        }
        corners
    }

    /// The weights add up to 1, so the value is the first corner's, plus each other corner's weight
    /// times its difference from the first.
    #[inline(always)]
    fn plane_through(&self, lane: usize, [first, second, third]: [Vec4; 3]) -> AttributePlane {
        let [_, b, c] = self.inputs.weights;
        let to_second = second - first;
        let to_third = third - first;
        AttributePlane {
            right: to_second * b.right.0[lane] + to_third * c.right.0[lane],
            down: to_second * b.down.0[lane] + to_third * c.down.0[lane],
            middle: to_second * b.middle.0[lane] + to_third * c.middle.0[lane] + first,
        }
    }
}
