//! The bounding hierarchy: instances in groups of 64 neighbours, so that one test culls them all.
//!
//! A new instance simply joins the last group, and a moved one stretches its own. When enough have
//! come and gone, all are sorted into groups afresh.

use super::count::GeometryCount;
use super::instance::InstanceId;
use crate::simd::{Aabb, Boxes, LANES, set_bits};
use glam::{UVec3, Vec3};

/// A set of a group's slots is a `u64`.
const GROUP_SIZE: usize = 64;

/// How many bits of each coordinate a 64-bit Morton code holds.
const MORTON_BITS: i32 = 21;

#[derive(Clone, Copy, Default)]
struct MemberSize {
    meshlets: u32,
    triangles: u32,
}

pub(crate) struct Group {
    /// Each slot's bounds in the world; empty where there is no member.
    pub boxes: [Boxes; GROUP_SIZE / LANES],
    pub members: [InstanceId; GROUP_SIZE],
    /// The slots that hold a member.
    pub occupied: u64,
    /// The slots whose member has ever moved, or changed its look.
    pub dynamic: u64,
    sizes: [MemberSize; GROUP_SIZE],
    /// The sum over all members.
    pub count: GeometryCount,
    needs_refit: bool,
}

impl Group {
    fn empty() -> Self {
        Self {
            boxes: Default::default(),
            members: [InstanceId(0); GROUP_SIZE],
            occupied: 0,
            dynamic: 0,
            sizes: [MemberSize::default(); GROUP_SIZE],
            count: GeometryCount::default(),
            needs_refit: true,
        }
    }

    #[inline]
    pub fn count_of(&self, slot: usize) -> GeometryCount {
        GeometryCount {
            instances: 1,
            meshlets: self.sizes[slot].meshlets.into(),
            triangles: self.sizes[slot].triangles.into(),
        }
    }

    fn set_count(&mut self, slot: usize, count: GeometryCount) {
        let before = self.count_of(slot);
        self.sizes[slot] = MemberSize {
            meshlets: count.meshlets as u32,
            triangles: count.triangles as u32,
        };
        self.count = GeometryCount {
            instances: self.occupied.count_ones().into(),
            meshlets: self.count.meshlets + count.meshlets - before.meshlets,
            triangles: self.count.triangles + count.triangles - before.triangles,
        };
    }

    fn is_dynamic(&self, slot: usize) -> bool {
        self.dynamic & (1 << slot) != 0
    }

    fn bounds_of(&self, slot: usize) -> Aabb {
        self.boxes[slot / LANES].get(slot % LANES)
    }

    fn set_bounds(&mut self, slot: usize, bounds: Aabb) {
        self.boxes[slot / LANES].set(slot % LANES, bounds);
        self.needs_refit = true;
    }
}

/// Counts the slots of all groups in turn.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Place(u32);

impl Place {
    fn group(self) -> usize {
        self.0 as usize / GROUP_SIZE
    }

    fn slot(self) -> usize {
        self.0 as usize % GROUP_SIZE
    }
}

#[derive(Default)]
pub(crate) struct Hierarchy {
    pub groups: Vec<Group>,
    /// The bounds of sixteen groups at a time.
    pub boxes: Vec<Boxes>,
    /// The bounds of everything, and its size, as of the last refit.
    pub bounds: Aabb,
    pub count: GeometryCount,
    /// By instance.
    places: Vec<Place>,
    next_place: Place,
    /// Insertions and removals since the instances were last sorted into groups.
    edits: usize,
    needs_refit: bool,
}

impl Hierarchy {
    pub(super) fn insert(&mut self, id: InstanceId, bounds: Aabb, count: GeometryCount) {
        if self.next_place.group() == self.groups.len() {
            self.groups.push(Group::empty());
        }
        if self.places.len() <= id.index() {
            self.places.resize(id.index() + 1, Place::default());
        }
        self.places[id.index()] = self.next_place;
        self.next_place.0 += 1;
        self.edits += 1;

        let (group, slot) = self.edit_slot(id);
        group.members[slot] = id;
        group.occupied |= 1 << slot;
        group.set_bounds(slot, bounds);
        group.set_count(slot, count);
    }

    pub(super) fn remove(&mut self, id: InstanceId) {
        self.edits += 1;
        let (group, slot) = self.edit_slot(id);
        group.occupied &= !(1 << slot);
        group.set_bounds(slot, Aabb::EMPTY);
        group.set_count(slot, GeometryCount::default());
    }

    pub(super) fn set_count(&mut self, id: InstanceId, count: GeometryCount) {
        let (group, slot) = self.edit_slot(id);
        group.set_count(slot, count);
    }

    /// Gives an instance new bounds. It is dynamic from then on.
    pub(super) fn move_to(&mut self, id: InstanceId, bounds: Aabb) {
        let (group, slot) = self.edit_slot(id);
        group.set_bounds(slot, bounds);
        group.dynamic |= 1 << slot;
    }

    pub(super) fn is_dynamic(&self, id: InstanceId) -> bool {
        let place = self.places[id.index()];
        self.groups[place.group()].is_dynamic(place.slot())
    }

