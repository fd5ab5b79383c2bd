//! Meshlets for models of millions of primitives, where meshoptimizer's builder takes too long.
//!
//! The primitives are sorted along a Morton curve, which keeps neighbours together, and meshlets are
//! filled in that order. The curve is cut into pieces that depend on the mesh alone, so any number
//! of threads can build them and give the same result.

use super::data::{MeshData, MeshError, PrimitiveKind};
use super::geometry::Geometry;
use super::meshlets::MeshletLayout;
use super::partition::{MESHLET_PRIMITIVES, MESHLET_VERTICES, Primitive};
use crate::simd::Aabb;
use glam::Vec3;
use rayon::prelude::*;

const PIECE_PRIMITIVES: usize = 1 << 16;

/// The curve leaps between the cells of its octree. No meshlet spans two cells of up to this many
/// primitives, so none gets a box as long as a leap.
const CELL_PRIMITIVES: usize = 2048;

/// Three coordinates of 21 bits make a code of 63.
const GRID_STEPS: f32 = ((1 << 21) - 1) as f32;

/// A mesh on its way to being a [`Geometry`].
pub(crate) struct LargeMesh {
    data: MeshData,
    /// The numbers of the primitives, along the curve.
    order: Vec<u32>,
    /// For each piece, the bounds of its cells in `order`: the first's start, and then each one's end.
    pieces: Vec<Vec<usize>>,
}

/// The meshlets of one piece.
pub(crate) struct Piece {
    layout: MeshletLayout,
    cones: Vec<Option<meshopt::Bounds>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CurvePoint {
    code: u64,
    primitive: u32,
}

impl LargeMesh {
    /// Checks the mesh, and sorts its primitives.
    pub fn new(data: MeshData) -> Result<Self, MeshError> {
        data.check()?;
        let curve = sort_along_curve(&data);
        let mut cell_ends = Vec::new();
        find_cell_ends(&curve, 0, &mut cell_ends);

        let mut pieces = Vec::new();
        let mut bounds = vec![0];
        for end in cell_ends {
            bounds.push(end);
            if end - bounds[0] >= PIECE_PRIMITIVES || end == curve.len() {
                pieces.push(std::mem::replace(&mut bounds, vec![end]));
            }
        }
        Ok(Self {
            order: curve.iter().map(|point| point.primitive).collect(),
            data,
            pieces,
        })
    }

    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// Primitives that could never be drawn are left out.
    pub fn build_piece(&self, index: usize) -> Piece {
        let data = &self.data;
        let is_triangles = data.topology.kind() == PrimitiveKind::Triangle;
        let mut layout = MeshletLayout::default();
        let mut meshlet = OpenMeshlet::new();
        for cell in self.pieces[index].windows(2) {
            for &number in &self.order[cell[0]..cell[1]] {
                let vertices = data.primitive(number as usize);
                let [a, b, c] = corner_positions(data, vertices);
                let is_finite = a.is_finite() && b.is_finite() && c.is_finite();
                let is_degenerate = is_triangles && (a == b || b == c || c == a);
                if is_finite && !is_degenerate {
                    meshlet.add(Primitive { vertices, number }, [a, b, c], &mut layout);
                }
            }
            meshlet.close(&mut layout);
        }
        let cones = if is_triangles {
            layout.cone_bounds(&data.positions)
        } else {
            Vec::new()
        };
        Piece { layout, cones }
    }

    /// Takes all the pieces, in order.
    pub fn finish(self, pieces: Vec<Piece>) -> Geometry {
        drop(self.order);
        let mut layout = MeshletLayout::default();
        let mut cones = Vec::new();
        for piece in pieces {
            layout.append(piece.layout);
            cones.extend(piece.cones);
        }
        Geometry::from_layout(self.data, layout, &cones)
    }
}

#[inline]
fn corner_positions(data: &MeshData, [a, b, c]: [u32; 3]) -> [Vec3; 3] {
    let positions = &data.positions;
    [
        positions[a as usize],
        positions[b as usize],
        positions[c as usize],
    ]
}

fn sort_along_curve(data: &MeshData) -> Vec<CurvePoint> {
    let bounds = Aabb::around(data.positions.iter().copied());
    let steps_per_unit = GRID_STEPS / (bounds.max - bounds.min).max_element();
    let place = |number: usize| {
        let [a, b, c] = corner_positions(data, data.primitive(number));
        // The middle of the box, unlike the centroid, is the same for both halves of a quad.
        let middle = (a.min(b).min(c) + a.max(b).max(c)) * 0.5;
        let cell = ((middle - bounds.min) * steps_per_unit).as_uvec3();
        CurvePoint {
            code: spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2,
            primitive: number as u32,
        }
    };
    let numbers = (0..data.primitive_count()).into_par_iter();
    let mut curve: Vec<CurvePoint> = numbers.with_min_len(PIECE_PRIMITIVES).map(place).collect();
    // No two points are equal, so the order does not depend on how the sort is shared out.
    curve.par_sort_unstable();
    curve
}

/// Moves bit k of a 21-bit number to bit 3k, by halving the groups of bits that move together.
#[inline]
fn spread(number: u32) -> u64 {
    let mut bits = u64::from(number.min(GRID_STEPS as u32));
    bits = (bits | bits << 32) & 0x001f_0000_0000_ffff;
    bits = (bits | bits << 16) & 0x001f_0000_ff00_00ff;
    bits = (bits | bits << 8) & 0x100f_00f0_0f00_f00f;
    bits = (bits | bits << 4) & 0x10c3_0c30_c30c_30c3;
    (bits | bits << 2) & 0x1249_2492_4924_9249
}

/// Splits a stretch of the curve, which begins at `start`, where its highest varying bit changes.
fn find_cell_ends(stretch: &[CurvePoint], start: usize, ends: &mut Vec<usize>) {
    if stretch.len() <= CELL_PRIMITIVES {
        ends.push(start + stretch.len());
        return;
    }
    let varying = stretch[0].code ^ stretch[stretch.len() - 1].code;
    let middle = match varying.checked_ilog2() {
        Some(bit) => stretch.partition_point(|point| point.code >> bit & 1 == 0),
        None => stretch.len() / 2,
    };
    find_cell_ends(&stretch[..middle], start, ends);
    find_cell_ends(&stretch[middle..], start + middle, ends);
}

/// The meshlet that is being filled. Vertices at one place count once.
struct OpenMeshlet {
    primitives: Vec<Primitive>,
    corners: Vec<[u8; 3]>,
    vertices: Vec<u32>,
    positions: Vec<Vec3>,
    /// A hash table with linear probing, from a position to its index in `positions`.
    slots: [u8; 256],
}

const EMPTY_SLOT: u8 = u8::MAX;

impl OpenMeshlet {
    fn new() -> Self {
        Self {
            primitives: Vec::new(),
            corners: Vec::new(),
            vertices: Vec::new(),
            positions: Vec::new(),
            slots: [EMPTY_SLOT; 256],
        }
    }

