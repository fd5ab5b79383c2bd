//! A material as a bake takes it: matte, in its base colour, and perhaps glowing or see-through.

use crate::asset::baked::GLOSSIEST_MATTE;
use crate::asset::{Encoding, Map, MeshData, Shading, Surface, UvSet};
use crate::stage::Surroundings;
use glam::{Vec2, Vec3, Vec3A, Vec4};
use std::sync::Arc;

/// No surface reflects more than this, or the light in a closed white room would grow without end.
const WHITEST: f32 = 0.95;

pub(in crate::bake) struct Finish {
    pub surface: Arc<Surface>,
    shading: Shading,
    encoding: Encoding,
    unlit_brightness: f32,
}

/// A point of a mesh.
#[derive(Clone, Copy)]
pub(in crate::bake) struct MeshPoint<'a> {
    pub data: &'a MeshData,
    pub vertices: [u32; 3],
    pub weights: Vec3,
    /// The share of its triangle that it stands for. Maps are read that coarsely.
    pub share: f32,
}

/// What becomes of the light that meets a point.
pub(super) struct Cover {
    /// The share that is reflected or absorbed, as by an opaque surface.
    pub body: f32,
    pub transmittance: Vec3A,
}

impl Finish {
    pub(super) fn new(surface: Arc<Surface>, around: &Surroundings) -> Self {
        Self {
            shading: around.shading.unwrap_or(surface.shading),
            surface,
            encoding: around.encoding,
            unlit_brightness: around.unlit_brightness,
        }
    }

    pub fn sides(&self) -> usize {
        1 + usize::from(self.surface.double_sided)
    }

    /// An unlit surface takes no light, and so needs no texels.
    pub fn charted_sides(&self) -> usize {
        if self.shading == Shading::Unlit {
            0
        } else {
            self.sides()
        }
    }

    pub fn is_solid(&self) -> bool {
        let surface = &self.surface;
        !surface.is_blended()
            && surface.alpha_cutoff.is_none()
            && surface.clearness(self.shading) == 0.0
    }

    pub fn glows(&self) -> bool {
        self.shading == Shading::Unlit || self.surface.emissive.max_element() > 0.0
    }

    /// How much its reflections show, from 0 to 1.
    pub fn gloss(&self) -> f32 {
        let surface = &self.surface;
        if self.shading != Shading::Pbr {
            return 0.0;
        }
        let mut roughness = surface.roughness;
        if surface.metallic_roughness_map.is_some() {
            roughness *= 0.5;
        }
        (1.0 - roughness / GLOSSIEST_MATTE)
            .max(surface.clearcoat)
            .clamp(0.0, 1.0)
    }

    pub fn albedo(&self, point: MeshPoint<'_>) -> Vec3A {
        self.base_color(point).min(Vec3A::splat(WHITEST))
    }

    /// An unlit surface shows its base colour, and so gives that much light.
    pub fn glow(&self, point: MeshPoint<'_>) -> Vec3A {
        let surface = &self.surface;
        let mut glow = Vec3A::from(surface.emissive) * self.read(&surface.emissive_map, point);
        if self.shading == Shading::Unlit {
            glow += self.base_color(point) * self.unlit_brightness;
        }
        finite(glow)
    }

    pub(super) fn cover(&self, point: MeshPoint<'_>) -> Cover {
        let alpha = self.alpha(point);
        let clearness = self.surface.clearness(self.shading);
        let mut transmittance = Vec3A::splat(1.0 - alpha);
        if clearness > 0.0 {
            transmittance += self.base_color(point).min(Vec3A::ONE) * (alpha * clearness);
        }
        Cover {
            body: alpha * (1.0 - clearness),
            transmittance,
        }
    }

    pub(super) fn alpha(&self, point: MeshPoint<'_>) -> f32 {
        let surface = &self.surface;
        let mut alpha = point.color().w;
        if let Some(map) = &surface.texture {
            alpha *= map.alpha_at(point.uv(map.uv_set).0);
        }
        if surface.alpha_cutoff.is_some_and(|cutoff| alpha < cutoff) {
            0.0
        } else if surface.is_blended() {
            finite(Vec3A::splat(alpha * surface.opacity)).x.min(1.0)
        } else {
            1.0
        }
    }

    fn base_color(&self, point: MeshPoint<'_>) -> Vec3A {
        let factor = Vec3A::from(self.surface.color * point.color().truncate());
        finite(factor * self.read(&self.surface.texture, point))
    }

    fn read(&self, map: &Option<Map>, point: MeshPoint<'_>) -> Vec3A {
        let Some(map) = map else {
            return Vec3A::ONE;
        };
        let chain = self.surface.color_chain(map, self.encoding);
        let (uv, area) = point.uv(map.uv_set);
        map.color_at(chain, self.encoding, uv, area).into()
    }
}

impl MeshPoint<'_> {
    fn color(&self) -> Vec4 {
        if self.data.colors.is_empty() {
            return Vec4::ONE;
        }
        let [a, b, c] = self
            .vertices
            .map(|vertex| self.data.colors[vertex as usize]);
        a + (b - a) * self.weights.y + (c - a) * self.weights.z
    }

    /// Its uv, and the area of uv that it stands for.
    fn uv(&self, set: UvSet) -> (Vec2, f32) {
        let uvs = match set {
            UvSet::Second if !self.data.second_uvs.is_empty() => &self.data.second_uvs,
            _ => &self.data.uvs,
        };
        if uvs.is_empty() {
            return (Vec2::ZERO, 0.0);
        }
        let [a, b, c] = self.vertices.map(|vertex| uvs[vertex as usize]);
        let uv = a + (b - a) * self.weights.y + (c - a) * self.weights.z;
        (uv, (b - a).perp_dot(c - a).abs() * 0.5 * self.share)
    }
}

/// One negative, infinite or missing number would spread to all the light of the scene.
pub(super) fn finite(light: Vec3A) -> Vec3A {
    const BRIGHTEST: f32 = 1e9;
    Vec3A::select(light.cmpgt(Vec3A::ZERO), light, Vec3A::ZERO).min(Vec3A::splat(BRIGHTEST))
}
