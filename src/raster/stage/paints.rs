//! The distinct ways in which a stage's instances are shaded. Pixels are batched by them.

use crate::raster::mesh::PrimitiveKind;
use crate::raster::{Geometry, Surface};
use std::collections::HashMap;
use std::sync::Arc;

/// A surface, with what shading must know of the mesh that wears it.
pub(crate) struct Paint {
    pub surface: Arc<Surface>,
    pub has_colors: bool,
    pub kind: PrimitiveKind,
    /// Lines and points without normals cannot be lit.
    pub can_be_lit: bool,
    users: u32,
}

type Key = (usize, bool, PrimitiveKind, bool);

impl Paint {
    fn key(&self) -> Key {
        (
            Arc::as_ptr(&self.surface).addr(),
            self.has_colors,
            self.kind,
            self.can_be_lit,
        )
    }
}

#[derive(Default)]
pub(crate) struct Paints {
    paints: Vec<Option<Paint>>,
    index_of: HashMap<Key, u32>,
    free: Vec<u32>,
    /// Half the width of the widest line or point so far, in pixels: how far bounds must be padded.
    pub widest_half_line: f32,
    /// How many instances have a custom shader.
    pub with_shaders: usize,
}

impl Paints {
    pub fn acquire(&mut self, surface: Arc<Surface>, geometry: &Geometry) -> u32 {
        let (data, kind) = (geometry.data(), geometry.kind());
        if kind != PrimitiveKind::Triangle {
            self.widest_half_line = self.widest_half_line.max(surface.half_line_width());
        }
        self.with_shaders += usize::from(surface.shader.is_some());
        let can_be_lit = kind == PrimitiveKind::Triangle || !data.normals.is_empty();
        let paint = Paint {
            surface,
            has_colors: !data.colors.is_empty(),
            kind,
            can_be_lit,
            users: 0,
        };
        let index = *self.index_of.entry(paint.key()).or_insert_with(|| {
            self.free.pop().unwrap_or_else(|| {
                self.paints.push(None);
                self.paints.len() as u32 - 1
            })
        });
        self.paints[index as usize].get_or_insert(paint).users += 1;
        index
    }

    pub fn release(&mut self, index: u32) {
        let unused = self.paints[index as usize].take_if(|paint| {
            self.with_shaders -= usize::from(paint.surface.shader.is_some());
            paint.users -= 1;
            paint.users == 0
        });
        if let Some(paint) = unused {
            self.index_of.remove(&paint.key());
            self.free.push(index);
        }
    }

    #[inline]
    pub fn get(&self, index: u32) -> &Paint {
        self.paints[index as usize]
            .as_ref()
            .expect("an instance keeps its paint alive")
    }
}
