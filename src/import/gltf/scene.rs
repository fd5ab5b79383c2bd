//! Which of a file's nodes are shown, and in which order they become the model's.

use super::json::{Result, item};
use gltf_json::{Index, Node, Root};
use std::collections::HashSet;

pub(super) struct Scene {
    /// Depth first, so each comes after its parent. These are the first nodes of the model.
    pub nodes: Vec<SceneNode>,
    /// For each of the file's nodes, its index in the model.
    model_indices: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct SceneNode {
    pub file_index: usize,
    /// An index into the model's nodes.
    pub parent: Option<usize>,
}

impl Scene {
    /// The scene that the file names, or else its first, or else all of its nodes.
    pub fn default_of(root: &Root) -> Result<Self> {
        let mut scene = Self {
            nodes: Vec::new(),
            model_indices: vec![None; root.nodes.len()],
        };
        // The stack is filled backwards, so that siblings come off it in the file's order.
        let mut stack = Vec::new();
        for file_index in top_nodes(root)?.into_iter().rev() {
            stack.push(SceneNode {
                file_index,
                parent: None,
            });
        }
        while let Some(node) = stack.pop() {
            let parent = Some(scene.add(node)?);
            for file_index in children(&root.nodes[node.file_index]).rev() {
                stack.push(SceneNode { file_index, parent });
            }
        }
        Ok(scene)
    }

    /// `None` for a node that is not shown.
    pub fn model_index(&self, node: Index<Node>) -> Option<usize> {
        *self.model_indices.get(node.value())?
    }

    /// Returns the node's index in the model.
    fn add(&mut self, node: SceneNode) -> Result<usize> {
        let index = node.file_index;
        let count = self.model_indices.len();
        if index >= count {
            return Err(format!("nodes[{index}] does not exist: there are {count}"));
        }
        if self.model_indices[index].is_some() {
            return Err(format!(
                "nodes[{index}] is reached twice: it has two parents, or is part of a cycle"
            ));
        }
        let model_index = self.nodes.len();
        self.model_indices[index] = Some(model_index);
        self.nodes.push(node);
        Ok(model_index)
    }
}

fn top_nodes(root: &Root) -> Result<Vec<usize>> {
    if root.scene.is_some() || !root.scenes.is_empty() {
        let scene = item(&root.scenes, root.scene.unwrap_or(Index::new(0)), "scenes")?;
        return Ok(scene.nodes.iter().map(Index::value).collect());
    }
    let with_parents: HashSet<usize> = root.nodes.iter().flat_map(children).collect();
    Ok((0..root.nodes.len())
        .filter(|node| !with_parents.contains(node))
        .collect())
}

fn children(node: &Node) -> impl DoubleEndedIterator<Item = usize> {
    node.children.iter().flatten().map(Index::value)
}
