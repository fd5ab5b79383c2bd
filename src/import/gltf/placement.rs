//! Giving the nodes their meshes.
//!
//! A mesh mostly goes on the node that names it. New nodes, after the scene's own, hold those that
//! cannot: instances, parts in survey coordinates, and skinned parts whose node would distort them.

use super::document::Document;
use super::instancing::read_instances;
use super::json::{Json, Result};
use super::mesh::Meshes;
use super::primitive::PlacedPart;
use super::scene::Scene;
use super::skin::Skins;
use crate::asset::animation::{Channel, Clip, Property, Skin};
use crate::import::limits::{MAX_ENTITIES, MAX_NESTING};
use crate::import::model::{ModelNode, Trs};
use glam::DVec3;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// A scale outside this range mirrors, or cannot be undone without losing precision.
const HARMLESS_SCALES: std::ops::Range<f32> = 1e-4..1e4;

struct Placer<'a> {
    document: &'a Document<'a>,
    nodes: &'a mut Vec<ModelNode>,
    /// The nodes whose scale a clip changes.
    rescaled: HashSet<usize>,
    /// For a node whose skinned parts have moved, the one that holds them.
    holders: HashMap<usize, usize>,
}

pub(super) fn place_meshes(
    document: &Document<'_>,
    scene: &Scene<'_>,
    meshes: &Meshes,
    nodes: &mut Vec<ModelNode>,
    clips: &mut [Clip],
) -> Result<()> {
    let channels = clips.iter().flat_map(|clip| &clip.channels);
    let scalings = channels.filter(|channel| channel.property == Property::Scale);
    let mut placer = Placer {
        document,
        nodes,
        rescaled: scalings.map(|channel| channel.node).collect(),
        holders: HashMap::new(),
    };
    let mut skins = Skins::default();
    for (index, shown) in scene.nodes.iter().enumerate() {
        let Some(mesh) = shown.json.optional::<usize>("mesh")? else {
            continue;
        };
        let skin = match shown.json.get("skin") {
            Some(skin) => Some(skins.get(skin, document, scene)?),
            None => None,
        };
        let parts = meshes.get(&mesh).cloned().unwrap_or_default();
        placer.place(index, shown.json, parts, skin)?;
    }
    for clip in clips {
        placer.share_weight_channels(clip);
    }
    Ok(())
}

impl Placer<'_> {
    fn place(
        &mut self,
        index: usize,
        json: &Json,
        mut parts: Vec<PlacedPart>,
        skin: Option<Arc<Skin>>,
    ) -> Result<()> {
        let room = (MAX_ENTITIES as usize).saturating_sub(self.nodes.len()) / parts.len().max(1);
        let instances = read_instances(self.document, json, room)?;
        let weights = self.morph_weights(json, &parts)?;
        if !weights.is_empty() {
            self.nodes[index].extras_mut().morph_weights = weights.clone();
        }

        if let Some(skin) = skin {
            if parts
                .iter()
                .any(|part| part.joints_needed > skin.joints.len())
            {
                let message = "its mesh names joints that its skin lacks, which are ignored";
                self.document.warn(json, message);
            }
            let anchor = self.common_ancestor(index, &skin);
            let mut holder = index;
            if self.distorts(index, anchor) {
                holder = self.add_node(anchor, Trs::IDENTITY);
                self.nodes[holder].extras_mut().morph_weights = weights;
                self.holders.insert(index, holder);
                let skinned: Vec<_> = parts.extract_if(.., |placed| is_skinned(placed)).collect();
                self.add_copies(holder, &skinned, instances.as_deref());
            }
            self.nodes[holder].extras_mut().skin = Some(skin);
        } else if weights.is_empty() {
            // Joints without a skin deform nothing.
            for placed in &mut parts {
                placed.part.rig = None;
            }
        }
        self.add_copies(index, &parts, instances.as_deref());
        Ok(())
    }

    /// The node's, or else the mesh's: one for each morph target.
    fn morph_weights(&self, node: &Json, parts: &[PlacedPart]) -> Result<Vec<f32>> {
        let mesh = self.document.item("meshes", node.required("mesh")?)?;
        let mut weights = node.or("weights", mesh.or("weights", Vec::<f32>::new())?)?;
        let rigs = parts.iter().filter_map(|placed| placed.part.rig.as_ref());
        let target_count = rigs.map(|rig| rig.targets.len()).max().unwrap_or(0);
        weights.resize(target_count, 0.0);
        Ok(weights)
    }

    /// With instances, the mesh is drawn at those only, and not at the node itself.
    fn add_copies(&mut self, node: usize, parts: &[PlacedPart], instances: Option<&[Trs]>) {
        match instances {
            Some(instances) if !parts.is_empty() => {
                for &transform in instances {
                    let instance = self.add_node(Some(node), transform);
                    self.add_parts(instance, parts);
                }
            }
            _ => self.add_parts(node, parts),
        }
    }

    fn add_parts(&mut self, node: usize, parts: &[PlacedPart]) {
        for placed in parts {
            let mut holder = node;
            // Past the limit, the model is refused anyway.
            if placed.origin != DVec3::ZERO && self.nodes.len() as u64 <= MAX_ENTITIES {
                let transform = Trs {
                    translation: placed.origin,
                    ..Trs::IDENTITY
                };
                holder = self.add_node(Some(node), transform);
            }
            self.nodes[holder].parts.push(placed.part.clone());
        }
    }

    fn add_node(&mut self, parent: Option<usize>, transform: Trs) -> usize {
        self.nodes.push(ModelNode {
            parent,
            transform,
            ..ModelNode::default()
        });
        self.nodes.len() - 1
    }

    /// The lowest node that has both this one and all the joints at or under it.
    fn common_ancestor(&self, node: usize, skin: &Skin) -> Option<usize> {
        let joints = skin.joints.iter().map(|joint| joint.node);
        let first = joints.clone().fold(node, usize::min);
        let last = joints.fold(node, usize::max);
        // The order is depth first, so a subtree is a run of indices that starts with its root.
        self.upwards_from(last).find(|&ancestor| ancestor <= first)
    }

    /// Only its joints place a skinned mesh, so posing undoes the transform of its node. That fails
    /// where the node is flattened, and turns the mesh inside out where it is mirrored.
    fn distorts(&self, node: usize, anchor: Option<usize>) -> bool {
        let mut between = self.upwards_from(node).take_while(|&n| Some(n) != anchor);
        between.any(|node| {
            let scale = self.nodes[node].transform.scale.to_array();
            self.rescaled.contains(&node) || !scale.iter().all(|s| HARMLESS_SCALES.contains(s))
        })
    }

    /// A model that is nested any deeper is refused later.
    fn upwards_from(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
            .take(MAX_NESTING as usize)
    }

    fn share_weight_channels(&self, clip: &mut Clip) {
        let mut shared = Vec::new();
        for channel in &clip.channels {
            if channel.property == Property::MorphWeights
                && let Some(&node) = self.holders.get(&channel.node)
            {
                shared.push(Channel {
                    node,
                    ..channel.clone()
                });
            }
        }
        clip.channels.append(&mut shared);
    }
}

fn is_skinned(placed: &PlacedPart) -> bool {
    let rig = placed.part.rig.as_ref();
    rig.is_some_and(|rig| !rig.influences.is_empty())
}
