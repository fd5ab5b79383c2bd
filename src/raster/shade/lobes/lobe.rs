//! What a lobe's file provides: a function `needs`, and a struct that is a [`Lobe`].
//!
//! ```text
//! pub(super) fn needs(surface: &Surface, shading: Shading) -> Option<Needs>
//! ```
//!
//! That returns `None` for a surface without the lobe. The struct holds whatever the lobe reads for
//! a batch, and has a `Default`.

use crate::asset::{Map, Surface};
use crate::raster::shade::lights::IncidentLight;
use crate::raster::shade::maps::MapReader;
use crate::raster::shade::points::SurfacePoints;
use crate::raster::shade::results::Readings;
use crate::raster::shade::surroundings::Surroundings;
use crate::raster::visibility::fragments::{AttributePlanes, Attributes, Batch};
use crate::simd::prelude::*;

/// What the rest of the pipeline must do for a lobe.
#[derive(Clone, Copy, Default)]
pub(in crate::raster::shade) struct Needs {
    /// Those that it reads, such as the uvs of its maps.
    pub attributes: Attributes,
    /// Whether it reads [`SurfacePoints::to_eye`].
    pub view_direction: bool,
    /// Whether it has a [`Lobe::reflect_ambient`].
    pub ambient: bool,
    /// Whether it lets what is behind show through.
    pub transmission: bool,
}

impl Needs {
    /// For a lobe that lies in or over the base of a `Pbr` surface.
    pub(super) fn of_layer(maps: &[&Option<Map>]) -> Self {
        let mut attributes = Attributes::default();
        for map in maps {
            attributes.insert_for_map(map.as_ref());
        }
        Self {
            attributes,
            view_direction: true,
            ambient: true,
            transmission: false,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, other: Self) {
        self.attributes.insert_all(other.attributes);
        self.view_direction |= other.view_direction;
        self.ambient |= other.ambient;
        self.transmission |= other.transmission;
    }
}

/// What a lobe reads its own values from.
pub(in crate::raster::shade) struct LobeInputs<'a, 'm> {
    pub surface: &'a Surface,
    pub maps: &'a mut MapReader<'m>,
    pub batch: &'a Batch,
    pub planes: &'a AttributePlanes,
}

/// A lobe's steps, in the order in which they run for a batch. It writes only those that it needs.
///
/// Each step's result comes with the sum of the layers below. A lobe adds its own share, and a
/// coating first dims the rest by what it keeps out.
pub(in crate::raster::shade) trait Lobe<S: Lanes> {
    /// Reads its own factors and maps. Those that all lobes share are in `points` already.
    fn read_maps(&mut self, _simd: S, _inputs: &mut LobeInputs<'_, '_>, _points: &SurfacePoints) {}

    /// Dims the light that the surface gives of itself.
    fn filter_emission(&mut self, _simd: S, _points: &SurfacePoints, _emitted: &mut PerRow<Row3>) {}

    /// Changes the colour that ambient light shows, which starts as the base colour.
    fn reflect_ambient(
        &mut self,
        _simd: S,
        _surface: &Surface,
        _points: &SurfacePoints,
        _albedo: &mut PerRow<Row3>,
    ) {
    }

    /// Adds the light from all round that it sends to the eye.
    fn reflect_surroundings(
        &mut self,
        _simd: S,
        _surface: &Surface,
        _points: &SurfacePoints,
        _surroundings: &mut Surroundings<'_>,
        _reflected: &mut PerRow<Row3>,
    ) {
    }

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

    /// For glass: the share of the light from behind that comes through. The base sets it.
    fn transmit(
        &mut self,
        _simd: S,
        _surface: &Surface,
        _points: &SurfacePoints,
        _transmittance: &mut PerRow<Row3>,
    ) {
    }

    /// For the probe: adds what it has read for the batch's first fragment.
    fn report(&self, _surface: &Surface, _points: &SurfacePoints, _readings: &mut Readings) {}
}
