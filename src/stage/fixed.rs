//! Which instances stand still, and so have their light baked; and giving them that light.

use super::Stage;
use super::instance::{Instance, InstanceId};
use crate::asset::baked::{BakedLight, Chart};
use crate::asset::{Encoding, Geometry, LightSource, PrimitiveKind, Shading, Sky, Surface};
use glam::{Affine3A, Vec3};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// All that baked light depends on.
#[derive(Clone, PartialEq)]
pub(crate) struct BakeInputs {
    /// The stage's [`Stage::fixed_signature`].
    pub signature: u64,
    /// Those that stand still.
    pub lights: Vec<(LightSource, Affine3A)>,
    pub surroundings: Surroundings,
}

impl BakeInputs {
    pub fn of(stage: &Stage, surroundings: Surroundings) -> Self {
        Self {
            signature: stage.fixed_signature,
            lights: stage.fixed_lights().copied().collect(),
            surroundings,
        }
    }

    /// Whether [`Self::of`] would give these. It allocates nothing.
    pub fn describe(&self, stage: &Stage, surroundings: &Surroundings) -> bool {
        self.signature == stage.fixed_signature
            && self.surroundings == *surroundings
            && self.lights.iter().eq(stage.fixed_lights())
    }
}

/// The settings that baked light depends on.
#[derive(Clone, PartialEq)]
pub(crate) struct Surroundings {
    pub sky: Option<Sky>,
    pub sky_light: f32,
    pub ambient: Vec3,
    pub shading: Option<Shading>,
    pub encoding: Encoding,
    pub unlit_brightness: f32,
}

/// What a stage's light was baked from, once that is final.
pub(crate) struct Settled {
    pub inputs: BakeInputs,
    /// A hash of their content. `None` if the bake failed.
    pub key: Option<u128>,
}

/// An instance that stands still, apart from its stage.
pub(crate) struct FixedInstance {
    pub geometry: Arc<Geometry>,
    pub surface: Arc<Surface>,
    pub world_from_model: Affine3A,
}

/// Whether an instance has its light baked.
#[derive(Clone, Copy)]
pub(super) enum Motion {
    Fixed {
        /// Names it as it is now, uniquely within the process.
        stamp: u64,
        /// The frame in which it was last changed, if it ever was.
        changed_in: Option<u64>,
    },
    Moving,
}

impl Motion {
    pub fn fixed(changed_in: Option<u64>) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let stamp = xxh3_64(&COUNT.fetch_add(1, Ordering::Relaxed).to_le_bytes());
        Self::Fixed { stamp, changed_in }
    }

    fn stamp(self) -> u64 {
        match self {
            Self::Fixed { stamp, .. } => stamp,
            Self::Moving => 0,
        }
    }
}

/// Instances with the same fingerprint can use the same charts.
pub(crate) fn fingerprint(geometry: &Geometry, surface: &Surface, pose: &Affine3A) -> u64 {
    let seed = geometry.fingerprint() ^ u64::from(surface.double_sided);
    xxh3_64_with_seed(bytemuck::bytes_of(&pose.to_cols_array()), seed)
}

impl Stage {
    /// Says that an instance moves, so that it is left out of the baked light and is lit by probes.
    /// One that is changed in two different frames is taken to move from then on.
    pub fn set_moving(&mut self, id: InstanceId) {
        if self.instances.get(id.0).is_some() {
            self.set_motion(id, Motion::Moving);
        }
    }

    /// Differs whenever the fixed instances do. It is the same again once one that came has gone.
    pub(crate) fn fixed_signature(&self) -> u64 {
        self.fixed_signature
    }

    /// Those made of triangles, in the order of their numbers.
    pub(crate) fn fixed_instances(&self) -> Vec<FixedInstance> {
        let mut fixed: Vec<&Instance> = self.instances.values().collect();
        fixed.retain(|instance| instance.can_be_baked());
        fixed.sort_unstable_by_key(|instance| instance.number);
        let detach = |instance: &Instance| FixedInstance {
            geometry: Arc::clone(instance.geometry.current()),
            surface: Arc::clone(&self.materials.get(instance.material).surface),
            world_from_model: instance.world_from_model,
        };
        fixed.into_iter().map(detach).collect()
    }

