//! Skins: lists of joints, with their inverse bind matrices.

use super::accessor::read_vectors;
use super::document::Document;
use super::json::{Json, Result};
use super::scene::Scene;
use crate::asset::animation::{Joint, Skin};
use glam::{Affine3A, Mat4};
use std::collections::HashMap;
use std::sync::Arc;

/// The skins that have been read, by index. Many nodes may share one.
#[derive(Default)]
pub(super) struct Skins(HashMap<usize, Arc<Skin>>);

impl Skins {
    pub fn get(
        &mut self,
        index: &Json,
        document: &Document<'_>,
        scene: &Scene<'_>,
    ) -> Result<Arc<Skin>> {
        let number: usize = index.read()?;
        if let Some(skin) = self.0.get(&number) {
            return Ok(Arc::clone(skin));
        }
        let skin = Arc::new(read_skin(document.item("skins", index)?, document, scene)?);
        self.0.insert(number, Arc::clone(&skin));
        Ok(skin)
    }
}

fn read_skin(skin: &Json, document: &Document<'_>, scene: &Scene<'_>) -> Result<Skin> {
    let matrices: Vec<[f32; 16]> = read_vectors(document, skin.get("inverseBindMatrices"))?;
    let mut joints = Vec::new();
    for (index, joint) in skin.list("joints")?.iter().enumerate() {
        let file_index = joint.read()?;
        let Some(node) = scene.model_index(file_index) else {
            let message = format!("the joint nodes[{file_index}] is not in the scene");
            return Err(joint.fault(message));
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
    if (1..joints.len()).contains(&matrices.len()) {
        document.warn(skin, "it has fewer inverse bind matrices than joints");
    }
    Ok(Skin { joints })
}
