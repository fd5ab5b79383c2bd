//! Users' own surface shaders.

use super::batch::Column;
use super::{Batch, Surroundings};
use crate::simd::{LANES, Row};
use glam::{Vec2, Vec3};

/// One pixel's share of a surface. A [`SurfaceShader`] may change any field from `normal` on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fragment {
    /// Where it is in the viewport; the first pixel's centre is (0.5, 0.5).
    pub pixel: Vec2,
    /// Where it is in the world.
    pub position: Vec3,
    /// The mesh's first texture coordinates.
    pub uv: Vec2,
    /// The unit normal, in the world.
    pub normal: Vec3,
    /// The base colour, in linear light.
    pub color: Vec3,
    /// Counts only if the surface is blended.
    pub alpha: f32,
    /// Added after lighting.
    pub emissive: Vec3,
    /// For `Pbr` shading.
    pub metallic: f32,
    /// For `Pbr` shading.
    pub roughness: f32,
}

/// Code that changes a surface before it is lit.
///
/// It runs on every thread, on batches of up to 256 fragments in no particular order. For the picture to be
/// the same whatever the thread count, the result for a fragment must depend on that fragment alone.
pub trait SurfaceShader: Send + Sync + 'static {
    /// Changes a batch in place.
    fn shade(&self, fragments: &mut [Fragment]);
}

impl<T: Fn(&mut [Fragment]) + Send + Sync + 'static> SurfaceShader for T {
    fn shade(&self, fragments: &mut [Fragment]) {
        self(fragments);
    }
}

impl std::fmt::Debug for dyn SurfaceShader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("SurfaceShader")
    }
}

pub(super) fn put(column: &mut Column<3>, index: usize, value: Vec3) {
    column[index / LANES]
        .iter_mut()
        .zip(value.to_array())
        .for_each(|(row, value)| row.0[index % LANES] = value);
}

impl Batch {
    /// One fragment as scalars. Only the values that its recipe asked for mean anything.
    pub fn fragment(&self, index: usize, around: &Surroundings<'_>) -> Fragment {
        let (row, lane) = (index / LANES, index % LANES);
        let vector = |rows: &[Row; 3]| Vec3::new(rows[0].0[lane], rows[1].0[lane], rows[2].0[lane]);
        Fragment {
            pixel: around.tile + Vec2::new(self.x[row].0[lane], self.y[row].0[lane]) + 0.5,
            position: vector(&self.position[row]) + around.context.projector.origin,
            uv: Vec2::from(self.coordinates[0][row].uv.map(|row| row.0[lane])),
            normal: vector(&self.normal[row]),
            color: vector(&self.base[row]),
            alpha: self.alpha[row][0].0[lane],
            emissive: vector(&self.light[row]),
            metallic: self.metallic[row].0[lane],
            roughness: self.roughness[row].0[lane],
        }
    }

    pub(super) fn run_custom(&mut self, shader: &dyn SurfaceShader, around: &Surroundings<'_>) {
        let mut fragments = std::mem::take(&mut self.custom);
        fragments.clear();
        fragments.reserve(super::ROWS * LANES);
        fragments.extend((0..self.len()).map(|index| self.fragment(index, around)));
        shader.shade(&mut fragments);
        for (index, fragment) in fragments.iter().enumerate() {
            let (row, lane) = (index / LANES, index % LANES);
            put(&mut self.normal, index, fragment.normal.normalize_or_zero());
            put(&mut self.base, index, fragment.color);
            put(&mut self.light, index, fragment.emissive);
            self.alpha[row][0].0[lane] = fragment.alpha.clamp(0.0, 1.0);
            self.metallic[row].0[lane] = fragment.metallic.clamp(0.0, 1.0);
            self.roughness[row].0[lane] = fragment.roughness.clamp(0.0, 1.0);
        }
        self.custom = fragments;
    }
}
