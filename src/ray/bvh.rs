//! A tree of boxes, in which a node has up to sixteen children and a leaf up to sixteen items.

use super::build::{Cut, Item, split_into_groups};
use super::line::Ray;
use crate::simd::prelude::*;
use crate::simd::{Aabb, Token, dispatch};
use arrayvec::ArrayVec;
use glam::{Vec3, Vec3A};
use std::ops::Range;

/// From this depth on, nodes are cut in half. Seven more levels then hold 2³² items.
const DEEPEST_FREE_CUT: usize = 10;

/// A walk leaves at most fifteen children waiting on each level.
const MOST_WAITING: usize = (DEEPEST_FREE_CUT + 8) * LANES;

/// Set in a child that is a leaf.
const LEAF: u32 = 1 << 31;

/// Boxes grow by this share of their coordinates, so that rounding loses nothing that they hold.
const PADDING: f32 = 1e-6;

/// The box of a lane that has no child is inside out, so nothing touches it.
const NOWHERE: f32 = 1e30;

pub(super) struct Node {
    pub min: Row3,
    pub max: Row3,
    children: [u32; LANES],
}

pub(crate) struct Bvh {
    /// The root first.
    nodes: Vec<Node>,
    /// The indices of each leaf's items.
    pub(super) leaves: Vec<ArrayVec<u32, LANES>>,
}

impl Bvh {
    /// Empty boxes are left out.
    pub fn new(boxes: impl Iterator<Item = Aabb>) -> Self {
        let mut items: Vec<Item> = boxes
            .enumerate()
            .filter(|(_, bounds)| !bounds.is_empty())
            .map(|(index, bounds)| Item::new(index, bounds))
            .collect();
        let mut tree = Self {
            nodes: Vec::new(),
            leaves: Vec::new(),
        };
        let all = 0..items.len();
        tree.add_node(&mut items, all, 0);
        tree
    }

    fn add_node(&mut self, items: &mut [Item], range: Range<usize>, depth: usize) -> u32 {
        let index = self.nodes.len();
        self.nodes.push(Node {
            min: [Row([NOWHERE; LANES]); 3],
            max: [Row([-NOWHERE; LANES]); 3],
            children: [0; LANES],
        });
        if range.is_empty() {
            return index as u32;
        }
        let cut = if depth < DEEPEST_FREE_CUT {
            Cut::Cheapest
        } else {
            Cut::InHalf
        };
        for (lane, group) in split_into_groups(items, range, cut).into_iter().enumerate() {
            let child = if group.range.len() <= LANES {
                let members = items[group.range].iter().map(|item| item.index);
                self.leaves.push(members.collect());
                (self.leaves.len() - 1) as u32 | LEAF
            } else {
                self.add_node(items, group.range, depth + 1)
            };
            let bounds = group.bounds;
            let padding = bounds.min.abs().max(bounds.max.abs()).max_element() * PADDING;
            let node = &mut self.nodes[index];
            Row::set_vec3(&mut node.min, lane, (bounds.min - padding).into());
            Row::set_vec3(&mut node.max, lane, (bounds.max + padding).into());
            node.children[lane] = child;
        }
        index as u32
    }

    /// Visits the leaves that are within `limit`, the nearer ones mostly first.
    ///
    /// `measure` gives how far away each child of a node is, and which of them are wanted at all.
    /// `visit` returns a new limit, and a negative one ends the walk. Mark both `#[inline(always)]`.
    #[inline(always)]
    pub(super) fn walk<S: Lanes>(
        &self,
        mut limit: f32,
        measure: impl Fn(&Node) -> (Floats<S>, Mask<S>),
        mut visit: impl FnMut(usize, f32) -> f32,
    ) {
        let mut waiting = ArrayVec::<Waiting, MOST_WAITING>::new();
        let mut child = 0;
        loop {
            if child & LEAF == 0 {
                let node = &self.nodes[child as usize];
                let (distances, is_wanted) = measure(node);
                let wanted = bits(is_wanted & distances.simd_le(limit));
                if wanted != 0 {
                    child = take_nearest(node, &Row(*distances), wanted, &mut waiting);
                    continue;
                }
            } else {
                limit = visit((child & !LEAF) as usize, limit);
                if limit < 0.0 {
                    return;
                }
            }
            child = loop {
                let Some(next) = waiting.pop() else { return };
                if next.distance() <= limit {
                    break next.child();
                }
            };
        }
    }

