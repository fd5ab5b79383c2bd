//! A tile's colours, as linear light for each sample.

use crate::raster::cover::{BLOCKS, Run, RunLists};
use crate::raster::shade::heat;
use crate::raster::{DebugView, Settings};
use crate::simd::prelude::*;
use glam::{Vec3, Vec4};

/// How much of a block's storage is in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// None: it shows the plain background.
    Empty,
    /// The first sample, which stands for all.
    Uniform,
    /// Every sample.
    Varied,
}

/// Red, green and blue, times the alpha; then the alpha, which is kept only for a transparent background.
pub(super) type Block = [Row; 4];

pub(super) struct Colors {
    /// Sample by sample, block by block.
    blocks: Vec<Block>,
    pub states: [State; BLOCKS],
    pub samples: usize,
    pub keeps_alpha: bool,
    background: Vec4,
}

impl Default for Colors {
    fn default() -> Self {
        Self {
            blocks: bytemuck::zeroed_vec(4 * BLOCKS),
            states: [State::Empty; BLOCKS],
            samples: 1,
            keeps_alpha: false,
            background: Vec4::ZERO,
        }
    }
}

pub(super) fn background(settings: &Settings) -> Vec4 {
    match settings.view {
        _ if settings.transparent => Vec4::ZERO,
        DebugView::Shaded => settings.background.extend(1.0),
        _ => Vec4::W,
    }
}

impl Colors {
    pub fn begin(&mut self, settings: &Settings) {
        self.states.fill(State::Empty);
        (self.samples, self.keeps_alpha, self.background) = (
            settings.samples.offsets().len(),
            settings.transparent,
            background(settings),
        );
    }

    #[inline(always)]
    pub fn block(&self, sample: usize, block: usize) -> &Block {
        &self.blocks[sample * BLOCKS + block]
    }

    #[inline(always)]
    pub fn block_mut(&mut self, sample: usize, block: usize) -> &mut Block {
        &mut self.blocks[sample * BLOCKS + block]
    }

    /// Brings a block up to a state, keeping what it shows.
    #[inline(always)]
    pub fn open(&mut self, block: usize, state: State) {
        if self.states[block] == State::Empty {
            let background = self.background.to_array();
            for (row, value) in self.block_mut(0, block).iter_mut().zip(background) {
                *row = Row([value; LANES]);
            }
            self.states[block] = State::Uniform;
        }
        if state == State::Varied && self.states[block] == State::Uniform {
            for sample in 1..self.samples {
                *self.block_mut(sample, block) = *self.block(0, block);
            }
            self.states[block] = State::Varied;
        }
    }

    /// The state that a block needs to take a run.
    #[inline(always)]
    pub fn state_for(&self, run: &Run) -> State {
        if self.samples == 1 || run.samples == [run.samples[0]; 4] {
            State::Uniform
        } else {
            State::Varied
        }
    }

    /// How many of a block's samples are stored.
    #[inline(always)]
    pub fn stored_samples(&self, block: usize) -> usize {
        if self.states[block] == State::Varied {
            self.samples
        } else {
            1
        }
    }

    /// Sets the samples of a run to an opaque colour.
    #[inline(always)]
    pub fn paint<S: Lanes>(&mut self, simd: S, run: &Run, color: Vec3s<S>) {
        let (block, state, keeps_alpha) = (
            usize::from(run.block) % BLOCKS,
            self.state_for(run),
            self.keeps_alpha,
        );
        if state == State::Uniform && run.samples[0] == u16::MAX && !keeps_alpha {
            let [red, green, blue, _] = self.block_mut(0, block);
            red.store(color.x);
            green.store(color.y);
            blue.store(color.z);
            self.states[block] = State::Uniform;
            return;
        }
        self.open(block, state);
        for sample in 0..self.stored_samples(block) {
            let (lanes, [red, green, blue, alpha]) = (
                mask(simd, run.samples[sample]),
                self.block_mut(sample, block),
            );
            red.store_where(lanes, color.x);
            green.store_where(lanes, color.y);
            blue.store_where(lanes, color.z);
            if keeps_alpha {
                alpha.store_where(lanes, splat(simd, 1.0));
            }
        }
    }

    /// Colours each pixel by how many of the runs cover its first sample.
    pub fn show_overdraw(&mut self, fragments: &RunLists) {
        let mut counts = [[0u16; LANES]; BLOCKS];
        for run in fragments.lists().iter().flat_map(|list| &list.runs) {
            for lane in set_bits(run.samples[0]) {
                counts[usize::from(run.block)][lane] =
                    counts[usize::from(run.block)][lane].saturating_add(1);
            }
        }
        for (block, counts) in counts.iter().enumerate() {
            let colors: [Vec3; LANES] = counts.map(|count| heat(f32::from(count)));
            *self.block_mut(0, block) =
                std::array::from_fn(|c| Row(colors.map(|color| color.extend(1.0)[c])));
        }
        self.states.fill(State::Uniform);
    }
}
