//! Users' own surface shaders.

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
