//! The distinct ways in which a stage's instances are shaded. Pixels are batched by them.

use super::slots::Slots;
use crate::asset::{Geometry, PrimitiveKind, Surface, Texture};
use std::collections::HashMap;
use std::sync::Arc;

/// The handle of a [`Material`]. Handles are small, and are used again once they are free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MaterialId(u32);

impl MaterialId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A surface, with what shading must know of the meshes that have it.
pub(crate) struct Material {
    /// What its instances were given, and the same with any edits to its textures.
    pub(super) original: Arc<Surface>,
    pub surface: Arc<Surface>,
    pub mesh: MeshFormat,
    users: u32,
}

impl Material {
    fn take_edits(&mut self) -> bool {
        let Some(edited) = self.surface.with_edited_textures() else {
            return false;
        };
        self.surface = Arc::new(edited);
        true
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MeshFormat {
    pub kind: PrimitiveKind,
    pub has_colors: bool,
    /// Lines and points without normals cannot be lit.
    pub can_be_lit: bool,
}

impl MeshFormat {
    fn of(geometry: &Geometry) -> Self {
        let kind = geometry.kind();
        Self {
            kind,
            has_colors: !geometry.data().colors.is_empty(),
            can_be_lit: kind == PrimitiveKind::Triangle || !geometry.data().normals.is_empty(),
        }
    }
}

/// Instances share a material when they share the very same surface, not merely an equal one.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    surface_address: usize,
    mesh: MeshFormat,
}

impl Key {
    fn new(surface: &Arc<Surface>, mesh: MeshFormat) -> Self {
        Self {
            surface_address: Arc::as_ptr(surface).addr(),
            mesh,
        }
    }
}

/// The materials in use, each kept for as long as an instance has it.
#[derive(Default)]
pub(crate) struct Materials {
    slots: Slots<Material>,
    ids: HashMap<Key, MaterialId>,
    /// Half the width of the widest line or point so far, in pixels: how far bounds must be padded.
    pub widest_half_line: f32,
    /// How many have a custom shader.
    pub with_shaders: usize,
    /// How many are of glass that needs a picture of what is behind it.
    pub refracting: usize,
    /// How many are blended, or of any glass.
    pub see_through: usize,
    edits_seen: u64,
}

impl Materials {
    pub(super) fn acquire(&mut self, surface: Arc<Surface>, geometry: &Geometry) -> MaterialId {
        let mesh = MeshFormat::of(geometry);
        let key = Key::new(&surface, mesh);
        if let Some(&id) = self.ids.get(&key) {
            self.get_mut(id).users += 1;
            return id;
        }
        if mesh.kind != PrimitiveKind::Triangle {
            self.widest_half_line = self.widest_half_line.max(surface.half_line_width());
        }
        if surface.shader.is_some() {
            self.with_shaders += 1;
        }
        if surface.refracts() {
            self.refracting += 1;
        }
        if surface.is_see_through() {
            self.see_through += 1;
        }
        let id = MaterialId(self.slots.insert(Material {
            original: Arc::clone(&surface),
            surface,
            mesh,
            users: 1,
        }));
        self.ids.insert(key, id);
        if Texture::edit_count() > 0 {
            self.get_mut(id).take_edits();
        }
        id
    }

    pub(super) fn release(&mut self, id: MaterialId) {
        let material = self.get_mut(id);
        material.users -= 1;
        if material.users == 0
            && let Some(unused) = self.slots.remove(id.0)
        {
            if unused.surface.shader.is_some() {
                self.with_shaders -= 1;
            }
            if unused.surface.refracts() {
                self.refracting -= 1;
            }
            if unused.surface.is_see_through() {
                self.see_through -= 1;
            }
            self.ids.remove(&Key::new(&unused.original, unused.mesh));
        }
    }

    /// Takes in the edits to textures, and returns the materials that have changed.
    pub(super) fn take_edits(&mut self) -> Vec<MaterialId> {
        let count = Texture::edit_count();
        if std::mem::replace(&mut self.edits_seen, count) == count {
            return Vec::new();
        }
        let slot_count = self.slots.slot_count();
        let has_changed =
            |&index: &u32| self.slots.get_mut(index).is_some_and(Material::take_edits);
        (0..slot_count)
            .filter(has_changed)
            .map(MaterialId)
            .collect()
    }

    #[inline]
    pub fn get(&self, id: MaterialId) -> &Material {
        self.slots
            .get(id.0)
            .expect("an instance keeps its material alive")
    }

    fn get_mut(&mut self, id: MaterialId) -> &mut Material {
        self.slots
            .get_mut(id.0)
            .expect("an instance keeps its material alive")
    }
}
