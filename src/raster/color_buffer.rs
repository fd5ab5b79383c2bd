//! A tile's colours, as linear light for each sample: what shading and blending write, and what
//! post-processing reads.
//!
//! With four samples, most pixels still lie inside one triangle. So, as in a GPU's multisample
//! compression, a block stores its other samples only once they differ from the first.

use super::settings::{MAX_SAMPLES, Settings};
use super::tiling::BLOCKS;
use super::visibility::fragments::FragmentBlock;
use crate::simd::prelude::*;
use glam::Vec4;

/// Red, green and blue, times the alpha; then the alpha, which is kept only for a transparent
/// background.
pub(crate) type ColorBlock = [Row; 4];

/// Which of a block's samples are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stored {
    /// None: it shows the clear colour.
    Nothing,
    /// The first, which stands for all.
    OneSample,
    EverySample,
}

pub(crate) struct ColorBuffer {
    /// Sample by sample, block by block.
    blocks: Vec<ColorBlock>,
    stored: [Stored; BLOCKS],
    samples: usize,
    keeps_alpha: bool,
    clear_color: Vec4,
}

impl Default for ColorBuffer {
    fn default() -> Self {
        Self {
            blocks: Vec::new(),
            stored: [Stored::Nothing; BLOCKS],
            samples: 1,
            keeps_alpha: false,
            clear_color: Vec4::ZERO,
        }
    }
}

#[inline(always)]
pub(crate) fn uniform_block(color: Vec4) -> ColorBlock {
    [
        Row([color.x; LANES]),
        Row([color.y; LANES]),
        Row([color.z; LANES]),
        Row([color.w; LANES]),
    ]
}

impl ColorBuffer {
    pub fn clear(&mut self, settings: &Settings) {
        self.stored.fill(Stored::Nothing);
        self.samples = settings.samples.offsets().len();
        self.keeps_alpha = settings.transparent;
        self.clear_color = settings.clear_color();
        if self.blocks.len() < self.samples * BLOCKS {
            self.blocks
                .resize(self.samples * BLOCKS, ColorBlock::default());
        }
    }

    #[inline(always)]
    pub fn clear_color(&self) -> Vec4 {
        self.clear_color
    }

    /// Each pixel's light and alpha, as the mean of its samples. It is finite and not negative, so that
    /// one faulty pixel cannot spoil a blur.
    #[inline(always)]
    pub fn mean<S: Lanes>(&self, simd: S, block: usize) -> [Floats<S>; 4] {
        const MOST_LIGHT: f32 = 1e9;
        let mut mean = [splat(simd, 1.0); 4];
        let channels = if self.keeps_alpha { 4 } else { 3 };
        for c in 0..channels {
            let sample = |sample: usize| &self.block(sample, block)[c];
            let light = match self.stored[block] {
                Stored::Nothing => splat(simd, self.clear_color[c]),
                Stored::OneSample => sample(0).load(simd),
                // Summed in pairs, four equal samples give exactly their value.
                Stored::EverySample => {
                    let first_pair = sample(0).load(simd) + sample(1).load(simd);
                    (first_pair + (sample(2).load(simd) + sample(3).load(simd))) * 0.25
                }
            };
            mean[c] = clamp(light, 0.0, MOST_LIGHT);
        }
        mean
    }

    /// A block's stored samples, to be changed all alike.
    #[inline(always)]
    pub fn samples_mut(&mut self, block: usize) -> impl Iterator<Item = &mut ColorBlock> {
        self.store_first_sample(block);
        let count = match self.stored[block] {
            Stored::EverySample => self.samples,
            _ => 1,
        };
        self.blocks[block..].iter_mut().step_by(BLOCKS).take(count)
    }

    #[inline(always)]
    pub fn samples(&self) -> usize {
        self.samples
    }

    #[inline(always)]
    pub fn stored(&self, block: usize) -> Stored {
        self.stored[block]
    }

    #[inline(always)]
    pub fn block(&self, sample: usize, block: usize) -> &ColorBlock {
        &self.blocks[sample * BLOCKS + block]
    }

    #[inline(always)]
    pub fn block_mut(&mut self, sample: usize, block: usize) -> &mut ColorBlock {
        &mut self.blocks[sample * BLOCKS + block]
    }

    /// Gives all of a block's samples the same colours.
    pub fn set_block(&mut self, block: usize, colors: ColorBlock) {
        *self.block_mut(0, block) = colors;
        self.stored[block] = Stored::OneSample;
    }

    /// Stores each of a block's samples, so that they can be changed apart.
    #[inline(always)]
    pub fn expand(&mut self, block: usize) {
        self.store_first_sample(block);
        if self.samples > 1 && self.stored[block] == Stored::OneSample {
            let first = *self.block(0, block);
            for sample in 1..MAX_SAMPLES {
                self.store(sample, block, &first);
            }
            self.stored[block] = Stored::EverySample;
        }
    }

    #[inline(always)]
    fn store_first_sample(&mut self, block: usize) {
        if self.stored[block] == Stored::Nothing {
            self.store(0, block, &uniform_block(self.clear_color));
            self.stored[block] = Stored::OneSample;
        }
    }

    /// An alpha that is never read is left out of the cache.
    #[inline(always)]
    fn store(&mut self, sample: usize, block: usize, colors: &ColorBlock) {
        let keeps_alpha = self.keeps_alpha;
        let stored = self.block_mut(sample, block);
        stored[..3].copy_from_slice(&colors[..3]);
        if keeps_alpha {
            stored[3] = colors[3];
        }
    }

    /// Sets the samples that some fragments cover to their opaque colours.
    #[inline(always)]
    pub fn write<S: Lanes>(&mut self, simd: S, fragments: &FragmentBlock, color: Vec3s<S>) {
        let block = fragments.block();
        let keeps_alpha = self.keeps_alpha;
        let fills_pixels =
            self.samples == 1 || fragments.samples == [fragments.samples[0]; MAX_SAMPLES];

        // The commonest case: the whole block is replaced, so what it held does not matter.
        if fills_pixels && fragments.samples[0] == ALL_LANES && !keeps_alpha {
            let [red, green, blue, _] = self.block_mut(0, block);
            red.store(color.x);
            green.store(color.y);
            blue.store(color.z);
            self.stored[block] = Stored::OneSample;
            return;
        }

        if fills_pixels {
            self.store_first_sample(block);
        } else {
            self.expand(block);
        }
        let samples = if self.stored[block] == Stored::EverySample {
            self.samples
        } else {
            1
        };
        for sample in 0..samples {
            let covered = mask(simd, fragments.samples[sample % MAX_SAMPLES]);
            let [red, green, blue, alpha] = self.block_mut(sample, block);
            simd.store_lanes(red, covered, color.x);
            simd.store_lanes(green, covered, color.y);
            simd.store_lanes(blue, covered, color.z);
            if keeps_alpha {
                simd.store_lanes(alpha, covered, splat(simd, 1.0));
            }
        }
    }
}
