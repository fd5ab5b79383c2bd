//! What shading gives back.

use super::passage::{Passage, Passages};
use crate::asset::Fragment;
use crate::raster::visibility::fragments::{Packed, PackedBlock};
use crate::simd::prelude::*;
use glam::{Vec2, Vec3};

/// A batch's results, laid out so that each block can take its own back.
#[derive(Default)]
pub(crate) struct ShadedBatch {
    color: [Packed; 3],
    alpha: Packed,
    /// Only glass has these.
    transmittance: [Packed; 3],
    haze: Packed,
}

impl ShadedBatch {
    #[simd]
    pub(super) fn set_colors<S: Lanes>(&mut self, simd: S, colors: &[Row3]) {
        for c in 0..3 {
            for (color, packed) in colors.iter().zip(self.color[c].rows_mut()) {
                packed.store(color[c].load(simd));
            }
        }
    }

    pub(super) fn set_alphas(&mut self, alphas: &[Row]) {
        self.alpha.rows_mut()[..alphas.len()].copy_from_slice(alphas);
    }

    pub(super) fn set_passages(&mut self, passages: &Passages, rows: usize) {
        self.haze.rows_mut()[..rows].copy_from_slice(&passages.haze[..rows]);
        let transmittances = &passages.transmittance[..rows];
        for c in 0..3 {
            for (shares, packed) in transmittances.iter().zip(self.transmittance[c].rows_mut()) {
                *packed = shares[c];
            }
        }
    }

    /// One block's colours, back in its own lanes.
    #[inline(always)]
    pub fn color<S: Lanes>(&self, simd: S, block: PackedBlock<'_>) -> Vec3s<S> {
        unpack_channels(simd, &self.color, block)
    }

    #[inline(always)]
    pub fn passage<S: Lanes>(&self, simd: S, block: PackedBlock<'_>) -> Passage<S> {
        Passage {
            transmittance: unpack_channels(simd, &self.transmittance, block),
            haze: self.haze.unpack(simd, block),
        }
    }

    #[inline(always)]
    pub fn alpha<S: Lanes>(&self, simd: S, block: PackedBlock<'_>) -> Floats<S> {
        self.alpha.unpack(simd, block)
    }
}

#[inline(always)]
fn unpack_channels<S: Lanes>(
    simd: S,
    [red, green, blue]: &[Packed; 3],
    block: PackedBlock<'_>,
) -> Vec3s<S> {
    Vec3s::new(
        red.unpack(simd, block),
        green.unpack(simd, block),
        blue.unpack(simd, block),
    )
}

/// What shading found for one fragment.
pub(crate) struct FragmentValues {
    pub surface: Fragment,
    /// Those of its primitive's vertices.
    pub weights_over_w: Vec3,
    /// The colour map's uv, and how it changes for one pixel right and one pixel down.
    pub uv: Vec2,
    pub uv_right: Vec2,
    pub uv_down: Vec2,
    pub color_map: Option<MapSample>,
    pub radiance: Vec3,
    /// With global illumination, what it reflects of the baked light, before any fog.
    pub bounced: Option<Vec3>,
    pub material: Readings,
    /// For glass.
    pub transmittance: Option<Vec3>,
}

/// Values of a material at one fragment, with their names.
pub(crate) type Readings = Vec<(&'static str, Reading)>;

#[derive(Clone, Copy, Debug, serde::Serialize)]
#[serde(untagged)]
pub(crate) enum Reading {
    Number(f32),
    Vector(Vec3),
}

impl Reading {
    pub(super) fn first_number(rows: &[Row]) -> Self {
        Self::Number(rows[0].0[0])
    }

    pub(super) fn first_vector(rows: &[Row3]) -> Self {
        Self::Vector(Row::get_vec3(&rows[0], 0))
    }
}

impl std::fmt::Display for Reading {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Vector(vector) => vector.fmt(f),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct MapSample {
    pub texel: Vec3,
    pub mip_level: f32,
}
