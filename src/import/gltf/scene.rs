//! Which of a file's nodes are shown, and in which order they become the model's.

use super::json::{Json, Result, item};
use std::collections::HashSet;

pub(super) struct Scene<'a> {
    /// Depth first, so each comes after its parent. These are the first nodes of the model.
    pub nodes: Vec<SceneNode<'a>>,
    /// For each of the file's nodes, its index in the model.
    model_indices: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct SceneNode<'a> {
    pub json: &'a Json,
    file_index: usize,
    /// An index into the model's nodes.
    pub parent: Option<usize>,
}

impl<'a> Scene<'a> {
    /// The chosen scene, or else the one that the file names, or its first, or all of its nodes.
    pub fn new(root: &'a Json, chosen: Option<usize>) -> Result<Self> {
        let listed = root.list("nodes")?;
        let mut scene = Self {
            nodes: Vec::new(),
            model_indices: vec![None; listed.len()],
        };
        // The stack is filled backwards, so that siblings come off it in the file's order.
        let mut stack = top_nodes(root, listed, chosen)?;
        stack.reverse();
        while let Some(node) = stack.pop() {
            let parent = Some(scene.add(node)?);
            for child in node.json.list("children")?.iter().rev() {
                stack.push(follow(listed, child, parent)?);
            }
        }
        Ok(scene)
    }

    /// `None` for a node that is not shown.
    pub fn model_index(&self, file_index: usize) -> Option<usize> {
        *self.model_indices.get(file_index)?
    }

    /// Returns the node's index in the model.
    fn add(&mut self, node: SceneNode<'a>) -> Result<usize> {
        let model_index = self.nodes.len();
        let earlier = self.model_indices[node.file_index].replace(model_index);
        if earlier.is_some() {
            let message = "the node is reached twice: it has two parents, or is part of a cycle";
            return Err(node.json.fault(message));
        }
        self.nodes.push(node);
        Ok(model_index)
    }
}

fn follow<'a>(listed: &'a [Json], index: &Json, parent: Option<usize>) -> Result<SceneNode<'a>> {
    Ok(SceneNode {
        json: item(listed, index, "nodes")?,
        file_index: index.read()?,
        parent,
    })
}

fn top_nodes<'a>(
    root: &Json,
    listed: &'a [Json],
    chosen: Option<usize>,
) -> Result<Vec<SceneNode<'a>>> {
    let scenes = root.list("scenes")?;
    let scene = match (chosen, root.get("scene")) {
        (Some(index), _) => scenes.get(index),
        (None, Some(index)) => Some(item(scenes, index, "scenes")?),
        (None, None) => scenes.first(),
    };
    if let Some(scene) = scene {
        let indices = scene.object()?.list("nodes")?.iter();
        return indices.map(|index| follow(listed, index, None)).collect();
    }
    let mut with_parents = HashSet::new();
    for node in listed {
        with_parents.extend(node.or("children", Vec::<usize>::new())?);
    }
    let mut roots = Vec::new();
    for (file_index, node) in listed.iter().enumerate() {
        if !with_parents.contains(&file_index) {
            roots.push(SceneNode {
                json: node.object()?,
                file_index,
                parent: None,
            });
        }
    }
    Ok(roots)
}
