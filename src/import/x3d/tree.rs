//! The model's nodes as they are gathered, and which of them stand for which of the file's.

use super::document::{Element, NodeId};
use crate::import::model::{ModelNode, Trs};
use glam::Quat;
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Tree {
    pub nodes: Vec<ModelNode>,
    /// For each node that a ROUTE can change, the copies that USE has made of it.
    pub targets: HashMap<NodeId, Vec<Target>>,
    /// For each node whose points are animated, the interpolator behind each of its morph targets.
    pub morph_sources: HashMap<NodeId, Vec<NodeId>>,
    /// The parents of the nodes, such as Fog, that make none but are turned or scaled by theirs.
    pub parents_of_surroundings: HashMap<NodeId, usize>,
    pub has_viewpoint: bool,
}

/// The model's nodes that hold the translation, rotation and scale of one copy.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub translation: usize,
    pub rotation: usize,
    pub scale: usize,
}

impl Target {
    pub fn single(node: usize) -> Self {
        Self {
            translation: node,
            rotation: node,
            scale: node,
        }
    }
}

impl Tree {
    /// Returns the node's index.
    pub fn add(&mut self, node: ModelNode) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn add_child(&mut self, parent: usize, transform: Trs) -> usize {
        self.add(ModelNode {
            parent: Some(parent),
            transform,
            ..ModelNode::default()
        })
    }

    /// Adds a node that a ROUTE to `element` moves.
    pub fn add_movable(&mut self, element: Element<'_>, node: ModelNode) -> usize {
        let index = self.add(node);
        self.add_target(element.id(), Target::single(index));
        index
    }

    pub fn add_target(&mut self, of: NodeId, target: Target) {
        self.targets.entry(of).or_default().push(target);
    }

    /// How much lengths are scaled under a node: the geometric mean over the axes.
    pub fn scale_under(&self, parent: Option<usize>) -> f32 {
        let scales = self.transforms_above(parent).map(|trs| trs.scale);
        let scale: f32 = scales.map(|it| it.element_product().abs().cbrt()).product();
        if scale.is_normal() { scale } else { 1.0 }
    }

    /// How things are turned under a node.
    pub fn rotation_under(&self, parent: Option<usize>) -> Quat {
        self.transforms_above(parent)
            .fold(Quat::IDENTITY, |inner, outer| outer.rotation * inner)
    }

    /// Innermost first.
    fn transforms_above(&self, parent: Option<usize>) -> impl Iterator<Item = Trs> {
        std::iter::successors(parent, |&index| self.nodes[index].parent)
            .map(|index| self.nodes[index].transform)
    }
}
