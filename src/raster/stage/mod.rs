//! What there is to draw. It is kept from frame to frame, so what has not changed costs nothing.

mod groups;
mod nearby;
mod paints;

pub(crate) use groups::{Group, Groups};
pub(crate) use paints::Paints;

use super::stats::Amount;
use super::{Geometry, LightSource, Surface};
use crate::view::Aabb;
use glam::Affine3A;
use std::sync::Arc;

/// Past this many changes in a frame, it is quicker to take everything as changed.
const MOST_CHANGES_LISTED: usize = 1024;

/// The handle of one thing on a [`Stage`]. After [`Stage::remove`] it may be given to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceId(pub(crate) u32);

/// One mesh, with one surface, in one place.
pub(crate) struct Instance {
    pub world_from_model: Affine3A,
    pub geometry: Arc<Geometry>,
    pub paint: u32,
    /// Counts up from 1 in the order of insertion. At equal depths the higher number is seen.
    pub number: u32,
}

impl Instance {
    /// Whether its transform turns faces inside out.
    #[inline(always)]
    pub fn is_mirrored(&self) -> bool {
        self.world_from_model
            .matrix3
            .determinant()
            .is_sign_negative()
    }

    fn bounds(&self) -> Aabb {
        self.geometry.bounds().transformed(&self.world_from_model)
    }

    #[inline]
    pub fn amount(&self) -> Amount {
        Amount {
            entities: 1,
            clusters: self.geometry.cluster_count() as u64,
            triangles: self.geometry.primitives().len() as u64,
        }
    }
}

/// Space in which geometry has appeared or vanished.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub bounds: Aabb,
    /// Whether it concerns an instance that had not moved before.
    pub was_still: bool,
}

/// The instances and lights of a scene.
#[derive(Default)]
pub struct Stage {
    /// Every light, with its pose in the world.
    pub lights: Vec<(LightSource, Affine3A)>,
    instances: Vec<Option<Instance>>,
    free: Vec<u32>,
    inserted: u32,
    pub(crate) groups: Groups,
    pub(crate) paints: Paints,
    /// What changed between the last revision and this one; then what has changed since.
    changes: [Vec<Change>; 2],
    revision: Revision,
    previous: Revision,
    first_bounds: Option<Aabb>,
}

/// Names one state of one stage, uniquely within the process.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Revision(u64);

impl Revision {
    fn next() -> Self {
        static COUNT: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(1);
        Self(COUNT.fetch_add(1, std::sync::atomic::Ordering::Relaxed))
    }
}

impl Stage {
    /// Adds an instance.
    pub fn insert(
        &mut self,
        geometry: Arc<Geometry>,
        surface: Arc<Surface>,
        world_from_model: Affine3A,
    ) -> InstanceId {
        let index = self.free.pop().unwrap_or_else(|| {
            self.instances.push(None);
            self.instances.len() as u32 - 1
        });
        self.inserted = self.inserted.wrapping_add(1).max(1);
        let paint = self.paints.acquire(surface, &geometry);
        let instance = Instance {
            world_from_model,
            geometry,
            paint,
            number: self.inserted,
        };
        self.groups
            .insert(index, instance.bounds(), instance.amount());
        self.note(Change {
            bounds: instance.bounds(),
            was_still: true,
        });
        self.instances[index as usize] = Some(instance);
        InstanceId(index)
    }

    /// Removes an instance.
    pub fn remove(&mut self, id: InstanceId) {
        let Some(instance) = self.instances.get_mut(id.0 as usize).and_then(Option::take) else {
            return;
        };
        self.note(Change {
            bounds: instance.bounds(),
            was_still: true,
        });
        self.groups.remove(id.0);
        self.paints.release(instance.paint);
        self.free.push(id.0);
    }

    /// Moves an instance.
    pub fn set_transform(&mut self, id: InstanceId, world_from_model: Affine3A) {
        if self
            .get(id)
            .is_some_and(|instance| instance.world_from_model != world_from_model)
        {
            self.edit(id, |instance, _| {
                instance.world_from_model = world_from_model
            });
        }
    }

    /// Gives an instance another mesh and surface.
    pub fn set_look(&mut self, id: InstanceId, geometry: Arc<Geometry>, surface: Arc<Surface>) {
        if self.get(id).is_none() {
            return;
        }
        self.edit(id, |instance, paints| {
            let paint = paints.acquire(surface, &geometry);
            paints.release(std::mem::replace(&mut instance.paint, paint));
            instance.geometry = geometry;
        });
        self.groups.recount(id.0, self.instance(id.0).amount());
    }

    /// The number that stands for an instance in [`Frame::ids`](super::Frame::ids).
    pub fn number(&self, id: InstanceId) -> Option<u32> {
        self.get(id).map(|instance| instance.number)
    }

    /// The box around every instance.
    pub fn bounds(&mut self) -> Aabb {
        self.groups.refit()
    }

    /// The same, as it was when it was last asked for.
    pub(crate) fn last_bounds(&self) -> Aabb {
        self.groups.bounds
    }

    /// Where an instance is.
    pub fn transform(&self, id: InstanceId) -> Option<Affine3A> {
        self.get(id).map(|instance| instance.world_from_model)
    }

    /// The box around the first geometry that the stage held: a measure of the scene that does not flicker.
    pub(crate) fn first_bounds(&self) -> Aabb {
        self.first_bounds.unwrap_or_default()
    }

    /// Takes what follows as a new scene.
    pub(crate) fn start_over(&mut self) {
        self.first_bounds = None;
    }

    /// Makes the stage ready to be drawn, as a new revision if anything has changed.
    pub(crate) fn settle(&mut self) {
        let bounds = self.bounds();
        self.first_bounds = self.first_bounds.or((!bounds.is_empty()).then_some(bounds));
        if !self.changes[1].is_empty() {
            self.changes.swap(0, 1);
            self.changes[1].clear();
            self.previous = std::mem::replace(&mut self.revision, Revision::next());
        }
    }

    #[cfg(feature = "window")]
    pub(crate) fn has_custom_shaders(&self) -> bool {
        self.paints.with_shaders > 0
    }

    pub(crate) fn revision(&self) -> Revision {
        self.revision
    }

    /// What has changed since `revision`, or `None` if that is not known.
    pub(crate) fn changes_since(&self, revision: Revision) -> Option<&[Change]> {
        let listed = revision == self.previous && self.changes[0].len() < MOST_CHANGES_LISTED;
        if revision == self.revision {
            Some(&[])
        } else {
            listed.then_some(&self.changes[0])
        }
    }

    #[inline]
    pub(crate) fn instance(&self, index: u32) -> &Instance {
        self.instances[index as usize]
            .as_ref()
            .expect("groups list only live instances")
    }

    fn get(&self, id: InstanceId) -> Option<&Instance> {
        self.instances.get(id.0 as usize)?.as_ref()
    }

    fn edit(&mut self, id: InstanceId, change: impl FnOnce(&mut Instance, &mut Paints)) {
        let Some(instance) = &mut self.instances[id.0 as usize] else {
            return;
        };
        let listing = self.changes[1].len() < MOST_CHANGES_LISTED;
        let before = if listing {
            instance.bounds()
        } else {
            Aabb::EMPTY
        };
        change(instance, &mut self.paints);
        let after = instance.bounds();
        let was_still = self.groups.relocate(id.0, after);
        self.note(Change {
            bounds: before,
            was_still,
        });
        self.note(Change {
            bounds: after,
            was_still: false,
        });
    }

    fn note(&mut self, change: Change) {
        if self.changes[1].len() < MOST_CHANGES_LISTED {
            self.changes[1].push(change);
        }
    }
}
