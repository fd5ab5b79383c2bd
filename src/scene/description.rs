//! The one description that every importer yields.

use super::custom::CustomValue;
use super::size::Size;
use crate::asset::animation::{Clip, Rig, Skin};
use crate::control::Walker;
use crate::raster::Settings;
use crate::world::{Camera, LevelOfDetail, Light, Material, Mesh, Tour};
use bevy_transform::components::Transform;
use glam::{UVec3, Vec3};
use std::sync::Arc;

/// One mesh with its material.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub mesh: Mesh,
    pub material: Material,
    pub rig: Option<Arc<Rig>>,
}

/// Another description, placed under a node: a model, or a prefab's children.
#[derive(Clone)]
pub(crate) struct Attachment {
    pub description: Arc<Description>,
    /// The clips to play.
    pub clips: Vec<Arc<Clip>>,
    /// Replaces every material in it.
    pub material: Option<Material>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub count: UVec3,
    pub step: Vec3,
}

#[derive(Clone, Default)]
pub(crate) struct Node {
    pub name: Option<String>,
    pub parent: Option<usize>,
    pub transform: Transform,
    /// One part goes on the node's own entity; several become its children.
    pub parts: Vec<Part>,
    pub attachments: Vec<Attachment>,
    pub grid: Option<Grid>,
    /// `None` follows the parent.
    pub solid: Option<bool>,
    pub spin: Option<Vec3>,
    /// What few nodes have, kept apart so that a plain node is small.
    pub extras: Option<Box<Extras>>,
}

#[derive(Clone, Default)]
pub(crate) struct Extras {
    pub camera: Option<Camera>,
    /// The camera is to frame the scene.
    pub frames_scene: bool,
    pub light: Option<Light>,
    pub is_headlight: bool,
    pub tour: Option<Tour>,
    pub walker: Option<Walker>,
    pub skin: Option<Arc<Skin>>,
    pub morph_weights: Vec<f32>,
    pub detail: Option<LevelOfDetail>,
    pub custom: Vec<CustomValue>,
}

impl Node {
    pub fn extras(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    /// A camera that frames the scene, for a scene that has none.
    pub fn framing_camera() -> Self {
        let extras = Extras {
            camera: Some(Camera::default()),
            frames_scene: true,
            ..Extras::default()
        };
        Self {
            extras: Some(Box::new(extras)),
            ..Self::default()
        }
    }
}

/// A tree of nodes with no cycle, within the limits.
pub(crate) struct Description {
    pub nodes: Vec<Node>,
    /// Each node's children, and after them the roots.
    pub children: Vec<Vec<usize>>,
    pub clips: Vec<Arc<Clip>>,
    /// How the file is drawn when it is opened directly.
    pub settings: Settings,
    /// What is then added to it: a camera that frames it, or X3D's headlight and default viewpoint.
    pub when_alone: Vec<Node>,
    /// Whether it is part of a scene file, and has a camera that is not a model's.
    pub has_scene_camera: bool,
    pub size: Size,
}

/// Why nodes do not make a description.
pub(crate) enum Flaw {
    /// Each of these nodes is the child of the next, and the last of the first.
    Cycle(Vec<usize>),
    /// At this node, a limit is passed.
    Limit(usize, String),
}

impl Description {
    pub fn new(nodes: Vec<Node>) -> Result<Self, Flaw> {
        let mut children = vec![Vec::new(); nodes.len() + 1];
        for (index, node) in nodes.iter().enumerate() {
            children[node.parent.unwrap_or(nodes.len())].push(index);
        }
        let mut parents_first = children[nodes.len()].clone();
        for next in 0..nodes.len() {
            let &node = parents_first
                .get(next)
                .ok_or_else(|| Flaw::Cycle(find_cycle(&nodes, &parents_first)))?;
            parents_first.extend(&children[node]);
        }
        let mut below = vec![Size::default(); nodes.len() + 1];
        for &index in parents_first.iter().rev() {
            let (size, parent) = (
                Size::of(&nodes[index], below[index]),
                nodes[index].parent.unwrap_or(nodes.len()),
            );
            below[parent] = below[parent].beside(size);
            below[parent]
                .check()
                .map_err(|message| Flaw::Limit(index, message))?;
        }
        Ok(Self {
            size: below[nodes.len()],
            nodes,
            children,
            clips: Vec::new(),
            settings: Settings::default(),
            when_alone: vec![Node::framing_camera()],
            has_scene_camera: false,
        })
    }

    /// The children of a node; for `None`, the roots.
    pub fn children_of(&self, node: Option<usize>) -> &[usize] {
        &self.children[node.unwrap_or(self.nodes.len())]
    }

    /// The clips that play when the file is opened directly: the first, and each that moves other things.
    pub fn compatible_clips(&self) -> Vec<Arc<Clip>> {
        let mut moved = std::collections::HashSet::new();
        let is_free = |clip: &&Arc<Clip>| {
            let targets = clip
                .channels
                .iter()
                .map(|channel| (channel.node, channel.property));
            let is_free = clip.autoplay && !targets.clone().any(|target| moved.contains(&target));
            moved.extend(targets.filter(|_| is_free));
            is_free
        };
        self.clips.iter().filter(is_free).cloned().collect()
    }
}

impl Flaw {
    /// The node at fault, and the message.
    pub fn explain(self, name_of: impl Fn(usize) -> String) -> (usize, String) {
        match self {
            Self::Limit(node, message) => (node, message),
            Self::Cycle(nodes) => (
                nodes[0],
                format!(
                    "the parents form a cycle: {}",
                    cycle_text(nodes.into_iter().map(name_of))
                ),
            ),
        }
    }
}

/// `a -> b -> a`, from the members of a cycle.
pub(crate) fn cycle_text(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<String> = names.take(21).map(|name| format!("`{name}`")).collect();
    names
        .iter_mut()
        .skip(20)
        .for_each(|name| *name = "…".to_owned());
    names.extend(names.first().cloned());
    names.join(" -> ")
}

/// A node that no root reaches hangs from a cycle, so following its parents long enough enters it.
fn find_cycle(nodes: &[Node], reached: &[usize]) -> Vec<usize> {
    let reached: std::collections::HashSet<usize> = reached.iter().copied().collect();
    let ancestors = |start: Option<usize>| std::iter::successors(start, |&node| nodes[node].parent);
    let inside = ancestors((0..nodes.len()).find(|node| !reached.contains(node))).nth(nodes.len());
    inside
        .into_iter()
        .chain(
            ancestors(inside)
                .skip(1)
                .take_while(|&node| Some(node) != inside),
        )
        .collect()
}
