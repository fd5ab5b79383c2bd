//! A mesh in a pose. Its vertices are moved only when they are first read, by whichever thread reads
//! them, so what is off the screen, hidden, and in no shadow that is seen costs only a box.

use super::rig::{Pose, Rig};
use super::vertex_run::vertex_runs;
use crate::asset::Geometry;
use crate::simd::{Aabb, Token, dispatch};
use crate::thread_pool::{ThreadPool, share_out};
use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock};

#[derive(Debug)]
pub(crate) struct PosedMesh {
    rest: Arc<Geometry>,
    rig: Arc<Rig>,
    pose: Pose,
    loose_bounds: Aabb,
    deformed: OnceLock<Arc<Geometry>>,
    /// The memory of an earlier pose, so that a steady frame allocates nothing.
    spare: Mutex<Option<Arc<Geometry>>>,
}

impl PosedMesh {
    pub fn new(rest: Arc<Geometry>, rig: Arc<Rig>, pose: Pose) -> Self {
        Self {
            loose_bounds: rig.loose_bounds(&pose, rest.data()),
            rest,
            rig,
            pose,
            deformed: OnceLock::new(),
            spare: Mutex::default(),
        }
    }

    pub fn pose(&self) -> &Pose {
        &self.pose
    }

    /// Takes up `pose`, and leaves the old one in its place.
    pub fn swap_pose(&mut self, pose: &mut Pose) {
        std::mem::swap(&mut self.pose, pose);
        self.loose_bounds = self.rig.loose_bounds(&self.pose, self.rest.data());
        if let Some(old) = self.deformed.take() {
            self.spare = Mutex::new(Some(old));
        }
    }

    /// The mesh with its vertices moved. If that is yet to be done, a pool shares the work out.
    pub fn deformed(&self, mut pool: Option<&mut ThreadPool>) -> &Arc<Geometry> {
        self.deformed.get_or_init(|| {
            let spare = self.spare.lock().ok().and_then(|mut spare| spare.take());
            let mut shared = spare.unwrap_or_else(|| Arc::clone(&self.rest));
            let geometry = Arc::make_mut(&mut shared);
            let token = Token::best();
            share_out(pool.as_deref_mut(), vertex_runs(geometry.data_mut()), |mut run| {
                dispatch!(token, simd => self.rig.apply(simd, &self.pose, self.rest.data(), &mut run));
            });
            geometry.refit(pool);
            shared
        })
    }
}

/// What an entity or an instance is drawn with. It derefs to the mesh as it is now.
#[derive(Clone, Debug)]
pub(crate) enum SharedMesh {
    Rigid(Arc<Geometry>),
    Posed(Arc<PosedMesh>),
}

impl SharedMesh {
    /// For what no pose changes, such as the number of triangles.
    #[inline(always)]
    pub fn at_rest(&self) -> &Arc<Geometry> {
        match self {
            Self::Rigid(geometry) => geometry,
            Self::Posed(posed) => &posed.rest,
        }
    }

    #[inline(always)]
    pub fn current(&self) -> &Arc<Geometry> {
        match self {
            Self::Rigid(geometry) => geometry,
            Self::Posed(posed) => posed.deformed(None),
        }
    }

    pub fn rigid(&self) -> Option<&Geometry> {
        match self {
            Self::Rigid(geometry) => Some(geometry),
            Self::Posed(_) => None,
        }
    }

    /// A box that holds it, which is found without posing it.
    pub fn loose_bounds(&self) -> Aabb {
        match self {
            Self::Rigid(geometry) => geometry.bounds(),
            Self::Posed(posed) => posed.loose_bounds,
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Rigid(a), Self::Rigid(b)) => Arc::ptr_eq(a, b),
            (Self::Posed(a), Self::Posed(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Deref for SharedMesh {
    type Target = Geometry;

    #[inline(always)]
    fn deref(&self) -> &Geometry {
        self.current()
    }
}

#[cfg(test)]
mod tests {
    use super::super::morph::MorphTarget;
    use super::super::skin::Influence;
    use super::*;
    use crate::asset::MeshData;
    use glam::{Affine3A, EulerRot, Mat3, Vec3};

    fn point(random: &mut fastrand::Rng) -> Vec3 {
        Vec3::new(random.f32(), random.f32(), random.f32()) * 4.0 - 2.0
    }

    /// Its last row of vertices is not full, and some of its vertices have no joint.
    fn random_mesh(random: &mut fastrand::Rng) -> PosedMesh {
        let count = 3 * random.usize(1..60);
        let mut points = || (0..count).map(|_| point(random)).collect::<Vec<_>>();
        let data = MeshData {
            positions: points(),
            ..MeshData::default()
        };
        let target = MorphTarget {
            positions: points(),
            ..MorphTarget::default()
        };
        let influences = (0..count).map(|_| Influence {
            joints: [0; 4].map(|_| random.u16(0..5)),
            weights: [0; 4].map(|_| (random.f32() - 0.5).max(0.0)),
        });
        let rig = Rig::new(vec![target], vec![influences.collect()]);
        let joints = (0..5).map(|_| {
            let [x, y, z] = point(random).to_array();
            let turn = Mat3::from_euler(EulerRot::XYZ, x, y, z);
            Affine3A::from_mat3_translation(
                turn * Mat3::from_diagonal(point(random)),
                point(random),
            )
        });
        let pose = Pose {
            model_from_bind: joints.collect(),
            morph_weights: vec![point(random).x],
        };
        PosedMesh::new(
            Arc::new(Geometry::deformable(data).unwrap()),
            Arc::new(rig),
            pose,
        )
    }

    #[test]
    fn each_vertex_goes_to_the_weighted_mean_of_its_joints_and_stays_in_the_loose_box() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mesh = random_mesh(&mut random);
            let posed = &mesh.deformed(None).data().positions;
            for (vertex, &found) in posed.iter().enumerate() {
                let morphed = mesh.rest.data().positions[vertex]
                    + mesh.rig.targets[0].positions[vertex] * mesh.pose.morph_weights[0];
                let Influence { joints, weights } = mesh.rig.influences[0][vertex];
                let places = joints.map(|joint| {
                    mesh.pose.model_from_bind[usize::from(joint)].transform_point3(morphed)
                });
                let sum: Vec3 = (0..4).map(|k| places[k] * weights[k]).sum();
                let total: f32 = weights.iter().sum();
                let expected = if total > 0.0 { sum / total } else { morphed };
                assert!(
                    found.abs_diff_eq(expected, 1e-4),
                    "{found} is not {expected}"
                );
                assert_eq!(
                    found.clamp(mesh.loose_bounds.min, mesh.loose_bounds.max),
                    found
                );
            }
        }
    }

    #[test]
    fn a_mesh_is_posed_only_when_its_vertices_are_read() {
        let posed = Arc::new(random_mesh(&mut fastrand::Rng::with_seed(2)));
        let shared = SharedMesh::Posed(Arc::clone(&posed));
        assert!(!shared.loose_bounds().is_empty() && shared.at_rest().meshlet_count() > 0);
        assert!(posed.deformed.get().is_none());
        assert_ne!(shared.data().positions, shared.at_rest().data().positions);
        assert!(posed.deformed.get().is_some());
    }
}
