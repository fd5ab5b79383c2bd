//! A mesh as the pipeline keeps it: clusters of at most 64 positions and 128 primitives, laid out for SIMD.

use super::partition::Partition;
use super::{MeshData, MeshError, PrimitiveKind};
use crate::raster::geometry::{Boxes, Cones};
use crate::simd::{LANES, Row};
use crate::view::Aabb;
use glam::Vec3;
use std::ops::Range;
use std::sync::Arc;

pub(crate) const CLUSTER_VERTICES: usize = 64;
pub(crate) const CLUSTER_PRIMITIVES: usize = 128;

/// A triangle, line or point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Primitive {
    /// Indices into the streams of the [`MeshData`].
    pub vertices: [u32; 3],
    /// Its place in the mesh's own order.
    pub number: u32,
}

#[derive(Clone, Debug)]
struct Extent {
    position_rows: Range<usize>,
    corner_rows: Range<usize>,
    primitives: Range<usize>,
}

/// Which primitives and vertices each cluster has. A deformed mesh shares it with its rest shape.
#[derive(Debug, Default)]
struct Layout {
    extents: Vec<Extent>,
    vertices: Vec<[u32; LANES]>,
    corners: Vec<Row<i32>>,
    primitives: Vec<Primitive>,
}

/// One cluster's share of a [`Geometry`].
#[derive(Clone, Copy)]
pub(crate) struct Cluster<'a> {
    /// x, y and z of sixteen vertices at a time.
    pub positions: &'a [[Row; 3]],
    /// For each primitive, from the low byte up: its corners as indices into `positions`, and its own index.
    pub corners: &'a [Row<i32>],
    /// Its range of [`Geometry::primitives`].
    pub first_primitive: usize,
    pub primitive_count: usize,
}

/// A mesh that is ready to draw. Building one takes time, so share it between its copies.
#[derive(Clone, Debug)]
pub struct Geometry {
    data: MeshData,
    layout: Arc<Layout>,
    positions: Vec<[Row; 3]>,
    bounds: Aabb,
    /// The clusters' bounds and the directions that they face, sixteen at a time.
    pub(crate) boxes: Vec<Boxes>,
    pub(crate) cones: Vec<Cones>,
}

impl Geometry {
    /// Checks the mesh and splits it into clusters. Primitives with a non-finite position are left out.
    pub fn new(data: MeshData) -> Result<Self, MeshError> {
        let mut geometry = Self::build(data, true)?;
        if geometry.kind() == PrimitiveKind::Triangle {
            geometry.fit_cones();
        }
        Ok(geometry)
    }

    /// Like [`Geometry::new`], for a mesh whose vertices will move apart through [`Geometry::deform`].
    pub(crate) fn deformable(data: MeshData) -> Result<Self, MeshError> {
        Self::build(data, false)
    }

    /// Lets `change` move the vertices in place, then refits the bounds so that culling stays right.
    pub(crate) fn deform(&mut self, change: impl FnOnce(&mut MeshData)) {
        change(&mut self.data);
        self.fit_positions();
    }

    /// The lists that it was built from.
    pub fn data(&self) -> &MeshData {
        &self.data
    }

    /// The box around it, in model space.
    pub fn bounds(&self) -> Aabb {
        self.bounds
    }

    pub(crate) fn kind(&self) -> PrimitiveKind {
        self.data.topology.kind()
    }

    pub(crate) fn primitives(&self) -> &[Primitive] {
        &self.layout.primitives
    }

    pub(crate) fn cluster_count(&self) -> usize {
        self.layout.extents.len()
    }

    #[inline]
    pub(crate) fn cluster(&self, index: usize) -> Cluster<'_> {
        let extent = &self.layout.extents[index];
        Cluster {
            positions: &self.positions[extent.position_rows.clone()],
            corners: &self.layout.corners[extent.corner_rows.clone()],
            first_primitive: extent.primitives.start,
            primitive_count: extent.primitives.len(),
        }
    }

    fn build(data: MeshData, weld: bool) -> Result<Self, MeshError> {
        data.check()?;
        let layout = Layout::new(&Partition::new(&data, weld));
        let rows = layout.extents.len().div_ceil(LANES);
        let mut geometry = Self {
            data,
            positions: vec![[Row::default(); 3]; layout.vertices.len()],
            layout: Arc::new(layout),
            bounds: Aabb::EMPTY,
            boxes: vec![Boxes::default(); rows],
            cones: vec![Cones::default(); rows],
        };
        geometry.fit_positions();
        Ok(geometry)
    }

    fn fit_positions(&mut self) {
        self.bounds = Aabb::EMPTY;
        let position = |vertex: &u32| self.data.positions[*vertex as usize];
        for (rows, vertices) in self.positions.iter_mut().zip(&self.layout.vertices) {
            for (lane, point) in vertices.iter().map(position).enumerate() {
                (rows[0].0[lane], rows[1].0[lane], rows[2].0[lane]) = point.into();
            }
        }
        for (index, extent) in self.layout.extents.iter().enumerate() {
            let bounds = Aabb::around(
                self.layout.vertices[extent.position_rows.clone()]
                    .as_flattened()
                    .iter()
                    .map(position),
            );
            self.boxes[index / LANES].set(index % LANES, bounds);
            self.bounds = self.bounds.union(bounds);
        }
    }

    fn fit_cones(&mut self) {
        let positions = bytemuck::cast_slice(&self.data.positions);
        let Ok(vertices) = meshopt::VertexDataAdapter::new(positions, size_of::<Vec3>(), 0) else {
            return;
        };
        for (index, extent) in self.layout.extents.iter().enumerate() {
            let indices: Vec<u32> = self.layout.primitives[extent.primitives.clone()]
                .iter()
                .flat_map(|p| p.vertices)
                .collect();
            let cone = meshopt::compute_cluster_bounds(&indices, &vertices);
            self.cones[index / LANES].set(
                index % LANES,
                cone.cone_apex.into(),
                cone.cone_axis.into(),
                cone.cone_cutoff,
            );
        }
    }
}

impl Layout {
    fn new(partition: &Partition) -> Self {
        let mut layout = Self::default();
        for group in &partition.groups {
            let starts = (
                layout.vertices.len(),
                layout.corners.len(),
                layout.primitives.len(),
            );
            let mut vertices: Vec<u32> = Vec::with_capacity(CLUSTER_VERTICES);
            for (row, primitives) in group.chunks(LANES).enumerate() {
                let mut corners = Row(std::array::from_fn(|lane| {
                    ((row * LANES + lane) << 24) as i32
                }));
                for (lane, primitive) in primitives.iter().enumerate() {
                    for (k, vertex) in partition.corners(primitive).into_iter().enumerate() {
                        let local = vertices
                            .iter()
                            .position(|&known| known == vertex)
                            .unwrap_or(vertices.len());
                        if local == vertices.len() {
                            vertices.push(vertex);
                        }
                        corners.0[lane] |= (local << (8 * k)) as i32;
                    }
                }
                layout.corners.push(corners);
            }
            vertices.resize(vertices.len().next_multiple_of(LANES), vertices[0]);
            layout.vertices.extend(vertices.as_chunks::<LANES>().0);
            layout.primitives.extend(group);
            layout.extents.push(Extent {
                position_rows: starts.0..layout.vertices.len(),
                corner_rows: starts.1..layout.corners.len(),
                primitives: starts.2..layout.primitives.len(),
            });
        }
        layout
    }
}
