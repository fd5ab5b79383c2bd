//! Instances in groups of 64 neighbours, so that one test can cull or hide them all.

use crate::raster::geometry::Boxes;
use crate::raster::stats::Amount;
use crate::simd::{LANES, set_bits};
use crate::view::Aabb;
use glam::{UVec3, Vec3};

const GROUP_SIZE: usize = 64;

#[derive(Clone)]
pub(crate) struct Group {
    pub boxes: [Boxes; GROUP_SIZE / LANES],
    pub members: [u32; GROUP_SIZE],
    /// One bit for each place that is taken, and for each member that has ever moved.
    pub taken: u64,
    pub moved: u64,
    /// Each member's clusters and triangles, and their sum.
    sizes: [[u32; 2]; GROUP_SIZE],
    pub amount: Amount,
    stale: bool,
}

impl Group {
    #[inline]
    pub fn amount_of(&self, seat: usize) -> Amount {
        Amount {
            entities: self.taken >> seat & 1,
            clusters: self.sizes[seat][0].into(),
            triangles: self.sizes[seat][1].into(),
        }
    }

    fn bounds_of(&self, seat: usize) -> Aabb {
        self.boxes[seat / LANES].get(seat % LANES)
    }

    fn set_bounds(&mut self, seat: usize, bounds: Aabb) {
        self.boxes[seat / LANES].set(seat % LANES, bounds);
        self.stale = true;
    }
}

#[derive(Default)]
pub(crate) struct Groups {
    pub groups: Vec<Group>,
    /// The bounds of sixteen groups at a time.
    pub boxes: Vec<Boxes>,
    /// Each instance's group × 64 + its seat there.
    places: Vec<u32>,
    next_place: usize,
    /// Insertions and removals since the instances were last sorted into groups.
    churn: usize,
    stale: bool,
    pub bounds: Aabb,
    pub amount: Amount,
}

impl Groups {
    pub fn insert(&mut self, instance: u32, bounds: Aabb, amount: Amount) {
        if self.next_place == self.groups.len() * GROUP_SIZE {
            let (boxes, amount) = Default::default();
            self.groups.push(Group {
                boxes,
                members: [0; GROUP_SIZE],
                sizes: [[0; 2]; GROUP_SIZE],
                taken: 0,
                moved: 0,
                amount,
                stale: true,
            });
        }
        self.places
            .resize(self.places.len().max(instance as usize + 1), 0);
        self.places[instance as usize] = self.next_place as u32;
        (self.next_place, self.churn) = (self.next_place + 1, self.churn + 1);
        let (group, seat) = self.seat_of(instance);
        group.members[seat] = instance;
        group.taken |= 1 << seat;
        group.set_bounds(seat, bounds);
        self.recount(instance, amount);
    }

    pub fn remove(&mut self, instance: u32) {
        let (group, seat) = self.seat_of(instance);
        group.taken &= !(1 << seat);
        group.set_bounds(seat, Aabb::EMPTY);
        self.recount(instance, Amount::default());
        self.churn += 1;
    }

    pub fn recount(&mut self, instance: u32, amount: Amount) {
        let (group, seat) = self.seat_of(instance);
        let before = std::mem::replace(
            &mut group.sizes[seat],
            [amount.clusters as u32, amount.triangles as u32],
        )
        .map(u64::from);
        let (clusters, triangles) = (
            group.amount.clusters + amount.clusters - before[0],
            group.amount.triangles + amount.triangles - before[1],
        );
        group.amount = Amount {
            entities: group.taken.count_ones().into(),
            clusters,
            triangles,
        };
    }

    /// Gives an instance new bounds, and says whether it had been still until now.
    pub fn relocate(&mut self, instance: u32, bounds: Aabb) -> bool {
        let (group, seat) = self.seat_of(instance);
        group.set_bounds(seat, bounds);
        let was_still = group.moved & 1 << seat == 0;
        group.moved |= 1 << seat;
        was_still
    }

    /// Brings the groups' bounds up to date, and returns the bounds of them all.
    pub fn refit(&mut self) -> Aabb {
        if self.stale {
            self.fit_groups();
            if self.churn > GROUP_SIZE.max(self.amount.entities as usize / 8) {
                self.regroup();
                self.fit_groups();
            }
        }
        self.bounds
    }

    fn seat_of(&mut self, instance: u32) -> (&mut Group, usize) {
        self.stale = true;
        let place = self.places[instance as usize] as usize;
        (&mut self.groups[place / GROUP_SIZE], place % GROUP_SIZE)
    }

    fn fit_groups(&mut self) {
        self.boxes
            .resize(self.groups.len().div_ceil(LANES), Boxes::default());
        (self.stale, self.amount) = Default::default();
        for (index, group) in self.groups.iter_mut().enumerate() {
            if std::mem::take(&mut group.stale) {
                self.boxes[index / LANES].set(index % LANES, Boxes::union(&group.boxes));
            }
            self.amount += group.amount;
        }
        self.bounds = Boxes::union(&self.boxes);
    }

    /// Sorts the instances along a Morton curve, on which neighbours in space are mostly neighbours in line.
    fn regroup(&mut self) {
        let old = std::mem::take(self);
        let cells = 2f32.powi(20) / old.bounds.half_size().max_element();
        let mut order: Vec<(u64, u32)> = Vec::with_capacity(old.amount.entities as usize);
        for (index, group) in old.groups.iter().enumerate() {
            order.extend(set_bits(group.taken).map(|seat| {
                let cell = (group.bounds_of(seat).center() - old.bounds.min) * cells;
                (
                    morton_code(cell.min(Vec3::splat(2f32.powi(21) - 1.0)).as_uvec3()),
                    (index * GROUP_SIZE + seat) as u32,
                )
            }));
        }
        order.sort_unstable();
        self.groups.reserve(order.len().div_ceil(GROUP_SIZE));
        for (_, place) in order {
            let (group, seat) = (
                &old.groups[place as usize / GROUP_SIZE],
                place as usize % GROUP_SIZE,
            );
            let instance = group.members[seat];
            self.insert(instance, group.bounds_of(seat), group.amount_of(seat));
            if group.moved & 1 << seat != 0 {
                self.relocate(instance, group.bounds_of(seat));
            }
        }
        self.churn = 0;
    }
}

/// Interleaves the low 21 bits of three numbers.
fn morton_code(cell: UVec3) -> u64 {
    const STEPS: [(u32, u64); 5] = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    let spread = |value: u32| {
        STEPS.iter().fold(u64::from(value), |bits, (shift, keep)| {
            (bits | bits << shift) & keep
        })
    };
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}