    /// Brings the groups' bounds up to date.
    pub(super) fn refit(&mut self) {
        if !self.needs_refit {
            return;
        }
        self.fit_groups();
        // Sorting only when an eighth has changed spreads its cost thinly over the changes.
        if self.edits > GROUP_SIZE.max(self.count.instances as usize / 8) {
            self.regroup();
            self.fit_groups();
        }
    }

    fn edit_slot(&mut self, id: InstanceId) -> (&mut Group, usize) {
        self.needs_refit = true;
        let place = self.places[id.index()];
        (&mut self.groups[place.group()], place.slot())
    }

    fn fit_groups(&mut self) {
        self.boxes
            .resize(self.groups.len().div_ceil(LANES), Boxes::default());
        self.count = GeometryCount::default();
        for (index, group) in self.groups.iter_mut().enumerate() {
            if group.needs_refit {
                self.boxes[index / LANES].set(index % LANES, Boxes::union(&group.boxes));
                group.needs_refit = false;
            }
            self.count += group.count;
        }
        self.bounds = Boxes::union(&self.boxes);
        self.needs_refit = false;
    }

    /// Inserts every instance again, in order along a Morton curve. Neighbours on that curve are
    /// mostly neighbours in space (as in the linear BVH of Lauterbach and others, 2009).
    fn regroup(&mut self) {
        let old = std::mem::take(self);
        let order = old.morton_order();
        self.groups.reserve(order.len().div_ceil(GROUP_SIZE));
        for (_, place) in order {
            let group = &old.groups[place.group()];
            let slot = place.slot();
            self.insert(
                group.members[slot],
                group.bounds_of(slot),
                group.count_of(slot),
            );
            if group.is_dynamic(slot) {
                self.move_to(group.members[slot], group.bounds_of(slot));
            }
        }
        self.edits = 0;
    }

    fn morton_order(&self) -> Vec<(u64, Place)> {
        let cells_per_unit = 2f32.powi(MORTON_BITS - 1) / self.bounds.half_size().max_element();
        let last_cell = Vec3::splat(2f32.powi(MORTON_BITS) - 1.0);
        let mut order = Vec::with_capacity(self.count.instances as usize);
        for (index, group) in self.groups.iter().enumerate() {
            for slot in set_bits(group.occupied) {
                let cell = (group.bounds_of(slot).center() - self.bounds.min) * cells_per_unit;
                let code = morton_code(cell.min(last_cell).as_uvec3());
                order.push((code, Place((index * GROUP_SIZE + slot) as u32)));
            }
        }
        order.sort_unstable();
        order
    }
}

/// Interleaves the low 21 bits of three numbers.
fn morton_code(cell: UVec3) -> u64 {
    spread_bits(cell.x) | (spread_bits(cell.y) << 1) | (spread_bits(cell.z) << 2)
}

/// Moves bit i to bit 3i. Each step splits every run of bits in two, and moves the upper half away.
fn spread_bits(value: u32) -> u64 {
    let mut bits = u64::from(value);
    bits = (bits | (bits << 32)) & 0x001f_0000_0000_ffff;
    bits = (bits | (bits << 16)) & 0x001f_0000_ff00_00ff;
    bits = (bits | (bits << 8)) & 0x100f_00f0_0f00_f00f;
    bits = (bits | (bits << 4)) & 0x10c3_0c30_c30c_30c3;
    (bits | (bits << 2)) & 0x1249_2492_4924_9249
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_morton_code_interleaves_every_bit() {
        for bit in 0..MORTON_BITS {
            for axis in 0..3 {
                assert_eq!(
                    morton_code(UVec3::AXES[axis] << bit),
                    1 << (3 * bit as usize + axis)
                );
            }
        }
    }

    #[test]
    fn regrouping_brings_neighbours_together_and_keeps_who_has_moved() {
        let mut hierarchy = Hierarchy::default();
        let one = GeometryCount {
            instances: 1,
            meshlets: 2,
            triangles: 3,
        };
        // Even and odd instances lie in two heaps, a kilometre apart.
        let bounds = |i: u32| Aabb::around([Vec3::X * (i % 2 * 1000 + i) as f32]);
        for i in 0..128 {
            hierarchy.insert(InstanceId(i), bounds(i), one);
        }
        hierarchy.move_to(InstanceId(5), bounds(5));
        hierarchy.refit();

        assert_eq!(
            [0, 1].map(|lane| hierarchy.boxes[0].get(lane).half_size().x),
            [63.0; 2]
        );
        let dynamic: Vec<u32> = (0..128)
            .filter(|&i| hierarchy.is_dynamic(InstanceId(i)))
            .collect();
        assert_eq!(dynamic, [5]);

        hierarchy.remove(InstanceId(127));
        hierarchy.refit();
        assert_eq!(hierarchy.bounds.max.x, 1125.0);
        assert_eq!(
            hierarchy.count,
            GeometryCount {
                instances: 127,
                meshlets: 254,
                triangles: 381
            }
        );
    }
}
