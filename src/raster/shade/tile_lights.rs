//! Culling lights: against a tile by their rectangles, and then against each batch, sixteen at a time.

use super::lights::ViewLight;
use super::points::SurfacePoints;
use crate::raster::rect::Rect;
use crate::simd::prelude::*;

/// How many lights a tile can have before its lists must grow.
pub(super) const USUAL_LIGHTS: usize = 1 << 12;

/// The balls that sixteen lights can reach.
#[derive(Clone, Copy, Default)]
struct Reaches {
    center: Row3,
    radius_squared: Row,
}

/// The lights that may reach one tile, as indices into those of its view.
pub(crate) struct TileLights {
    pub(super) suns: Vec<u32>,
    /// Point and spot lights.
    lamps: Vec<u32>,
    reaches: Vec<Reaches>,
    /// Those of either kind that bring ambient light.
    pub(super) with_ambient: Vec<u32>,
}

impl Default for TileLights {
    fn default() -> Self {
        Self {
            suns: Vec::with_capacity(USUAL_LIGHTS),
            lamps: Vec::with_capacity(USUAL_LIGHTS),
            reaches: Vec::with_capacity(USUAL_LIGHTS / LANES),
            with_ambient: Vec::with_capacity(USUAL_LIGHTS),
        }
    }
}

impl TileLights {
    pub fn cull(&mut self, lights: &[ViewLight], tile: Rect) {
        self.suns.clear();
        self.lamps.clear();
        self.reaches.clear();
        self.with_ambient.clear();
        for (index, light) in (0..).zip(lights) {
            if light.rect.intersect(tile).is_empty() {
                continue;
            }
            if light.source.ambient != 0.0 {
                self.with_ambient.push(index);
            }
            if light.is_sun() {
                self.suns.push(index);
                continue;
            }
            let row = self.lamps.len() / LANES;
            let lane = self.lamps.len() % LANES;
            self.reaches.resize(row + 1, Reaches::default());
            Row::set_vec3(&mut self.reaches[row].center, lane, light.position);
            self.reaches[row].radius_squared.0[lane] = light.reach * light.reach;
            self.lamps.push(index);
        }
    }

    pub(super) fn has_lamps(&self) -> bool {
        !self.lamps.is_empty()
    }

    /// Lists the lamps that reach the box around some points.
    #[simd]
    pub(super) fn lamps_near<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        near: &mut Vec<u32>,
    ) {
        let bounds = points.bounds(simd);
        let [low, high] = [
            Vec3s::splat(simd, bounds.min),
            Vec3s::splat(simd, bounds.max),
        ];
        near.clear();
        near.reserve(USUAL_LIGHTS);
        for (lamps, reaches) in self.lamps.chunks(LANES).zip(&self.reaches) {
            let center = Vec3s::load(simd, &reaches.center);
            let gap = center - center.max(low).min(high);
            let is_near = gap
                .length_squared()
                .simd_le(reaches.radius_squared.load(simd));
            for lane in set_bits(bits(is_near) & first_lanes(lamps.len())) {
                near.push(lamps[lane]);
            }
        }
    }
}
