//! Giving instances their levels of detail, and taking them away again.

use super::{Change, InstanceId, Stage};
use crate::asset::Geometry;
use crate::thread_pool::for_each_in_parallel;
use std::sync::Arc;

impl Stage {
    /// Says whether instances are drawn with levels of detail. A mesh builds its own when they are first wanted.
    pub(crate) fn use_lod(&mut self, is_wanted: bool) {
        if is_wanted != self.uses_lod {
            self.uses_lod = is_wanted;
            self.lod_to_check = (0..self.instances.slot_count()).map(InstanceId).collect();
        }
        if self.lod_to_check.is_empty() {
            return;
        }
        if is_wanted {
            self.build_missing_levels();
        }
        while let Some(id) = self.lod_to_check.pop() {
            let wanted = self
                .mesh_to_simplify(id)
                .and_then(Geometry::with_levels)
                .cloned();
            if let Some(instance) = self.instances.get_mut(id.0)
                && instance.lod.as_ref().map(Arc::as_ptr) != wanted.as_ref().map(Arc::as_ptr)
            {
                instance.lod = wanted;
                self.changes.record(Change {
                    bounds: instance.bounds(),
                    is_static: true,
                });
            }
        }
    }

    /// For an instance that is new, or has got another mesh or other charts.
    pub(super) fn check_lod(&mut self, id: InstanceId) {
        if self.uses_lod {
            self.lod_to_check.push(id);
        }
    }

    /// A lightmap has a chart for each true triangle, and none for any other.
    fn mesh_to_simplify(&self, id: InstanceId) -> Option<&Geometry> {
        let instance = self.instances.get(id.0)?;
        let mesh = instance.geometry.rigid()?;
        (self.uses_lod && instance.charts.is_none()).then_some(mesh)
    }

    fn build_missing_levels(&self) {
        let meshes = self
            .lod_to_check
            .iter()
            .filter_map(|&id| self.mesh_to_simplify(id));
        let mut missing: Vec<&Geometry> = meshes.filter(|mesh| mesh.lacks_levels()).collect();
        if missing.is_empty() {
            return;
        }
        // The largest come first, so that the threads end together.
        missing.sort_unstable_by_key(|&mesh| {
            (
                std::cmp::Reverse(mesh.meshlet_count()),
                std::ptr::from_ref(mesh),
            )
        });
        missing.dedup_by_key(|mesh| std::ptr::from_ref(*mesh));
        for_each_in_parallel(missing, |mesh| {
            mesh.with_levels();
        });
    }
}
