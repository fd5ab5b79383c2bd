//! Nodes, and all that they can carry.

use super::camera::read_lens;
use super::document::Document;
use super::instancing::read_instances;
use super::json::{Result, item, within};
use super::light::read_light;
use super::mesh::Meshes;
use super::scene::Scene;
use super::skin::Skins;
use super::transform::read_transform;
use crate::import::model::ModelNode;
use gltf_json::{Camera, Index, Mesh, Node};

/// The scene's nodes in its own order, and after them a node for each instance of a mesh.
pub(super) fn read_nodes(
    document: &Document<'_>,
    scene: &Scene,
    meshes: &Meshes,
) -> Result<Vec<ModelNode>> {
    let mut reader = NodeReader {
        document,
        scene,
        meshes,
        skins: Skins::default(),
    };
    let mut nodes = Vec::new();
    let mut instances = Vec::new();
    for (model_index, shown) in scene.nodes.iter().enumerate() {
        let source = &document.root.nodes[shown.file_index];
        let place = within("nodes", shown.file_index);
        let mut node = reader.read(source).map_err(&place)?;
        node.parent = shown.parent;

        if let Some(transforms) =
            read_instances(document, source, instances.len()).map_err(&place)?
        {
            // The mesh is drawn at its instances only, not at the node itself.
            let parts = std::mem::take(&mut node.parts);
            instances.extend(transforms.into_iter().map(|transform| ModelNode {
                parent: Some(model_index),
                transform,
                parts: parts.clone(),
                ..ModelNode::default()
            }));
        }
        nodes.push(node);
    }
    nodes.append(&mut instances);
    Ok(nodes)
}

struct NodeReader<'a> {
    document: &'a Document<'a>,
    scene: &'a Scene,
    meshes: &'a Meshes,
    skins: Skins,
}

impl NodeReader<'_> {
    fn read(&mut self, source: &Node) -> Result<ModelNode> {
        let mut node = ModelNode {
            name: source.name.clone(),
            transform: read_transform(source),
            ..ModelNode::default()
        };
        if let Some(mesh) = source.mesh {
            self.add_mesh(&mut node, mesh, source);
        }
        if let Some(skin) = source.skin {
            node.extras_mut().skin = Some(self.skins.get(skin, self.document, self.scene)?);
        }
        if let Some(camera) = source.camera {
            self.add_camera(&mut node, camera)?;
        }
        if let Some(light) = read_light(self.document.root, source)? {
            node.extras_mut().light = Some(light);
        }
        Ok(node)
    }

    fn add_mesh(&self, node: &mut ModelNode, mesh: Index<Mesh>, source: &Node) {
        let Some(parts) = self.meshes.get(&mesh.value()) else {
            return;
        };
        node.parts = parts.clone();

        let rigs = parts.iter().filter_map(|part| part.rig.as_ref());
        if let Some(target_count) = rigs.map(|rig| rig.targets.len()).max() {
            let mesh_weights = self.document.root.meshes[mesh.value()].weights.as_ref();
            let given = source.weights.as_ref().or(mesh_weights);
            let mut weights = given.cloned().unwrap_or_default();
            weights.resize(target_count, 0.0);
            node.extras_mut().morph_weights = weights;
        }
    }

    fn add_camera(&self, node: &mut ModelNode, index: Index<Camera>) -> Result<()> {
        let camera = item(&self.document.root.cameras, index, "cameras")?;
        node.extras_mut().camera = Some(read_lens(camera).map_err(within("cameras", index))?);
        // A camera is chosen by its node's name, so it must have one.
        if node.name.is_none() {
            let name = camera.name.clone();
            node.name = Some(name.unwrap_or_else(|| format!("camera {index}")));
        }
        Ok(())
    }
}