    /// Walks along a ray. It is in a box from where it has entered all three slabs to where it
    /// leaves the first of them (Kay and Kajiya, 1986).
    #[inline(always)]
    pub(super) fn walk_ray<S: Lanes>(
        &self,
        simd: S,
        ray: &Ray,
        visit: impl FnMut(usize, f32) -> f32,
    ) {
        // A step that is never zero keeps 0 × ∞ out of the slabs.
        let step = ray.direction.abs().max(Vec3A::splat(1e-20));
        let over_step = step.copysign(ray.direction).recip().to_array();
        let origin = ray.origin.to_array();
        self.walk(
            ray.end,
            #[inline(always)]
            |node| {
                let mut enters = splat(simd, ray.start);
                let mut leaves = splat(simd, f32::MAX);
                for axis in 0..3 {
                    let (near, far) = if over_step[axis] < 0.0 {
                        (&node.max[axis], &node.min[axis])
                    } else {
                        (&node.min[axis], &node.max[axis])
                    };
                    enters = enters.max((near.load(simd) - origin[axis]) * over_step[axis]);
                    leaves = leaves.min((far.load(simd) - origin[axis]) * over_step[axis]);
                }
                (enters, enters.simd_le(leaves * (1.0 + PADDING)))
            },
            visit,
        );
    }

    /// Adds to `found` every item whose box touches `region`, and others that share its leaf.
    pub fn find_near(&self, token: Token, region: Aabb, found: &mut Vec<u32>) {
        dispatch!(token, simd => self.find_near_with(simd, region, found));
    }

    #[simd]
    fn find_near_with<S: Lanes>(&self, simd: S, region: Aabb, found: &mut Vec<u32>) {
        self.walk(
            0.0,
            #[inline(always)]
            |node| {
                let before = Vec3s::load(simd, &node.min) - region.max;
                let after = Vec3s::splat(simd, region.min) - Vec3s::load(simd, &node.max);
                let gap = before.max_element().max(after.max_element());
                (splat(simd, 0.0), gap.simd_le(0.0))
            },
            #[inline(always)]
            |leaf, limit| {
                found.extend_from_slice(&self.leaves[leaf]);
                limit
            },
        );
    }
}

/// A child that is still to be visited, below the bits of its distance. Those of positive floats are in
/// the order of their values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting(u64);

impl Waiting {
    #[inline(always)]
    fn new(distance: f32, child: u32) -> Self {
        Self(u64::from(distance.abs().to_bits()) << 32 | u64::from(child))
    }

    #[inline(always)]
    fn distance(self) -> f32 {
        f32::from_bits((self.0 >> 32) as u32)
    }

    #[inline(always)]
    fn child(self) -> u32 {
        self.0 as u32
    }
}

/// Returns the nearest of a node's wanted children, and leaves the others waiting, the nearer on top.
/// It sorts by minimum and maximum, since a comparison here would be a branch that cannot be predicted.
#[inline(always)]
fn take_nearest(
    node: &Node,
    distances: &Row,
    wanted: u16,
    waiting: &mut ArrayVec<Waiting, MOST_WAITING>,
) -> u32 {
    let entry = |lane: usize| Waiting::new(distances.0[lane % LANES], node.children[lane % LANES]);
    let first = waiting.len();
    let mut nearest = entry(wanted.trailing_zeros() as usize);
    for lane in set_bits(wanted & (wanted - 1)) {
        let mut farther = nearest.max(entry(lane));
        nearest = nearest.min(entry(lane));
        for earlier in &mut waiting[first..] {
            (*earlier, farther) = (farther.max(*earlier), farther.min(*earlier));
        }
        waiting.push(farther);
    }
    nearest.child()
}

/// How far a point is from each of sixteen boxes.
#[inline(always)]
pub(super) fn distances_to_boxes<S: Lanes>(point: Vec3, min: Vec3s<S>, max: Vec3s<S>) -> Floats<S> {
    let outside = ((min + max) * Vec3::splat(0.5) - point).abs() - (max - min) * Vec3::splat(0.5);
    let gap = outside.map(
        #[inline(always)]
        |gap| at_least(gap, 0.0),
    );
    gap.length_squared().sqrt()
}
