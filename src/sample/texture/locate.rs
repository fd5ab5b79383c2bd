//! The second step of sampling: which texels to read, and the weight of each.
//!
//! A trilinear sample reads 2 × 2 texels on each of two levels. Those of one row lie side by side,
//! so they are handled as a pair: one index, and two 16-bit weights in one 32-bit lane.

use super::footprint::SamplePoints;
use super::level::MipLevel;
use crate::asset::texture::MipLayout;
use crate::asset::{Filter, Sampler, Wrap};
use crate::simd::prelude::*;
use fearless_simd::u16x32;

/// Weights have 15 bits, so that they are positive as signed 16-bit numbers.
const WEIGHT_BITS: u32 = 15;

/// The weight of a whole sample. Its texels' weights add up to this, less what rounding loses.
pub(super) const FULL_WEIGHT: i32 = (1 << WEIGHT_BITS) - 1;

/// Positions on a level are in 16.16 fixed point. A side is at most 2¹⁴ texels, so they stay
/// under 2³¹.
const ONE_TEXEL: i32 = 1 << 16;
const FRACTION_MASK: i32 = ONE_TEXEL - 1;

/// A little over 1, so that rounding does not switch filters where a texel is just a pixel.
const MINIFIED_ABOVE: f32 = 1.001;

/// The lower and the upper pair of texels around sixteen points, on one level.
#[derive(Clone, Copy, Default)]
pub(super) struct BilinearTaps {
    /// The index of the lower left texel. The upper pair is one row of its strip further on.
    pub index: Row<i32>,
    /// The weights of each pair's left and right texel, in the low and the high 16 bits.
    pub weights: [Row<i32>; 2],
}

/// All that sixteen samples read.
#[derive(Clone, Copy, Default)]
pub(super) struct Taps {
    /// The finer level, and the coarser.
    levels: [BilinearTaps; 2],
    /// Whether the coarser level weighs anything in any lane.
    blends_levels: bool,
}

impl Taps {
    /// The levels that are read.
    #[inline(always)]
    pub fn levels(&self) -> &[BilinearTaps] {
        &self.levels[..1 + usize::from(self.blends_levels)]
    }

    #[inline(always)]
    pub fn finest(&self) -> &BilinearTaps {
        &self.levels[0]
    }

    #[inline(always)]
    pub fn coarsest(&self) -> &BilinearTaps {
        &self.levels[usize::from(self.blends_levels)]
    }
}

/// Brings a coordinate into [0, 1]. Even NaN ends up there, so no index can leave the texture.
#[inline(always)]
pub(super) fn wrapped<S: Lanes>(t: Floats<S>, wrap: Wrap) -> Floats<S> {
    saturate(match wrap {
        Wrap::Repeat => t - t.floor(),
        Wrap::Clamp => t,
        // The distance from the nearest even number.
        Wrap::Mirror => (t - (t * 0.5 + 0.5).floor() * 2.0).abs(),
    })
}

/// A position along one axis in 16.16 fixed point, counted from the centre of the border texel.
/// Its whole part is the first of the two texels to read, and its fraction the second's weight.
#[inline(always)]
fn texel_position<S: Lanes>(t: Floats<S>, size: Ints<S>, filter: Filter, wrap: Wrap) -> Ints<S> {
    let last_center = size << 16;
    let from_edge = to_int(t * to_float(last_center));
    if filter == Filter::Nearest {
        // With no fraction, the second texel weighs nothing.
        return ((from_edge & !FRACTION_MASK) + ONE_TEXEL).min(last_center);
    }
    let position = from_edge + ONE_TEXEL / 2;
    if wrap == Wrap::Repeat {
        position
    } else {
        // The border repeats the opposite side, so the other modes must stop short of it.
        position.max(ONE_TEXEL).min(last_center)
    }
}

/// The low 16 bits of each lane, in both of its halves.
#[inline(always)]
fn in_both_halves<S: Lanes>(value: Ints<S>) -> Ints<S> {
    (value & FRACTION_MASK) | (value << 16)
}

