//! The vertex attributes of a primitive or of one of its morph targets, compressed or not.

use super::accessor::{Floats, read_floats};
use super::document::Document;
use super::draco::DracoMesh;
use super::json::{Json, Result};
use crate::asset::MeshData;
use crate::asset::animation::{Influence, MorphTarget};
use glam::{Vec2, Vec3, Vec4};

/// Each method gives an empty list for an attribute that is not there.
pub(super) struct Attributes<'a> {
    pub document: &'a Document<'a>,
    /// The accessors, by the attributes' names.
    pub json: &'a Json,
    pub draco: Option<&'a DracoMesh<'a>>,
}

impl Attributes<'_> {
    pub fn has_uvs(&self, set: usize) -> bool {
        self.json.peek(&format!("TEXCOORD_{set}")).is_some()
    }

    pub fn vectors<const N: usize, T: From<[f32; N]>>(&self, name: &str) -> Result<Vec<T>> {
        match self.json.get(name) {
            Some(index) => self.floats(name, index)?.into_vectors(index),
            None => Ok(Vec::new()),
        }
    }

    /// The vertices, with the two sets of uvs that are asked for.
    pub fn vertices(&self, uv_sets: [usize; 2]) -> Result<MeshData> {
        let mut data = MeshData {
            positions: self.vectors("POSITION")?,
            normals: self.vectors("NORMAL")?,
            tangents: self.vectors("TANGENT")?,
            uvs: self.uvs(uv_sets[0], 1.0)?,
            second_uvs: self.uvs(uv_sets[1], 1.0)?,
            colors: self.colors(1.0)?,
            ..MeshData::default()
        };
        // Tangents go with the normals that they were made for.
        if data.normals.is_empty() {
            data.tangents = Vec::new();
        }
        self.dismiss_spare_uvs();
        Ok(data)
    }

    /// The same, as differences.
    pub fn morph_target(&self, uv_sets: [usize; 2]) -> Result<MorphTarget> {
        self.dismiss_spare_uvs();
        Ok(MorphTarget {
            positions: self.vectors("POSITION")?,
            normals: self.vectors("NORMAL")?,
            tangents: self.vectors("TANGENT")?,
            uvs: self.uvs(uv_sets[0], 0.0)?,
            second_uvs: self.uvs(uv_sets[1], 0.0)?,
            colors: self.colors(0.0)?,
        })
    }

    /// Four joints for each vertex, in as many sets as there are.
    pub fn influences(&self) -> Result<Vec<Vec<Influence>>> {
        let mut sets = Vec::new();
        loop {
            let names = ["JOINTS", "WEIGHTS"].map(|name| format!("{name}_{}", sets.len()));
            if names.iter().any(|name| self.json.peek(name).is_none()) {
                return Ok(sets);
            }
            let joints: Vec<[f32; 4]> = self.vectors(&names[0])?;
            let weights: Vec<[f32; 4]> = self.vectors(&names[1])?;
            let mut influences = Vec::with_capacity(joints.len());
            for (joints, weights) in joints.into_iter().zip(weights) {
                let joints = joints.map(|joint| joint as u16);
                influences.push(Influence { joints, weights });
            }
            sets.push(influences);
        }
    }

    /// glTF counts v from the top of a picture, and the engine from the bottom. So v becomes
    /// 1 − v, and a difference in it 0 − v.
    fn uvs(&self, set: usize, top: f32) -> Result<Vec<Vec2>> {
        let mut uvs: Vec<Vec2> = self.vectors(&format!("TEXCOORD_{set}"))?;
        for uv in &mut uvs {
            uv.y = top - uv.y;
        }
        Ok(uvs)
    }

    /// A set that no map follows changes nothing.
    fn dismiss_spare_uvs(&self) {
        for (name, index) in self.json.members() {
            if name.starts_with("TEXCOORD_") {
                index.mark();
            }
        }
    }

    /// `alpha` is for colours that have none.
    fn colors(&self, alpha: f32) -> Result<Vec<Vec4>> {
        let Some(index) = self.json.get("COLOR_0") else {
            return Ok(Vec::new());
        };
        let floats = self.floats("COLOR_0", index)?;
        if floats.width == 3 {
            let colors: Vec<Vec3> = floats.into_vectors(index)?;
            return Ok(colors.iter().map(|color| color.extend(alpha)).collect());
        }
        floats.into_vectors(index)
    }

    fn floats(&self, name: &str, index: &Json) -> Result<Floats> {
        let accessor = self.document.item("accessors", index)?;
        if let Some(draco) = self.draco
            && let Some(floats) = draco.attribute(name, accessor)?
        {
            return Ok(floats);
        }
        read_floats(self.document, index)
    }
}
