//! The instances that a bake takes in. Of a huge scene, it takes the large ones whole, rough copies
//! of the others, and nothing of the smallest.

use super::finish::Finish;
use crate::asset::{Geometry, MeshData};
use crate::simd::Aabb;
use crate::stage::{FixedInstance, Surroundings, fingerprint};
use glam::{Affine3A, Mat3A, Vec3, Vec3A};
use std::collections::HashMap;
use std::sync::Arc;

/// Each side of a triangle takes at least four texels, and all of them must fit in a lightmap.
const MOST_FACES: usize = 1_200_000;

/// The sizes of a rough copy, in triangles. It is never seen, so it need not be fine.
const ROUGHEST_COPY: usize = 8;
const FINEST_COPY: usize = 1 << 17;

/// Nothing that reaches farther than this from the core is baked, as its squares would overflow.
const FARTHEST: f32 = 1e12;

type Triangles = Arc<[[u32; 3]]>;

pub(in crate::bake) struct Part {
    geometry: Arc<Geometry>,
    /// The indices of each one's vertices.
    pub triangles: Triangles,
    pub finish: Arc<Finish>,
    pub scene_from_model: Affine3A,
    /// Takes normals into the scene, though not at unit length.
    pub normal_matrix: Mat3A,
    pub is_mirrored: bool,
    /// `None` for a rough copy, whose charts no instance can use.
    pub fingerprint: Option<u64>,
    pub first_triangle: u32,
    pub first_chart: u32,
}

impl Part {
    pub fn data(&self) -> &MeshData {
        self.geometry.data()
    }

    pub fn corners(&self, vertices: [u32; 3]) -> [Vec3A; 3] {
        vertices.map(|vertex| {
            let position = self.data().positions[vertex as usize];
            self.scene_from_model.transform_point3a(position.into())
        })
    }

    pub fn bounds(&self) -> Aabb {
        self.geometry.bounds().transformed(&self.scene_from_model)
    }

    pub fn chart_count(&self) -> usize {
        self.triangles.len() * self.finish.charted_sides()
    }
}

/// The parts, and how many of the instances are not among them whole.
pub(super) fn choose_parts(
    instances: &[FixedInstance],
    around: &Surroundings,
    origin: Vec3,
) -> (Vec<Part>, u32) {
    let allowances = share_out(instances);
    let mut finishes = HashMap::new();
    let mut lists: HashMap<_, Triangles> = HashMap::new();
    let mut parts: Vec<Part> = Vec::new();
    let mut left_out = 0;
    for (instance, allowance) in instances.iter().zip(allowances) {
        let FixedInstance {
            geometry,
            surface,
            world_from_model,
        } = instance;
        let mut scene_from_model = *world_from_model;
        scene_from_model.translation -= Vec3A::from(origin);
        let bounds = geometry.bounds().transformed(&scene_from_model);
        if bounds.is_empty() || bounds.min.abs().max(bounds.max.abs()).max_element() > FARTHEST {
            continue;
        }

        let is_whole = allowance >= geometry.primitives().len();
        left_out += u32::from(!is_whole);
        if !is_whole && allowance < ROUGHEST_COPY {
            continue;
        }
        // A power of two lets copies of a mesh share their rough copy.
        let limit = (!is_whole).then(|| (1 << allowance.ilog2()).min(FINEST_COPY));
        let triangles = lists
            .entry((Arc::as_ptr(geometry), limit))
            .or_insert_with(|| list_triangles(geometry, limit));
        let finish = finishes
            .entry(Arc::as_ptr(surface))
            .or_insert_with(|| Arc::new(Finish::new(Arc::clone(surface), around)));

        let matrix = world_from_model.matrix3;
        let is_mirrored = matrix.determinant().is_sign_negative();
        let last = parts.last();
        parts.push(Part {
            geometry: Arc::clone(geometry),
            triangles: Arc::clone(triangles),
            finish: Arc::clone(finish),
            scene_from_model,
            normal_matrix: cofactors(matrix) * if is_mirrored { -1.0 } else { 1.0 },
            is_mirrored,
            fingerprint: is_whole.then(|| fingerprint(geometry, surface, world_from_model)),
            first_triangle: last.map_or(0, |it| it.first_triangle + it.triangles.len() as u32),
            first_chart: last.map_or(0, |it| it.first_chart + it.chart_count() as u32),
        });
    }
    (parts, left_out)
}

/// The inverse transpose times the determinant, which exists even for a flattened instance.
fn cofactors(matrix: Mat3A) -> Mat3A {
    let Mat3A {
        x_axis: x,
        y_axis: y,
        z_axis: z,
    } = matrix;
    Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y))
}

/// How many triangles each instance may bring: so many for each unit of its size squared.
fn share_out(instances: &[FixedInstance]) -> Vec<usize> {
    let size_of = |instance: &FixedInstance| {
        let bounds = instance
            .geometry
            .bounds()
            .transformed(&instance.world_from_model);
        f64::from(bounds.or_unit().half_size().length_squared())
    };
    let sizes: Vec<f64> = instances.iter().map(size_of).collect();
    let faces_at = |density: f64| -> usize {
        let faces_of = |(instance, size): (&FixedInstance, &f64)| {
            let sides = 1 + usize::from(instance.surface.double_sided);
            sides
                * instance
                    .geometry
                    .primitives()
                    .len()
                    .min((size * density) as usize)
        };
        instances.iter().zip(&sizes).map(faces_of).sum()
    };
    if faces_at(f64::INFINITY) <= MOST_FACES {
        return vec![usize::MAX; instances.len()];
    }
    let mut fitting = 1e-30f64;
    let mut too_dense = 1e30;
    for _ in 0..16 {
        let between = (fitting * too_dense).sqrt();
        if faces_at(between) <= MOST_FACES {
            fitting = between;
        } else {
            too_dense = between;
        }
    }
    sizes.iter().map(|size| (size * fitting) as usize).collect()
}

/// All of a mesh's triangles, in the order of its primitives; or at most `limit` that stand for them.
fn list_triangles(geometry: &Geometry, limit: Option<usize>) -> Triangles {
    let all = geometry
        .primitives()
        .iter()
        .map(|primitive| primitive.vertices);
    let Some(limit) = limit else {
        return all.collect();
    };
    let indices: Vec<u32> = all.flatten().collect();
    let positions = bytemuck::cast_slice(&geometry.data().positions);
    let Ok(vertices) = meshopt::VertexDataAdapter::new(positions, size_of::<Vec3>(), 0) else {
        return Arc::default();
    };
    let rough = meshopt::simplify_sloppy(&indices, &vertices, 3 * limit, 1.0, None);
    rough.as_chunks().0.iter().copied().take(limit).collect()
}
