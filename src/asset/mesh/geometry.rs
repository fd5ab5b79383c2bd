//! A mesh that is ready to draw: its meshlets, with the bounds by which each is culled.

use super::areas::{largest_areas, total_area};
use super::cones::NormalCones;
use super::data::{MeshData, MeshError, PrimitiveKind};
use super::lod::LodErrors;
use super::meshlets::{Meshlet, MeshletLayout};
use super::partition::{Primitive, Welding, partition};
use super::refit::refit;
use super::simplify::build_levels;
use crate::simd::{Aabb, Boxes, LANES, Row3, prefetch_all};
use crate::thread_pool::ThreadPool;
use std::sync::{Arc, OnceLock};
use xxhash_rust::xxh3::Xxh3;

/// A mesh that is ready to draw. Building one takes time, so share it between its copies.
#[derive(Clone, Debug)]
pub struct Geometry {
    data: Arc<MeshData>,
    layout: Arc<MeshletLayout>,
    /// The positions of the layout's vertices.
    positions: Vec<Row3>,
    bounds: Aabb,
    /// The meshlets' bounds, sixteen at a time.
    pub(crate) boxes: Vec<Boxes>,
    /// The directions that they face. A cone that was never fitted culls nothing.
    pub(crate) cones: Vec<NormalCones>,
    /// The area of each one's largest triangle. Lines, points and meshes that deform have none.
    pub(crate) largest_areas: Vec<f32>,
    /// The greatest of those.
    pub(crate) largest_area: f32,
    /// Whether its meshlets hold for any positions of its vertices.
    is_deformable: bool,
    /// Only a mesh from [`Geometry::with_levels`] has these.
    pub(crate) lod_errors: Option<Box<LodErrors>>,
    with_levels: OnceLock<Option<Arc<Geometry>>>,
    /// These are found only if baked light asks.
    fingerprint: OnceLock<u64>,
    area: OnceLock<f32>,
}

impl Geometry {
    /// Checks the mesh and splits it into meshlets. Primitives with a non-finite position are left
    /// out.
    pub fn new(data: MeshData) -> Result<Self, MeshError> {
        data.check()?;
        let welding = Welding::by_position(&data.positions);
        let layout = MeshletLayout::new(&partition(&data, &welding), &welding);
        let cones = match data.topology.kind() {
            PrimitiveKind::Triangle => layout.cone_bounds(&data.positions),
            PrimitiveKind::Line | PrimitiveKind::Point => Vec::new(),
        };
        Ok(Self::from_layout(data, layout, &cones))
    }

    /// Like [`Geometry::new`], for a mesh that will be changed in place. Its vertices may
    /// move apart and its faces turn, so it is neither welded nor given cones.
    pub(crate) fn deformable(data: MeshData) -> Result<Self, MeshError> {
        data.check()?;
        let welding = Welding::none(&data.positions);
        let layout = MeshletLayout::new(&partition(&data, &welding), &welding);
        Ok(Self {
            is_deformable: data.positions.iter().all(|position| position.is_finite()),
            ..Self::from_layout(data, layout, &[])
        })
    }

    /// A mesh of other lists. If they join their vertices as this one's do, it can keep its meshlets.
    pub(crate) fn edited(&self, data: MeshData) -> Result<Self, MeshError> {
        let is_joined_alike = data.topology == self.data.topology
            && data.positions.len() == self.data.positions.len()
            && data.indices == self.data.indices;
        if !(self.is_deformable
            && is_joined_alike
            && data.positions.iter().all(|position| position.is_finite()))
        {
            return Self::deformable(data);
        }
        data.check()?;
        let mut edited = self.clone();
        edited.data = Arc::new(data);
        edited.refit(None);
        Ok(edited)
    }

