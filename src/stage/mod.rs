//! The scene as the renderer keeps it from frame to frame, so that what has not changed costs
//! nothing: instances, their materials, and their bounding hierarchy.

mod changes;
mod count;
mod fixed;
mod floor_shadow;
mod hierarchy;
mod instance;
mod lod;
mod materials;
mod nearby;
mod slots;

pub(crate) use changes::{Change, Revision};
pub(crate) use count::GeometryCount;
pub(crate) use fixed::{BakeInputs, FixedInstance, Settled, Surroundings, fingerprint};
pub(crate) use floor_shadow::FloorShadow;
pub(crate) use hierarchy::Group;
pub use instance::InstanceId;
pub(crate) use instance::{Instance, next_number};
pub(crate) use materials::{Material, MaterialId};

use crate::asset::animation::SharedMesh;
use crate::asset::baked::BakedLight;
use crate::asset::{Geometry, LightSource, Surface};
use crate::simd::Aabb;
use changes::ChangeLog;
use fixed::Motion;
use glam::Affine3A;
use hierarchy::Hierarchy;
use indexmap::IndexSet;
use materials::Materials;
use slots::Slots;
use std::hash::RandomState;
use std::sync::Arc;

/// The instances and lights of a scene.
#[derive(Default)]
pub struct Stage {
    /// Every light, with its pose in the world.
    pub lights: Vec<(LightSource, Affine3A)>,
    pub(crate) hierarchy: Hierarchy,
    pub(crate) materials: Materials,
    pub(crate) floor_shadow: Option<Arc<FloorShadow>>,
    instances: Slots<Instance>,
    last_number: u32,
    changes: ChangeLog,
    first_bounds: Option<Aabb>,
    /// How many times it has been committed.
    frame: u64,
    fixed_signature: u64,
    moving: IndexSet<InstanceId, RandomState>,
    uses_lod: bool,
    lod_to_check: Vec<InstanceId>,
    baked: Option<Arc<BakedLight>>,
    pub(crate) settled: Option<Settled>,
}

impl Stage {
    /// Adds an instance.
    pub fn insert(
        &mut self,
        geometry: Arc<Geometry>,
        surface: Arc<Surface>,
        world_from_model: Affine3A,
    ) -> InstanceId {
        let number = next_number(&mut self.last_number);
        self.insert_numbered(
            SharedMesh::Rigid(geometry),
            surface,
            world_from_model,
            number,
        )
    }

    /// The same, for a caller that counts by itself. No other instance may have the number.
    pub(crate) fn insert_numbered(
        &mut self,
        geometry: SharedMesh,
        surface: Arc<Surface>,
        world_from_model: Affine3A,
        number: u32,
    ) -> InstanceId {
        let instance = Instance {
            world_from_model,
            material: self.materials.acquire(surface, geometry.at_rest()),
            geometry,
            number,
            lod: None,
            charts: None,
            motion: Motion::fixed(None),
        };
        let bounds = instance.bounds();
        let count = instance.count();
        let id = InstanceId(self.instances.insert(instance));
        self.hierarchy.insert(id, bounds, count);
        self.note_arrival(id);
        self.check_lod(id);
        self.changes.record(Change {
            bounds,
            is_static: true,
        });
        id
    }

    /// Removes an instance.
    pub fn remove(&mut self, id: InstanceId) {
        let Some(instance) = self.instances.remove(id.0) else {
            return;
        };
        self.changes.record(Change {
            bounds: instance.bounds(),
            is_static: true,
        });
        self.hierarchy.remove(id);
        self.note_departure(id, &instance);
        self.materials.release(instance.material);
    }

    /// Moves an instance.
    pub fn set_transform(&mut self, id: InstanceId, world_from_model: Affine3A) {
        if self.transform(id) != Some(world_from_model) {
            self.edit(id, |instance| instance.world_from_model = world_from_model);
        }
    }

    /// Gives an instance another mesh and surface.
    pub fn set_look(&mut self, id: InstanceId, geometry: Arc<Geometry>, surface: Arc<Surface>) {
        self.set_shared_look(id, SharedMesh::Rigid(geometry), surface);
    }