/// Shares a level's `weight` out among the four texels around each point.
///
/// With the fractions fx and fy in 65536ths, `multiply_high` is "times that fraction", rounded
/// down. So the lower row gets weight × (1 − fy), and its texels (1 − fx) and fx of that. The upper texels
/// get the rest of their columns. Only the columns' own two products lose anything: at most 2 in all.
#[inline(always)]
fn locate_on_level<S: Lanes>(
    simd: S,
    level: MipLevel<S>,
    sampler: Sampler,
    uv: [Floats<S>; 2],
    spacing_squared: &Row,
    weight: Ints<S>,
    taps: &mut BilinearTaps,
) {
    let mut x = texel_position(uv[0], level.size[0], sampler.filter, sampler.wrap[0]);
    let mut y = texel_position(uv[1], level.size[1], sampler.filter, sampler.wrap[1]);
    if let Some(filter) = sampler.min_filter {
        let is_minified = spacing_squared.load(simd).simd_gt(MINIFIED_ABOVE);
        x = is_minified.select(
            texel_position(uv[0], level.size[0], filter, sampler.wrap[0]),
            x,
        );
        y = is_minified.select(
            texel_position(uv[1], level.size[1], filter, sampler.wrap[1]),
            y,
        );
    }
    taps.index.store(level.index(x >> 16, y >> 16));

    // Flipping the low half's bits makes it 65535 − fx, so each lane holds (1 − fx, fx).
    let left_and_right: u16x32<S> = (in_both_halves(x) ^ FRACTION_MASK).bitcast();
    let both_rows: u16x32<S> = in_both_halves(weight).bitcast();
    let lower_row = both_rows - simd.multiply_high(in_both_halves(y).bitcast(), both_rows);
    let lower = simd.multiply_high(left_and_right, lower_row);
    let upper = simd.multiply_high(left_and_right, both_rows) - lower;
    taps.weights[0].store(lower.bitcast::<Ints<S>>());
    taps.weights[1].store(upper.bitcast::<Ints<S>>());
}

/// Finds the taps of each row of points.
#[simd]
pub(super) fn locate<S: Lanes>(
    simd: S,
    layout: &MipLayout,
    sampler: Sampler,
    points: &[SamplePoints],
    taps: &mut [Taps],
) {
    for (points, taps) in points.iter().zip(taps) {
        let uv = [
            wrapped(points.uv[0].load(simd), sampler.wrap[0]),
            wrapped(points.uv[1].load(simd), sampler.wrap[1]),
        ];
        // In fixed point, the level's fraction is already the coarser level's weight.
        let level = to_int(points.level.load(simd) * (1 << WEIGHT_BITS) as f32);
        let finer = level >> WEIGHT_BITS;
        let coarser_weight = level & FULL_WEIGHT;
        let finer_weight = FULL_WEIGHT - coarser_weight;

        let finer_level = MipLevel::new(simd, layout, finer);
        locate_on_level(
            simd,
            finer_level,
            sampler,
            uv,
            &points.spacing_squared,
            finer_weight,
            &mut taps.levels[0],
        );
        taps.blends_levels = coarser_weight.simd_gt(0).any_true();
        if taps.blends_levels {
            let coarser = (finer + 1).min(layout.levels as i32 - 1);
            let coarser_level = MipLevel::new(simd, layout, coarser);
            locate_on_level(
                simd,
                coarser_level,
                sampler,
                uv,
                &points.spacing_squared,
                coarser_weight,
                &mut taps.levels[1],
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asset::Texture;
    use crate::asset::texture::STRIP_WIDTH;
    use crate::sample::texture::fetch::USUAL_WEIGHT_LOST;
    use crate::simd::{Token, dispatch};

    #[test]
    fn weights_add_up_and_taps_stay_inside_the_chain() {
        let texture = Texture::new(&image::RgbaImage::new(37, 8)).unwrap();
        let texels = texture.colors(crate::asset::Encoding::Srgb).len() as i32;
        let mut random = fastrand::Rng::with_seed(1);
        let mut taps = [Taps::default()];
        for round in 0..6000 {
            let mut points = SamplePoints::default();
            for lane in 0..LANES {
                points.uv[0].0[lane] = random.f32() * 6.0 - 3.0;
                points.uv[1].0[lane] = random.f32() * 6.0 - 3.0;
                points.level.0[lane] = random.f32() * 5.0;
            }
            points.uv[round % 2].0[..4].copy_from_slice(&[f32::NAN, f32::INFINITY, 1.0, -1e-9]);
            let sampler = Sampler {
                filter: [Filter::Bilinear, Filter::Nearest][round / 2 % 2],
                wrap: [[Wrap::Repeat, Wrap::Clamp, Wrap::Mirror][round % 3]; 2],
                ..Sampler::default()
            };
            dispatch!(Token::best(), simd => locate(simd, texture.layout(), sampler, &[points], &mut taps));

            for lane in 0..LANES {
                let mut sum = 0;
                for level in taps[0].levels() {
                    for pair in 0..2 {
                        assert!(
                            (0..texels - 1)
                                .contains(&(level.index.0[lane] + (pair * STRIP_WIDTH) as i32))
                        );
                        let weights = level.weights[pair].0[lane];
                        sum += (weights & 0xffff) + (weights >> 16);
                    }
                }
                assert!(
                    (0..=2 * USUAL_WEIGHT_LOST).contains(&(FULL_WEIGHT - sum)),
                    "{sum}"
                );
            }
        }
    }
}
