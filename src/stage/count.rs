//! Counting geometry, for the profiler.

use std::ops::AddAssign;

/// An amount of geometry. Lines and points count as triangles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GeometryCount {
    pub instances: u64,
    pub meshlets: u64,
    pub triangles: u64,
}

impl AddAssign for GeometryCount {
    fn add_assign(&mut self, other: Self) {
        self.instances += other.instances;
        self.meshlets += other.meshlets;
        self.triangles += other.triangles;
    }
}
