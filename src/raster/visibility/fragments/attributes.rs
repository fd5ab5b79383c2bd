//! The attributes that can be interpolated across a triangle.

use crate::asset::{Map, UvSet};
use crate::stage::Material;

/// Four values that are interpolated together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    /// 1, u and v; then the depth. The 1 becomes 1/W, by which all other attributes are divided.
    Uv,
    SecondUv,
    /// In the world.
    Normal,
    /// In the world, with the sign of the bitangent.
    Tangent,
    Color,
    /// The barycentric weights of the primitive's three vertices.
    Weights,
    /// 1, and the u and v of its chart in the lightmap; then the depth.
    Chart,
    /// The flat triangle itself. It is the same all over, and so has no plane.
    Facet,
}

impl Attribute {
    /// Of those that have planes.
    pub(super) const COUNT: usize = 7;
}

/// A set of [`Attribute`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes(u16);

impl Attributes {
    /// The bit after the attributes' own: derived tangents follow the second uvs.
    const SECOND_TANGENTS: u16 = 2 << Attribute::Facet as u8;

    /// Those that a material's alpha is made of.
    pub fn for_alpha(material: &Material) -> Self {
        let mut attributes = Self::default();
        attributes.insert_for_map(material.surface.texture.as_ref());
        if material.mesh.has_colors {
            attributes.insert(Attribute::Uv);
            attributes.insert(Attribute::Color);
        }
        attributes
    }

    #[inline(always)]
    pub fn insert(&mut self, attribute: Attribute) {
        self.0 |= 1 << attribute as u8;
    }

    #[inline(always)]
    pub fn insert_all(&mut self, others: Self) {
        self.0 |= others.0;
    }

    /// Inserts the uvs that a map follows, if there is a map.
    #[inline(always)]
    pub fn insert_for_map(&mut self, map: Option<&Map>) {
        if let Some(map) = map {
            self.insert(match map.uv_set {
                UvSet::First => Attribute::Uv,
                UvSet::Second => Attribute::SecondUv,
            });
        }
    }

    #[inline(always)]
    pub fn insert_tangents_for(&mut self, normal_map: &Map) {
        self.insert(Attribute::Tangent);
        if normal_map.uv_set == UvSet::Second {
            self.0 |= Self::SECOND_TANGENTS;
        }
    }

    #[inline(always)]
    pub fn has_second_tangents(self) -> bool {
        self.0 & Self::SECOND_TANGENTS != 0
    }

    #[inline(always)]
    pub fn has(self, attribute: Attribute) -> bool {
        self.0 & (1 << attribute as u8) != 0
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shadows_do_not_make_tangents_follow_the_second_uvs() {
        let mut attributes = Attributes::default();
        attributes.insert(Attribute::Facet);
        assert!(!attributes.has_second_tangents());
    }
}
