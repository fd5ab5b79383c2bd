//! The vertex attributes of a primitive, compressed or not.

use super::accessor::{Floats, read_floats, read_vectors};
use super::document::Document;
use super::draco::DracoMesh;
use super::json::{Result, item};
use crate::asset::animation::{Influence, MorphTarget, Rig};
use glam::{Vec2, Vec3, Vec4};
use gltf_json::mesh::{Primitive, Semantic};
use gltf_json::validation::Checked::Valid;

/// Each method gives an empty list for an attribute that the primitive lacks.
pub(super) struct Attributes<'a> {
    pub document: &'a Document<'a>,
    pub primitive: &'a Primitive,
    pub draco: Option<&'a DracoMesh>,
}

impl Attributes<'_> {
    pub fn vectors<const N: usize, T: From<[f32; N]>>(&self, semantic: Semantic) -> Result<Vec<T>> {
        let Some(floats) = self.floats(&semantic)? else {
            return Ok(Vec::new());
        };
        floats
            .into_vectors()
            .map_err(|message| format!("{}: {message}", semantic.to_string()))
    }

    /// glTF counts v from the top of a picture, and the engine from the bottom.
    pub fn uvs(&self, set: u32) -> Result<Vec<Vec2>> {
        let mut uvs: Vec<Vec2> = self.vectors(Semantic::TexCoords(set))?;
        for uv in &mut uvs {
            uv.y = 1.0 - uv.y;
        }
        Ok(uvs)
    }

    pub fn colors(&self) -> Result<Vec<Vec4>> {
        let Some(floats) = self.floats(&Semantic::Colors(0))? else {
            return Ok(Vec::new());
        };
        if floats.width == 3 {
            let opaque: Vec<Vec3> = floats.into_vectors()?;
            return Ok(opaque.into_iter().map(|color| color.extend(1.0)).collect());
        }
        floats.into_vectors()
    }

    /// `None` for a primitive with neither joints nor morph targets.
    pub fn rig(&self) -> Result<Option<Rig>> {
        let mut rig = Rig::default();
        let attributes = &self.primitive.attributes;
        let mut set = 0;
        while attributes.contains_key(&Valid(Semantic::Joints(set))) {
            rig.influences.push(self.influences(set)?);
            set += 1;
        }
        for target in self.primitive.targets.iter().flatten() {
            rig.targets.push(MorphTarget {
                positions: read_vectors(self.document, target.positions)?,
                normals: read_vectors(self.document, target.normals)?,
                tangents: read_vectors(self.document, target.tangents)?,
            });
        }
        if rig.influences.is_empty() && rig.targets.is_empty() {
            return Ok(None);
        }
        Ok(Some(rig))
    }

    fn influences(&self, set: u32) -> Result<Vec<Influence>> {
        let joints: Vec<[f32; 4]> = self.vectors(Semantic::Joints(set))?;
        let weights: Vec<[f32; 4]> = self.vectors(Semantic::Weights(set))?;
        let mut influences = Vec::with_capacity(joints.len());
        for (joints, weights) in joints.into_iter().zip(weights) {
            let joints = joints.map(|joint| joint as u16);
            influences.push(Influence { joints, weights });
        }
        Ok(influences)
    }

    fn floats(&self, semantic: &Semantic) -> Result<Option<Floats>> {
        let Some(&index) = self.primitive.attributes.get(&Valid(semantic.clone())) else {
            return Ok(None);
        };
        let accessor = item(&self.document.root.accessors, index, "accessors")?;
        if let Some(draco) = self.draco
            && let Some(floats) = draco.attribute(&semantic.to_string(), accessor)?
        {
            return Ok(Some(floats));
        }
        read_floats(self.document, index).map(Some)
    }
}
