//! Making a material's surface from its numbers: once as it is read, and again whenever an animation
//! changes any of them.

use super::factors::Factor;
use super::maps::MapKind;
use super::texture::{TRANSFORM_LENGTH, TRANSFORM_PARTS, transform_of};
use crate::asset::{Map, Shading, Surface};
use glam::Vec3;
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) enum AlphaMode {
    Opaque,
    Blend,
    Mask,
}

/// Its numbers are those of each factor, and then those of each map's transform.
pub(super) struct Recipe {
    pub factors: Vec<&'static Factor>,
    /// `None` for one that cannot be used.
    pub maps: Vec<(&'static MapKind, Option<Map>)>,
    pub alpha_mode: AlphaMode,
    pub is_unlit: bool,
    pub is_double_sided: bool,
}

impl Recipe {
    pub fn surface(&self, mut numbers: &[f32]) -> Surface {
        let mut take = |count: usize| {
            numbers
                .split_off(..count)
                .expect("the numbers were read for this recipe")
        };
        let mut surface = Surface {
            shading: Shading::Pbr,
            ..Surface::default()
        };
        for factor in &self.factors {
            (factor.set)(&mut surface, take(factor.default.len()));
        }
        for (kind, map) in &self.maps {
            let transform = transform_of(take(TRANSFORM_LENGTH));
            match map {
                Some(map) => {
                    *(kind.slot)(&mut surface) = Some(Map {
                        transform,
                        ..map.clone()
                    })
                }
                None => (kind.stand_in)(&mut surface),
            }
        }
        self.settle(&mut surface);
        surface
    }

    /// What depends on more than one number.
    fn settle(&self, surface: &mut Surface) {
        let alpha = std::mem::replace(&mut surface.opacity, 1.0);
        let cutoff = surface.alpha_cutoff.take();
        match self.alpha_mode {
            AlphaMode::Opaque => {}
            AlphaMode::Blend => {
                surface.blend = true;
                surface.opacity = alpha;
            }
            // A surface's cut-off applies before its opacity does, so the alpha is divided out.
            AlphaMode::Mask => surface.alpha_cutoff = cutoff.map(|cutoff| cutoff / alpha.max(1e-6)),
        }
        // The boundary of a volume has only an outside.
        let is_volume = surface.transmission > 0.0 && surface.thickness > 0.0;
        surface.double_sided = self.is_double_sided && !is_volume;

        // An unlit material shows its base colour alone.
        if self.is_unlit {
            surface.shading = Shading::Unlit;
            surface.emissive = Vec3::ZERO;
        }
        // A map that is multiplied by black need not be sampled.
        if surface.emissive == Vec3::ZERO {
            surface.emissive_map = None;
        }
    }

    /// Where the numbers at a path within the material are. A map may serve twice, or not at all.
    pub fn numbers_at(&self, path: &str) -> Vec<Range<usize>> {
        let mut found = Vec::new();
        let mut first = 0;
        let mut pass = |length: usize, is_wanted: bool| {
            if is_wanted {
                found.push(first..first + length);
            }
            first += length;
        };
        for factor in &self.factors {
            pass(factor.default.len(), factor.path == path);
        }
        let in_transform = path.split_once("/extensions/KHR_texture_transform/");
        for (kind, _) in &self.maps {
            for (key, default) in TRANSFORM_PARTS {
                pass(default.len(), in_transform == Some((kind.path, key)));
            }
        }
        found
    }
}