    /// If the primitive does not fit, it begins the next meshlet.
    fn add(&mut self, primitive: Primitive, positions: [Vec3; 3], layout: &mut MeshletLayout) {
        let vertices_before = self.vertices.len();
        let mut corners = [0; 3];
        for k in 0..3 {
            corners[k] = self.local_index(primitive.vertices[k], positions[k]);
        }
        if self.vertices.len() > MESHLET_VERTICES || self.primitives.len() == MESHLET_PRIMITIVES {
            self.vertices.truncate(vertices_before);
            self.close(layout);
            self.add(primitive, positions, layout);
            return;
        }
        self.primitives.push(primitive);
        self.corners.push(corners);
    }

    #[inline]
    fn local_index(&mut self, vertex: u32, position: Vec3) -> u8 {
        // Multiplying by a large odd number mixes every bit into the top byte (Knuth).
        let mix = |hash: u32, value: f32| {
            (hash.rotate_left(13) ^ value.to_bits()).wrapping_mul(0x9e37_79b1)
        };
        let mut slot = (mix(mix(mix(0, position.x), position.y), position.z) >> 24) as u8;
        loop {
            let index = self.slots[usize::from(slot)];
            if index == EMPTY_SLOT {
                break;
            }
            if self.positions[usize::from(index)] == position {
                return index;
            }
            slot = slot.wrapping_add(1);
        }
        let index = self.positions.len() as u8;
        self.slots[usize::from(slot)] = index;
        self.positions.push(position);
        self.vertices.push(vertex);
        index
    }

    fn close(&mut self, layout: &mut MeshletLayout) {
        if !self.primitives.is_empty() {
            layout.push(&self.primitives, &self.corners, &self.vertices);
        }
        self.primitives.clear();
        self.corners.clear();
        self.vertices.clear();
        self.positions.clear();
        self.slots.fill(EMPTY_SLOT);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::LANES;

    /// A square of unwelded triangles in a shuffled order, then a degenerate and a non-finite one.
    fn soup(side: usize) -> MeshData {
        let mut triangles = Vec::new();
        for k in 0..side * side {
            let at = |x, y| Vec3::new((k % side + x) as f32, (k / side + y) as f32, 0.0);
            triangles.extend([
                [at(0, 0), at(1, 0), at(1, 1)],
                [at(0, 0), at(1, 1), at(0, 1)],
            ]);
        }
        fastrand::Rng::with_seed(1).shuffle(&mut triangles);
        triangles.extend([[Vec3::X, Vec3::X, Vec3::Y], [Vec3::X, Vec3::NAN, Vec3::Y]]);
        MeshData::new(triangles.concat(), Vec::new())
    }

    #[test]
    fn each_drawable_triangle_is_in_one_compact_meshlet() {
        let mesh = LargeMesh::new(soup(200)).unwrap();
        assert!(mesh.piece_count() > 1);
        let pieces = (0..mesh.piece_count())
            .map(|index| mesh.build_piece(index))
            .collect();
        let geometry = mesh.finish(pieces);

        let mut numbers: Vec<u32> = geometry.primitives().iter().map(|one| one.number).collect();
        numbers.sort_unstable();
        assert!(numbers.into_iter().eq(0..80_000));
        assert!(geometry.meshlet_count() < 80_000 / 70);

        for index in 0..geometry.meshlet_count() {
            let meshlet = geometry.meshlet(index);
            assert!(meshlet.positions.len() * LANES <= MESHLET_VERTICES);
            assert!(
                geometry.boxes[index / LANES]
                    .get(index % LANES)
                    .half_size()
                    .max_element()
                    < 32.0
            );
            for (k, primitive) in geometry.primitives()[meshlet.primitives].iter().enumerate() {
                let packed = meshlet.corners[k / LANES].0[k % LANES].to_le_bytes();
                let found = [0, 1, 2].map(|corner| {
                    let local = usize::from(packed[corner]);
                    Vec3::from(meshlet.positions[local / LANES].map(|row| row.0[local % LANES]))
                });
                assert_eq!(found, corner_positions(geometry.data(), primitive.vertices));
            }
        }
    }
}
