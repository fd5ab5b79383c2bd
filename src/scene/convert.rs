//! From a plain model to a description.

use super::description::{Attachment, Description, Node, Part};
use crate::import::model::{DefaultCamera, Model, ModelNode};
use crate::world::{Camera, LevelOfDetail, Light, Material, Mesh};
use bevy_transform::components::Transform;
use std::sync::Arc;

pub(super) fn describe(model: &Model) -> Description {
    let Ok(mut description) = Description::new(model.nodes.iter().map(node).collect()) else {
        unreachable!("a model is within the limits");
    };
    description.clips = model.clips.clone();
    description.settings = model.presentation.settings.clone();
    description.when_alone.clear();
    if let Some(source) = model.presentation.headlight {
        let mut node = Node::default();
        node.extras().light = Some(Light(source));
        node.extras().is_headlight = true;
        description.when_alone.push(node);
    }
    match model.presentation.camera {
        Some(DefaultCamera::Framing) => description.when_alone.push(Node::framing_camera()),
        Some(DefaultCamera::Fixed { position, lens }) => {
            let mut node = Node::default();
            node.transform.translation = position;
            node.extras().camera = Some(Camera::new(lens));
            description.when_alone.push(node);
        }
        None => {}
    }
    description
}

fn node(source: &ModelNode) -> Node {
    let trs = source.transform;
    let mut node = Node {
        name: source.name.clone(),
        parent: source.parent,
        transform: Transform {
            translation: trs.translation,
            rotation: trs.rotation,
            scale: trs.scale,
        },
        solid: source.is_intangible.then_some(false),
        ..Node::default()
    };
    for part in &source.parts {
        node.parts.push(Part {
            mesh: Mesh(part.geometry.clone()),
            material: Material(part.surface.clone()),
            rig: part.rig.clone(),
        });
    }
    let Some(given) = &source.extras else {
        return node;
    };
    if let Some(inlined) = &given.inlined {
        node.attachments.push(Attachment {
            description: Arc::new(describe(&inlined.model)),
            clips: inlined.clips.clone(),
            material: None,
        });
    }
    let extras = node.extras();
    extras.camera = given.camera.map(Camera::new);
    extras.light = given.light.map(Light);
    extras.skin = given.skin.clone();
    extras.morph_weights = given.morph_weights.clone();
    extras.detail = given.detail.as_ref().map(|detail| LevelOfDetail {
        center: detail.center,
        ranges: detail.ranges.clone(),
    });
    node
}
