//! KHR_animation_pointer: channels that name their target by a JSON pointer, such as
//! `/materials/0/emissiveFactor`.

use super::json::Json;
use super::material::Materials;
use super::scene::Scene;
use super::{camera, light};
use crate::asset::animation::{Parameters, Property, Target};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// What a channel changes.
pub(super) enum Pointee {
    /// Of a node of the model.
    Pose(usize, Property),
    /// Some of these numbers. One curve may be meant for several runs of them, all of one length.
    Numbers(Arc<Parameters>, Vec<Range<usize>>),
    /// Something that is not in the scene.
    Unseen,
}

pub(super) struct Pointers<'a> {
    pub scene: &'a Scene<'a>,
    pub materials: &'a Materials,
    /// By pointer, so that two clips that change the same thing are known to.
    pub made: HashMap<String, Arc<Parameters>>,
}

pub(super) fn property_named(name: &str) -> Option<Property> {
    match name {
        "translation" => Some(Property::Translation),
        "rotation" => Some(Property::Rotation),
        "scale" => Some(Property::Scale),
        "weights" => Some(Property::MorphWeights),
        _ => None,
    }
}

impl Pointers<'_> {
    /// `None` for what cannot be animated.
    pub fn follow(&mut self, pointer: &str) -> Option<Pointee> {
        let in_list = pointer
            .strip_prefix("/extensions/KHR_lights_punctual")
            .unwrap_or(pointer);
        let (list, rest) = in_list.strip_prefix('/')?.split_once('/')?;
        let (index, path) = rest.split_once('/')?;
        let index: usize = index.parse().ok()?;
        let (target, length) = match list {
            "materials" => return self.in_material(index, path),
            "nodes" => {
                let Some(node) = self.scene.model_index(index) else {
                    return Some(Pointee::Unseen);
                };
                if path != "extensions/KHR_node_visibility/visible" {
                    return Some(Pointee::Pose(node, property_named(path)?));
                }
                (Target::Visibility(node), 1)
            }
            "lights" => {
                let (set, length) = light::setter_of(path)?;
                let nodes = self.nodes_with("extensions/KHR_lights_punctual/light", index);
                (Target::Lights(nodes, set), length)
            }
            "cameras" => (
                Target::Lenses(self.nodes_with("camera", index), camera::setter_of(path)?),
                1,
            ),
            _ => return None,
        };
        // The curve overwrites all of these numbers, so their values at rest are never seen.
        let at_rest = vec![0.0; length];
        let made = self.made.entry(pointer.to_owned());
        let parameters = made.or_insert_with(|| Arc::new(Parameters { at_rest, target }));
        Some(Pointee::Numbers(
            Arc::clone(parameters),
            Vec::from_iter(Some(0..length)),
        ))
    }

    fn in_material(&self, index: usize, path: &str) -> Option<Pointee> {
        let Some(material) = self.materials.get(&Some(index)) else {
            return Some(Pointee::Unseen);
        };
        let runs = material.recipe.numbers_at(path);
        (!runs.is_empty()).then(|| Pointee::Numbers(Arc::clone(&material.parameters), runs))
    }

    /// The model's nodes that have this index at a path.
    fn nodes_with(&self, path: &str, index: usize) -> Vec<usize> {
        let has_it = |json: &Json| matches!(json.follow(path).map(Json::read::<usize>), Some(Ok(found)) if found == index);
        let nodes = &self.scene.nodes;
        (0..nodes.len())
            .filter(|&node| has_it(nodes[node].json))
            .collect()
    }
}
