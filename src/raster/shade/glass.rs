//! Looking through glass.
//!
//! Clear, thin glass only tints what lies straight behind it, which blending does. Other glass reads
//! a picture of what is behind it: at the place where its ray comes out, and at a blur that suits
//! its roughness. docs/shading.md has the limits of that.

use super::lights::IncidentLight;
use super::lobes::{Angles, distribution_times_visibility};
use super::maps::{Channel, MapReader};
use super::passage::{Passage, Passages, Seen};
use super::points::SurfacePoints;
use super::unproject::Unprojector;
use crate::asset::Surface;
use crate::raster::behind_glass::BehindGlass;
use crate::raster::pyramid::Pyramid;
use crate::raster::settings::Settings;
use crate::raster::visibility::fragments::{Batch, Facets};
use crate::simd::log2;
use crate::simd::prelude::*;
use glam::Vec2;

/// At full roughness, the blur is as wide as this share of the picture's height.
const WIDEST_BLUR: f32 = 0.16;

/// Fills in how far light travels inside the glass, in metres.
#[simd]
pub(super) fn read_thickness<S: Lanes>(
    simd: S,
    surface: &Surface,
    maps: &mut MapReader<'_>,
    facets: Facets<'_>,
    points: &mut SurfacePoints,
) {
    let rows = points.rows();
    let map = surface.thickness_map.as_ref();
    maps.share(
        simd,
        1.0,
        map,
        Channel::Green,
        &mut points.thickness[rows.clone()],
    );
    for row in rows {
        let metres = facets.instance_scale(simd, row) * surface.thickness;
        points.thickness[row].store(points.thickness[row].load(simd) * metres);
    }
}

/// The share of a surface's α that shows in what passes through it. Facets bend no light at an
/// index of 1, however they lie.
fn scattering_of(surface: &Surface) -> f32 {
    (2.0 * (surface.ior - 1.0)).abs().min(1.0)
}

/// Reverses the normals, so that the lights behind the glass count as facing it.
#[simd]
pub(super) fn turn_round<S: Lanes>(simd: S, points: &mut SurfacePoints) {
    for row in points.rows() {
        for axis in points.normal[row]
            .iter_mut()
            .chain(&mut points.vertex_normal[row])
        {
            axis.store(-axis.load(simd));
        }
    }
}

/// π × BTDF × n·l, for points that are turned round. Through a thin wall, a light looks as its
/// mirror image on the near side would look in the highlight.
#[inline(always)]
pub(super) fn glint_through<S: Lanes>(
    simd: S,
    surface: &Surface,
    points: &SurfacePoints,
    light: &IncidentLight,
    row: usize,
) -> Floats<S> {
    let n = Vec3s::load(simd, &points.normal[row]) * splat(simd, -1.0);
    let l = Vec3s::load(simd, &light.to_light[row]);
    let mirrored = l - n * (n.dot(l) * 2.0);
    let angles = Angles::between(n, mirrored, Vec3s::load(simd, &points.to_eye[row]));
    let roughness = points.roughness[row].load(simd) * scattering_of(surface).sqrt();
    distribution_times_visibility(&angles, roughness) * angles.n_dot_l
}

pub(super) struct Refraction<'a> {
    pub behind: &'a BehindGlass,
    pub settings: &'a Settings,
    pub surface: &'a Surface,
    pub unprojector: &'a Unprojector,
    pub batch: &'a Batch,
    /// The pixel from which the batch's are counted.
    pub tile_middle: Vec2,
}

