//! Mip chains for the alpha test, which keep a picture's *cover*: the share of it that passes.
//!
//! Averaging draws every alpha towards the picture's mean, so with an ordinary chain, leaves thin
//! out and vanish in the distance. Here each level gets the cut-off at which as much of it passes
//! as does of the full picture (after Castaño, "Computing alpha mipmaps", 2010). A texel stores its
//! *margin*, how far it is above its level's cut-off, so that levels can still be blended.

use super::huge_pages::TexelMemory;
use super::mips::{MipLayout, downsample, row_of};
use super::probes::probe;
use super::sampler::Filter;
use super::texel::{ONE, alpha_of_code};
use crate::simd::Row;

/// Filtering rounds, so a margin passes down to this much under zero. It is an eighth of one code.
pub(crate) const MARGIN_SLACK: f32 = 5e-4;

/// A level of fewer texels could not show a share, and is left out. The last one then aliases, but
/// that keeps the cover too.
const FEWEST_TEXELS: u32 = 64;

/// A regular pattern, such as a fence, averages to a level whose texels are all equal and would all
/// pass or all fail. Up to this much noise breaks the tie, and moves a true edge by an eighth of a texel.
const NOISE: f32 = 0.125;

/// A level's cut-off stays this far inside 0 and 1: what is wholly clear fails, and what is solid passes.
const CUTOFF_ROOM: f32 = 4.0 * MARGIN_SLACK;

pub(crate) struct MaskChain {
    /// Laid out as the texture's other chains are. [`margin_of`] decodes what is read from them.
    texels: TexelMemory<u16>,
    pub last_level: usize,
    /// Blending two levels evens them out further. For each level, this much more margin makes up
    /// for that half-way to the next. They are floats, kept as bits.
    pub blend_bias: Row<i32>,
    /// What the first level's margins are measured from.
    pub cutoff: f32,
}

/// Margins from −1 to 1 are stored as alphas from 0 to 1.
#[inline(always)]
pub(crate) fn margin_of<T>(stored: T) -> T
where
    T: std::ops::Mul<f32, Output = T> + std::ops::Sub<f32, Output = T>,
{
    stored * 2.0 - 1.0
}

fn texel_of_margin(margin: f32) -> u16 {
    ((margin + 1.0) / 2.0 * ONE + 0.5) as u16
}

impl MaskChain {
    /// `alphas` is the texture's ordinary chain, in which `least_code` is the least that passes.
    /// Cover depends on the filter that reads it.
    pub(super) fn new(layout: &MipLayout, alphas: &[u16], least_code: u8, filter: Filter) -> Self {
        let least = alpha_of_code(least_code);
        let cutoff = f32::from(least) / ONE;
        let mut texels = TexelMemory::zeroed(alphas.len());
        layout.fill_level(&mut texels, 0, |y| {
            let margin = move |alpha| texel_of_margin(f32::from(alpha) / ONE - cutoff);
            layout.row(alphas, y).map(margin)
        });
        let mut finer = margins_on(layout, &texels, 0, filter);
        let mut finer_cutoff = cutoff;
        let failing = finer.iter().filter(|&&margin| margin < -MARGIN_SLACK);
        let failing = failing.count();

        // The share of each texel's area that passes in the full picture.
        let mut covers = Vec::new();
        let mut last_level = 0;
        let mut blend_bias = Row::default();
        for level in 1..layout.levels {
            let from = layout.level_size(level - 1);
            let to = layout.level_size(level);
            if to.element_product() < FEWEST_TEXELS {
                break;
            }
            covers = if level == 1 {
                downsample(from, to, |y| {
                    layout.row(alphas, y).map(|alpha| f32::from(alpha >= least))
                })
            } else {
                downsample(from, to, |y| row_of(&covers, from, y))
            };
            let fill = |texels: &mut [u16], level_cutoff: f32| {
                layout.fill_level(texels, level, |y| {
                    let row = row_of(&covers, to, y).enumerate();
                    row.map(move |(x, cover)| {
                        texel_of_margin(with_noise(cover, x, y) - level_cutoff)
                    })
                });
            };
            fill(&mut texels, 0.0);
            let found = margins_on(layout, &texels, level, filter);
            let level_cutoff =
                quantile(found.clone(), failing).clamp(CUTOFF_ROOM, 1.0 - CUTOFF_ROOM);
            fill(&mut texels, level_cutoff);

            let margins: Vec<f32> = found.iter().map(|cover| cover - level_cutoff).collect();
            let half_way = margins.iter().zip(&finer).map(|(a, b)| (a + b) / 2.0);
            // Within these bounds, what is wholly clear still fails, and what is solid passes.
            let most = (finer_cutoff + level_cutoff) / 4.0;
            let bias = (-quantile(half_way.collect(), failing)).clamp(most - 0.5, most);
            blend_bias.0[level - 1] = bias.to_bits() as i32;
            finer = margins;
            finer_cutoff = level_cutoff;
            last_level = level;
        }
        Self {
            texels,
            last_level,
            blend_bias,
            cutoff,
        }
    }

    pub fn texels(&self) -> &[u16] {
        &self.texels
    }
}

/// A number under which `count` of the values lie.
fn quantile(mut values: Vec<f32>, count: usize) -> f32 {
    if count == values.len() {
        return 1.0;
    }
    let (under, &mut least_over, _) = values.select_nth_unstable_by(count, f32::total_cmp);
    let most_under = under.iter().copied().reduce(f32::max).unwrap_or(-1.0);
    (most_under + least_over) / 2.0
}

/// A cover of 0 or 1 stays as it is.
fn with_noise(cover: f32, x: usize, y: usize) -> f32 {
    // Multiplying by large odd numbers, and folding the high bits down, scrambles the place.
    let mut hash = (x as u32 + 1).wrapping_mul(0x9e37_79b1) ^ (y as u32).wrapping_mul(0x85eb_ca6b);
    hash = (hash ^ (hash >> 15)).wrapping_mul(0xc2b2_ae35);
    hash = (hash ^ (hash >> 13)).wrapping_mul(0x9e37_79b1);
    let noise = hash as i32 as f32 / i32::MAX as f32;
    cover + noise * NOISE * 4.0 * cover * (1.0 - cover)
}

fn margins_on(layout: &MipLayout, texels: &[u16], level: usize, filter: Filter) -> Vec<f32> {
    let stored = probe(layout, texels, level, filter);
    stored.map(|stored| margin_of(stored / ONE)).collect()
}
