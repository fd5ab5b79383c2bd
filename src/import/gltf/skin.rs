//! Skins: lists of joints, with their inverse bind matrices.

use super::accessor::read_vectors;
use super::document::Document;
use super::json::{Result, item, within};
use super::scene::Scene;
use crate::asset::animation::{Joint, Skin};
use glam::{Affine3A, Mat4};
use gltf_json::Index;
use std::collections::HashMap;
use std::sync::Arc;

/// The skins that have been read, by index. Many nodes may share one.
#[derive(Default)]
pub(super) struct Skins(HashMap<usize, Arc<Skin>>);

impl Skins {
    pub fn get(
        &mut self,
        index: Index<gltf_json::Skin>,
        document: &Document<'_>,
        scene: &Scene,
    ) -> Result<Arc<Skin>> {
        if let Some(skin) = self.0.get(&index.value()) {
            return Ok(Arc::clone(skin));
        }
        let source = item(&document.root.skins, index, "skins")?;
        let skin = Arc::new(read_skin(source, document, scene).map_err(within("skins", index))?);
        self.0.insert(index.value(), Arc::clone(&skin));
        Ok(skin)
    }
}

fn read_skin(skin: &gltf_json::Skin, document: &Document<'_>, scene: &Scene) -> Result<Skin> {
    let matrices: Vec<[f32; 16]> = read_vectors(document, skin.inverse_bind_matrices)?;
    let mut joints = Vec::new();
    for (index, &joint) in skin.joints.iter().enumerate() {
        let Some(node) = scene.model_index(joint) else {
            return Err(format!("its joint nodes[{joint}] is not in the scene"));
        };
        let joint_from_bind = match matrices.get(index) {
            Some(columns) => Affine3A::from_mat4(Mat4::from_cols_array(columns)),
            None => Affine3A::IDENTITY,
        };
        joints.push(Joint {
            node,
            joint_from_bind,
        });
    }
    Ok(Skin { joints })
}