    /// For moving the vertices in place. [`Geometry::refit`] must follow.
    pub(crate) fn data_mut(&mut self) -> &mut MeshData {
        Arc::make_mut(&mut self.data)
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

    /// A hash of its triangles, in their order, and of all that baked light reads at their corners.
    pub(crate) fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let data = &self.data;
            let mut hash = Xxh3::new();
            for stream in [
                bytemuck::cast_slice::<_, u8>(&data.positions),
                bytemuck::cast_slice(&data.normals),
                bytemuck::cast_slice(&data.uvs),
                bytemuck::cast_slice(&data.second_uvs),
                bytemuck::cast_slice(&data.colors),
                bytemuck::cast_slice(self.primitives()),
            ] {
                hash.update(&(stream.len() as u64).to_le_bytes());
                hash.update(stream);
            }
            hash.digest()
        })
    }

    /// The area of its triangles as a share of its box's, which says how solid it looks. `None` for a
    /// mesh that deforms.
    pub(crate) fn fullness(&self) -> Option<f32> {
        if self.largest_areas.is_empty() {
            return None;
        }
        let half = self.bounds.half_size();
        let of_box = 8.0 * (half.x * half.y + half.y * half.z + half.z * half.x);
        Some(*self.area.get_or_init(|| total_area(self)) / of_box)
    }

    /// The same mesh, with the meshlets of all its levels of detail. They are built at the first call.
    /// `None` for lines, points, a mesh that deforms, and one that is a single meshlet.
    pub(crate) fn with_levels(&self) -> Option<&Arc<Self>> {
        if !self.can_be_simplified() {
            return None;
        }
        let build = || {
            let (layout, errors) =
                build_levels(&self.data, self.primitives(), self.bounds.center())?;
            let cones = layout.cone_bounds(&self.data.positions);
            Some(Arc::new(Self {
                lod_errors: Some(Box::new(errors)),
                ..Self::from_layout(Arc::clone(&self.data), layout, &cones)
            }))
        };
        self.with_levels.get_or_init(build).as_ref()
    }

    /// Whether [`Geometry::with_levels`] has work to do.
    pub(crate) fn lacks_levels(&self) -> bool {
        self.can_be_simplified() && self.with_levels.get().is_none()
    }

    fn can_be_simplified(&self) -> bool {
        self.largest_areas.len() > 1
    }

    /// Meshlet by meshlet.
    pub(crate) fn primitives(&self) -> &[Primitive] {
        &self.layout.primitives
    }

    pub(crate) fn meshlet_count(&self) -> usize {
        self.layout.ranges.len()
    }

    #[inline(always)]
    pub(crate) fn prefetch_meshlet_ranges(&self, index: usize) {
        prefetch_all(&self.layout.ranges[index..=index]);
    }

    #[inline]
    pub(crate) fn meshlet(&self, index: usize) -> Meshlet<'_> {
        let ranges = &self.layout.ranges[index];
        Meshlet {
            positions: &self.positions[ranges.vertex_rows.clone()],
            corners: &self.layout.corners[ranges.corner_rows.clone()],
            primitives: ranges.primitives.clone(),
        }
    }

    /// `cones` has an entry for each meshlet of rigid triangles, and is otherwise empty.
    pub(super) fn from_layout(
        data: impl Into<Arc<MeshData>>,
        layout: MeshletLayout,
        cones: &[Option<meshopt::Bounds>],
    ) -> Self {
        let rows = layout.ranges.len().div_ceil(LANES);
        let mut geometry = Self {
            data: data.into(),
            positions: vec![Row3::default(); layout.vertices.len()],
            layout: Arc::new(layout),
            bounds: Aabb::EMPTY,
            boxes: vec![Boxes::default(); rows],
            cones: vec![NormalCones::default(); rows],
            largest_areas: Vec::new(),
            largest_area: 0.0,
            is_deformable: false,
            lod_errors: None,
            with_levels: OnceLock::new(),
            fingerprint: OnceLock::new(),
            area: OnceLock::new(),
        };
        geometry.refit(None);
        for (index, bounds) in cones.iter().enumerate() {
            if let Some(bounds) = bounds {
                geometry.cones[index / LANES].set(index % LANES, bounds);
            }
        }
        if !cones.is_empty() {
            geometry.largest_areas = largest_areas(&geometry);
            geometry.largest_area = geometry.largest_areas.iter().copied().fold(0.0, f32::max);
        }
        geometry
    }

    /// Copies the mesh's positions into the meshlets' rows, and finds the boxes around them.
    pub(crate) fn refit(&mut self, pool: Option<&mut ThreadPool>) {
        self.fingerprint.take();
        self.bounds = refit(
            &self.data.positions,
            &self.layout,
            &mut self.positions,
            &mut self.boxes,
            pool,
        );
    }
}
