//! Nodes, and all that they can carry but their meshes.

use super::camera::read_camera;
use super::document::Document;
use super::json::{Json, Result};
use super::light::{listed_lights, read_light};
use super::scene::Scene;
use super::transform::read_transform;
use crate::import::model::ModelNode;

/// In the scene's own order.
pub(super) fn read_nodes(document: &Document<'_>, scene: &Scene<'_>) -> Result<Vec<ModelNode>> {
    let lights = listed_lights(document.root)?;
    let mut nodes = Vec::with_capacity(scene.nodes.len());
    for shown in &scene.nodes {
        let mut node = ModelNode {
            name: shown.json.optional::<&str>("name")?.map(str::to_owned),
            parent: shown.parent,
            transform: read_transform(document, shown.json)?,
            ..ModelNode::default()
        };
        if let Some(index) = shown.json.get("camera") {
            add_camera(document, &mut node, index)?;
        }
        if let Some(light) = read_light(lights, shown.json)? {
            node.extras_mut().light = Some(light);
        }
        if let Some(visible) = shown.json.follow("extensions/KHR_node_visibility/visible")
            && !visible.read::<bool>()?
        {
            node.extras_mut().is_hidden = true;
        }
        nodes.push(node);
    }
    Ok(nodes)
}

fn add_camera(document: &Document<'_>, node: &mut ModelNode, index: &Json) -> Result<()> {
    let json = document.item("cameras", index)?;
    let camera = read_camera(document, json)?;
    let extras = node.extras_mut();
    extras.camera = Some(camera.lens);
    extras.camera_aspect = camera.aspect;
    // A camera is chosen by its node's name, so it must have one.
    if node.name.is_none() {
        let numbered = format!("camera {}", index.read::<usize>()?);
        node.name = Some(json.or("name", numbered.as_str())?.to_owned());
    }
    Ok(())
}
