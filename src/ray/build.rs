//! Splitting items into groups that rays seldom enter, by the surface area heuristic: a random ray
//! meets a box as often as its area is large (MacDonald and Booth, 1990).

use crate::simd::{Aabb, LANES};
use glam::Vec3A;
use std::ops::Range;

/// The places that are tried for a cut, along each axis (Wald, 2007).
const BINS: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub min: Vec3A,
    pub max: Vec3A,
}

impl Bounds {
    const EMPTY: Self = Self {
        min: Vec3A::INFINITY,
        max: Vec3A::NEG_INFINITY,
    };

    fn include(&mut self, other: Self) {
        self.min = self.min.min(other.min);
        self.max = self.max.max(other.max);
    }

    fn center(self) -> Vec3A {
        self.min * 0.5 + self.max * 0.5
    }

    fn half_area(self) -> f32 {
        let size = self.max - self.min;
        size.x * size.y + size.y * size.z + size.z * size.x
    }
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    bounds: Bounds,
    pub index: u32,
}

impl Item {
    pub fn new(index: usize, bounds: Aabb) -> Self {
        Self {
            bounds: Bounds {
                min: bounds.min.into(),
                max: bounds.max.into(),
            },
            index: index as u32,
        }
    }
}

/// A run of the items, and the box around it.
pub(super) struct Group {
    pub range: Range<usize>,
    pub bounds: Bounds,
}

impl Group {
    fn new(items: &[Item], range: Range<usize>) -> Self {
        let mut bounds = Bounds::EMPTY;
        for item in &items[range.clone()] {
            bounds.include(item.bounds);
        }
        Self { range, bounds }
    }
}

/// How a run of items is cut in two.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    Cheapest,
    /// This keeps a tree shallow, whatever it holds.
    InHalf,
}

/// Sorts a run of the items into at most sixteen groups.
pub(super) fn split_into_groups(items: &mut [Item], range: Range<usize>, cut: Cut) -> Vec<Group> {
    let urgency = |group: &Group| match cut {
        Cut::Cheapest => group.bounds.half_area(),
        Cut::InHalf => group.range.len() as f32,
    };
    let mut groups = vec![Group::new(items, range)];
    while groups.len() < LANES {
        let too_large = (0..groups.len()).filter(|&index| groups[index].range.len() > LANES);
        let most_urgent =
            too_large.max_by(|&a, &b| urgency(&groups[a]).total_cmp(&urgency(&groups[b])));
        let Some(index) = most_urgent else { break };

        let range = groups[index].range.clone();
        let middle = range.start + split_in_two(&mut items[range.clone()], cut);
        groups[index] = Group::new(items, range.start..middle);
        groups.push(Group::new(items, middle..range.end));
    }
    groups
}

/// Reorders the items, and returns how many belong to the first part.
fn split_in_two(items: &mut [Item], cut: Cut) -> usize {
    let binning = Binning::of(items);
    if cut == Cut::Cheapest
        && let Some((axis, last_bin)) = cheapest_cut(items, &binning)
    {
        let mut first_part = 0;
        for index in 0..items.len() {
            if binning.bins_of(&items[index])[axis] <= last_bin {
                items.swap(index, first_part);
                first_part += 1;
            }
        }
        return first_part;
    }
    let axis = binning.size.max_position();
    items.sort_by(|a, b| a.bounds.center()[axis].total_cmp(&b.bounds.center()[axis]));
    items.len() / 2
}

/// Equal steps across the box around the items' centres.
struct Binning {
    start: Vec3A,
    size: Vec3A,
    bins_per_unit: Vec3A,
}

impl Binning {
    fn of(items: &[Item]) -> Self {
        let mut min = Vec3A::INFINITY;
        let mut max = Vec3A::NEG_INFINITY;
        for item in items {
            min = min.min(item.bounds.center());
            max = max.max(item.bounds.center());
        }
        Self {
            start: min,
            size: max - min,
            bins_per_unit: BINS as f32 / (max - min).max(Vec3A::splat(1e-30)),
        }
    }

    fn bins_of(&self, item: &Item) -> [usize; 3] {
        let place = (item.bounds.center() - self.start) * self.bins_per_unit;
        place.to_array().map(|bin| (bin as usize).min(BINS - 1))
    }
}

#[derive(Clone, Copy)]
struct Bin {
    bounds: Bounds,
    count: usize,
}

impl Bin {
    const EMPTY: Self = Self {
        bounds: Bounds::EMPTY,
        count: 0,
    };

    fn include(&mut self, other: Self) {
        self.bounds.include(other.bounds);
        self.count += other.count;
    }

    /// Sixteen items are tested in the time of one, so they cost by the row.
    fn cost(self) -> f32 {
        if self.count == 0 {
            return f32::INFINITY;
        }
        self.bounds.half_area() * self.count.div_ceil(LANES) as f32
    }
}

/// The axis, and the last bin of the first part. `None` if all the centres coincide.
fn cheapest_cut(items: &[Item], binning: &Binning) -> Option<(usize, usize)> {
    let mut bins = [[Bin::EMPTY; BINS]; 3];
    for item in items {
        for (axis, bin) in binning.bins_of(item).into_iter().enumerate() {
            bins[axis][bin].include(Bin {
                bounds: item.bounds,
                count: 1,
            });
        }
    }

    let mut cheapest = None;
    let mut least_cost = f32::INFINITY;
    for axis in 0..3 {
        let mut cost_from = [0.0; BINS];
        let mut second_part = Bin::EMPTY;
        for bin in (1..BINS).rev() {
            second_part.include(bins[axis][bin]);
            cost_from[bin] = second_part.cost();
        }
        let mut first_part = Bin::EMPTY;
        for bin in 0..BINS - 1 {
            first_part.include(bins[axis][bin]);
            let cost = first_part.cost() + cost_from[bin + 1];
            if cost < least_cost {
                least_cost = cost;
                cheapest = Some((axis, bin));
            }
        }
    }
    cheapest
}
