//! What a lobe's file provides: a function `needs`, and a struct that is a [`Lobe`].
//!
//! ```text
//! pub(super) fn needs(surface: &Surface, shading: Shading) -> Option<Needs>
//! ```
//!
//! That returns `None` for a surface without the lobe. The struct holds whatever the lobe reads for
//! a batch, and has a `Default`.

use crate::asset::Surface;
use crate::asset::sky::SkyLight;
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::maps::MapReader;
use crate::raster::shade::points::SurfacePoints;
use crate::raster::visibility::fragments::Attributes;
use crate::sample::SkySampler;
use crate::simd::prelude::*;

/// What the rest of the pipeline must do for a lobe.
#[derive(Clone, Copy, Default)]
pub(in crate::raster::shade) struct Needs {
    /// Those that it reads, such as the uvs of its maps.
    pub attributes: Attributes,
    /// Whether it reads [`SurfacePoints::to_eye`].
    pub view_direction: bool,
    /// Whether it lets what is behind show through.
    pub blending: bool,
}

impl Needs {
    #[inline]
    pub(super) fn add(&mut self, other: Self) {
        self.attributes.insert_all(other.attributes);
        self.view_direction |= other.view_direction;
        self.blending |= other.blending;
    }
}

/// The sky that lights a batch.
pub(in crate::raster::shade) struct SkyLighting<'a> {
    pub light: &'a SkyLight,
    /// Multiplies it.
    pub strength: f32,
    pub sampler: &'a mut SkySampler,
}

/// A lobe's steps, in the order in which they run for a batch. It writes only those that it needs.
///
/// In the two that reflect, `reflected` comes with the sum of the layers below. A lobe adds its own
/// share, and a coating first dims the rest by what it keeps out.
pub(in crate::raster::shade) trait Lobe<S: Lanes> {
    /// Reads its own factors and maps. Those that all lobes share are in `points` already.
    fn read_maps(
        &mut self,
        _simd: S,
        _surface: &Surface,
        _maps: &mut MapReader<'_>,
        _points: &SurfacePoints,
    ) {
    }

    /// Changes the surface that ambient light and the sky will see.
    fn before_ambient(&mut self, _simd: S, _points: &mut SurfacePoints) {}

    /// Adds the sky's light that it sends to the eye.
    fn reflect_sky(
        &mut self,
        _simd: S,
        _points: &SurfacePoints,
        _sky: &mut SkyLighting<'_>,
        _reflected: &mut PerRow<Row3>,
    ) {
    }

    /// Changes the surface that the lights will see.
    fn before_lights(&mut self, _simd: S, _points: &mut SurfacePoints) {}

    /// For one light, in its lit rows: adds π × BRDF × n·l. The light's colour and its attenuation
    /// are multiplied in afterwards.
    fn reflect_light(
        &mut self,
        _simd: S,
        _surface: &Surface,
        _points: &SurfacePoints,
        _light: &IncidentLight,
        _reflected: &mut PerRow<Row3>,
    ) {
    }

    /// Changes the finished radiance, or the alpha.
    fn after_lighting(
        &mut self,
        _simd: S,
        _points: &mut SurfacePoints,
        _radiance: &mut PerRow<Row3>,
    ) {
    }
}
