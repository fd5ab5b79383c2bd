//! A tile's nodes, nearest first.

use crate::raster::geometry::ScreenNode;
use std::collections::BinaryHeap;

pub(super) struct FrontToBackQueue {
    nodes: Vec<ScreenNode>,
    /// A node's depth in the high half and its index in the low, so that the heap moves and
    /// compares plain integers.
    keys: BinaryHeap<u64>,
}

impl Default for FrontToBackQueue {
    fn default() -> Self {
        Self {
            nodes: Vec::with_capacity(1 << 15),
            keys: BinaryHeap::with_capacity(1 << 15),
        }
    }
}

impl FrontToBackQueue {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.keys.clear();
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline(always)]
    pub fn push(&mut self, node: ScreenNode) {
        let index = self.nodes.len() as u64;
        self.keys
            .push((u64::from(sortable_bits(node.nearest)) << 32) | index);
        self.nodes.push(node);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<ScreenNode> {
        let index = self.keys.pop()? as u32;
        Some(self.nodes[index as usize])
    }
}

/// An integer that sorts as the float does. A float's bits already sort by magnitude, so the
/// negative ones are reversed, and the others are lifted above them.
#[inline(always)]
fn sortable_bits(value: f32) -> u32 {
    if value.is_sign_negative() {
        !value.to_bits()
    } else {
        value.to_bits() | (1 << 31)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::geometry::Node;

    #[test]
    fn the_nearest_comes_first_whatever_its_sign() {
        let mut queue = FrontToBackQueue::default();
        for nearest in [0.25, -3.0, f32::MAX, 0.0, -0.5, 1.0] {
            queue.push(ScreenNode {
                node: Node::Group(0),
                rect: Default::default(),
                nearest,
            });
        }
        let order: Vec<f32> = std::iter::from_fn(|| Some(queue.pop()?.nearest)).collect();
        assert_eq!(order, [f32::MAX, 1.0, 0.25, 0.0, -0.5, -3.0]);
    }
}