impl Refraction<'_> {
    /// Adds what is seen through the glass. All that the passages then let through is a clear background.
    #[simd]
    pub fn add_to<S: Lanes>(
        &self,
        simd: S,
        points: &SurfacePoints,
        passages: &mut Passages,
        radiance: &mut PerRow<Row3>,
    ) {
        let widest = self.behind.light.size(0).y as f32 * WIDEST_BLUR * scattering_of(self.surface);
        let projector = self.unprojector.inverse();
        for row in points.rows() {
            let roughness = points.roughness[row].load(simd);
            let blur = at_least(roughness * roughness * widest, 1.0);
            let straight = [
                self.batch.x.row(row).load(simd) + self.tile_middle.x,
                self.batch.y.row(row).load(simd) + self.tile_middle.y,
            ];
            let mut bent = straight;
            if self.surface.thickness > 0.0 {
                bent = projector.pixels(self.way_out(simd, points, row));
            }

            let light = self.look(simd, &self.behind.light, [bent, straight], blur);
            let mut alpha = splat(simd, 1.0);
            if self.settings.transparent {
                alpha = self
                    .look(simd, &self.behind.alpha, [bent, straight], blur)
                    .x;
            }
            let passage = Passage {
                transmittance: Vec3s::load(simd, &passages.transmittance[row]),
                haze: passages.haze[row].load(simd),
            };
            let seen = passage.pass(simd, self.settings, Seen { light, alpha });
            seen.light.add_to(&mut radiance[row]);
            Vec3s::gray(1.0 - seen.alpha).store(&mut passages.transmittance[row]);
            passages.haze[row] = Row::default();
        }
    }

    /// A ray that lands on something in front of the glass goes straight on instead.
    #[inline(always)]
    fn look<S: Lanes>(
        &self,
        simd: S,
        picture: &Pyramid,
        [bent, straight]: [[Floats<S>; 2]; 2],
        blur: Floats<S>,
    ) -> Vec3s<S> {
        let [red, green, blue, mut weight] = Self::blurred(simd, picture, bent, blur);
        let mut sum = Vec3s::new(red, green, blue);
        let missing = saturate(1.0 - weight * 2.0);
        if self.surface.thickness > 0.0 && missing.simd_gt(0.0).any_true() {
            let [red, green, blue, other_weight] = Self::blurred(simd, picture, straight, blur);
            sum = sum + Vec3s::new(red, green, blue) * missing;
            weight += other_weight * missing;
        }
        sum * weight.recip()
    }

    /// Where the view's ray is, once Snell's law has bent it and it has crossed the glass.
    #[inline(always)]
    fn way_out<S: Lanes>(&self, simd: S, points: &SurfacePoints, row: usize) -> Vec3s<S> {
        let ior = self.surface.ior;
        let ratio = if ior > 0.0 { ior.recip() } else { 0.0 };
        let n = Vec3s::load(simd, &points.normal[row]);
        let v = Vec3s::load(simd, &points.to_eye[row]);
        let sideways = (n * n.dot(v) - v) * splat(simd, ratio);
        let inwards = at_least(1.0 - sideways.length_squared(), 0.0).sqrt();
        let travel = (sideways - n * inwards) * points.thickness[row].load(simd);
        Vec3s::load(simd, &points.position[row]) + travel
    }

    /// One sample of a small level would show its square texels, so four are taken around the pixel.
    #[inline(always)]
    fn blurred<S: Lanes>(
        simd: S,
        picture: &Pyramid,
        [x, y]: [Floats<S>; 2],
        blur: Floats<S>,
    ) -> [Floats<S>; 4] {
        let level = log2(blur);
        let reach = (blur - 1.0) * 0.5;
        let mut sum = picture.sample(simd, x - reach, y - reach, level);
        if reach.simd_gt(0.0).any_true() {
            let upper_right = picture.sample(simd, x + reach, y - reach, level);
            let lower_left = picture.sample(simd, x - reach, y + reach, level);
            let lower_right = picture.sample(simd, x + reach, y + reach, level);
            for c in 0..4 {
                // Summed in pairs, four equal samples give exactly their value.
                sum[c] = ((sum[c] + upper_right[c]) + (lower_left[c] + lower_right[c])) * 0.25;
            }
        }
        sum
    }
}