    /// One with a number that is not a number lights nothing, and would never equal itself.
    fn fixed_lights(&self) -> impl Iterator<Item = &(LightSource, Affine3A)> {
        let lights = self.lights.iter();
        lights.filter(|&entry| !entry.0.is_moving && entry.eq(entry))
    }

    pub(crate) fn moving_instances(&self) -> impl ExactSizeIterator<Item = &Instance> {
        self.moving.iter().map(|&id| self.instance(id))
    }

    pub(crate) fn baked_light(&self) -> Option<&Arc<BakedLight>> {
        self.baked.as_ref()
    }

    #[inline]
    pub(crate) fn charts(&self) -> &[Chart] {
        self.baked
            .as_ref()
            .map_or(&[], |baked| &baked.lightmap.charts)
    }

    /// The light need not have been baked for this stage. What it has no charts for uses its probes.
    pub(crate) fn set_baked_light(&mut self, light: Arc<BakedLight>) {
        self.baked = Some(light);
        for index in 0..self.instances.slot_count() {
            self.find_charts(InstanceId(index));
        }
    }

    /// For an instance that has just been inserted.
    pub(super) fn note_arrival(&mut self, id: InstanceId) {
        self.fixed_signature ^= self.instance(id).motion.stamp();
        self.find_charts(id);
    }

    pub(super) fn note_departure(&mut self, id: InstanceId, instance: &Instance) {
        self.fixed_signature ^= instance.motion.stamp();
        self.moving.swap_remove(&id);
    }

    /// One change is an edit, after which the light is baked again. A second is motion.
    pub(super) fn note_change(&mut self, id: InstanceId) {
        match self.instance(id).motion {
            Motion::Moving => {}
            Motion::Fixed { changed_in, .. } if changed_in.is_some_and(|it| it != self.frame) => {
                self.set_motion(id, Motion::Moving);
            }
            Motion::Fixed { .. } => self.set_motion(id, Motion::fixed(Some(self.frame))),
        }
    }

    fn set_motion(&mut self, id: InstanceId, motion: Motion) {
        let Some(instance) = self.instances.get_mut(id.0) else {
            return;
        };
        if matches!(instance.motion, Motion::Moving) {
            return;
        }
        self.fixed_signature ^= instance.motion.stamp() ^ motion.stamp();
        instance.motion = motion;
        if matches!(motion, Motion::Moving) {
            self.moving.insert(id);
        }
        self.find_charts(id);
    }

    fn find_charts(&mut self, id: InstanceId) {
        let Some(baked) = &self.baked else { return };
        let Some(instance) = self.instances.get_mut(id.0) else {
            return;
        };
        instance.charts = None;
        if instance.can_be_baked() {
            let surface = &self.materials.get(instance.material).surface;
            let print = fingerprint(&instance.geometry, surface, &instance.world_from_model);
            let first = baked.lightmap.first_chart_of(print);
            instance.charts = first.map(|first| Charts {
                first,
                is_double_sided: surface.double_sided,
            });
        }
        self.check_lod(id);
    }
}

/// An instance's run of the lightmap's charts.
#[derive(Clone, Copy)]
pub(crate) struct Charts {
    pub first: u32,
    pub is_double_sided: bool,
}

impl Charts {
    #[inline(always)]
    pub fn index(self, primitive: usize, is_back: bool) -> usize {
        if self.is_double_sided {
            self.first as usize + 2 * primitive + usize::from(is_back)
        } else {
            self.first as usize + primitive
        }
    }
}

impl Instance {
    fn can_be_baked(&self) -> bool {
        matches!(self.motion, Motion::Fixed { .. })
            && self.geometry.at_rest().kind() == PrimitiveKind::Triangle
    }
}