    pub(crate) fn set_shared_look(
        &mut self,
        id: InstanceId,
        geometry: SharedMesh,
        surface: Arc<Surface>,
    ) {
        let Some(instance) = self.instances.get(id.0) else {
            return;
        };
        let old_surface = &self.materials.get(instance.material).original;
        if instance.geometry.is_same(&geometry) && Arc::ptr_eq(old_surface, &surface) {
            return;
        }
        // In this order, a material that stays the same is never dropped.
        let material = self.materials.acquire(surface, geometry.at_rest());
        self.materials.release(instance.material);
        self.edit(id, |instance| {
            instance.material = material;
            instance.geometry = geometry;
            instance.lod = None;
        });
        self.check_lod(id);
        self.hierarchy.set_count(id, self.instance(id).count());
    }

    /// The number that stands for an instance in [`Frame::ids`](crate::raster::Frame::ids).
    pub fn number(&self, id: InstanceId) -> Option<u32> {
        Some(self.instances.get(id.0)?.number)
    }

    /// Where an instance is.
    pub fn transform(&self, id: InstanceId) -> Option<Affine3A> {
        Some(self.instances.get(id.0)?.world_from_model)
    }

    /// The box around every instance.
    pub fn bounds(&mut self) -> Aabb {
        self.hierarchy.refit();
        self.hierarchy.bounds
    }

    /// The same, with no room to spare around meshes that deform. It poses them all.
    pub(crate) fn exact_bounds(&mut self) -> Aabb {
        let loose = self.bounds();
        let is_posed = |instance: &Instance| instance.geometry.rigid().is_none();
        if !self.instances.values().any(is_posed) {
            return loose;
        }
        let each = self.instances.values().map(Instance::exact_bounds);
        each.fold(Aabb::EMPTY, Aabb::union)
    }

    /// [`Stage::bounds`], as it was when it was last asked for.
    pub(crate) fn last_bounds(&self) -> Aabb {
        self.hierarchy.bounds
    }

    /// The box around the first geometry that the stage held: a measure of the scene that does not
    /// flicker, for cameras to frame. It depends on earlier frames, so the renderer must not use it.
    pub(crate) fn first_bounds(&self) -> Aabb {
        self.first_bounds.unwrap_or_default()
    }

    /// Takes what follows as a new scene.
    pub(crate) fn reset_first_bounds(&mut self) {
        self.first_bounds = None;
    }

    /// Makes the stage ready to be drawn, as a new revision if anything has changed.
    pub(crate) fn commit(&mut self) {
        self.take_texture_edits();
        let bounds = self.bounds();
        if self.first_bounds.is_none() && !bounds.is_empty() {
            self.first_bounds = Some(self.exact_bounds());
        }
        self.changes.commit();
        self.frame += 1;
    }

    #[cfg(feature = "window")]
    pub(crate) fn has_custom_shaders(&self) -> bool {
        self.materials.with_shaders > 0
    }

    pub(crate) fn revision(&self) -> Revision {
        self.changes.revision
    }

    /// What has changed since `revision`, or `None` if that is not known.
    pub(crate) fn changes_since(&self, revision: Revision) -> Option<&[Change]> {
        self.changes.since(revision)
    }

    #[inline]
    pub(crate) fn prefetch_instance(&self, id: InstanceId) {
        self.instances.prefetch(id.0);
    }

    #[inline]
    pub(crate) fn instance(&self, id: InstanceId) -> &Instance {
        self.instances
            .get(id.0)
            .expect("groups list only live instances")
    }

    /// Only a texture that light can pass through changes a shadow. Any other still makes a new revision.
    fn take_texture_edits(&mut self) {
        let edited = self.materials.take_edits();
        if edited.is_empty() {
            return;
        }
        for instance in self
            .instances
            .values()
            .filter(|it| edited.contains(&it.material))
        {
            let surface = &self.materials.get(instance.material).surface;
            if surface.is_see_through() || surface.alpha_cutoff.is_some() {
                self.changes.record(Change {
                    bounds: instance.bounds(),
                    is_static: true,
                });
            }
        }
        self.changes.touch();
    }

    /// Changes an instance, and records the space that it has left and the space that it now takes.
    fn edit(&mut self, id: InstanceId, change: impl FnOnce(&mut Instance)) {
        let Some(instance) = self.instances.get_mut(id.0) else {
            return;
        };
        // When very many things move, this spares finding their old bounds.
        if !self.changes.is_full() {
            self.changes.record(Change {
                bounds: instance.bounds(),
                is_static: !self.hierarchy.is_dynamic(id),
            });
        }
        change(instance);
        let bounds = instance.bounds();
        self.hierarchy.move_to(id, bounds);
        self.changes.record(Change {
            bounds,
            is_static: false,
        });
        self.note_change(id);
    }
}
