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
