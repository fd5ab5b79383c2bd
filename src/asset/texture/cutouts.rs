//! The alpha chains that a texture has for each cut-off. Each is built when it is first read.

use super::huge_pages::TexelMemory;
use super::mask::{MARGIN_SLACK, MaskChain};
use super::mips::MipLayout;
use super::texel::code_of_alpha;
use std::sync::OnceLock;

/// Cut-offs share chains in runs of this many codes, so that one which is animated makes few.
const CODES_IN_A_RUN: usize = 8;

/// A cut-off gets a chain of its own if sharing would misjudge over one in this many texels that show.
const MOST_MISJUDGED: usize = 16;

pub(super) struct Cutouts {
    /// For the least code that a cut-off lets pass, the code whose chains it uses.
    shared_code: [u8; 256],
    chains: Vec<CutoutChains>,
}

#[derive(Default)]
pub(super) struct CutoutChains {
    /// For the alpha test: one for each filter.
    pub masks: [OnceLock<Box<MaskChain>>; 3],
    /// For blending: its smaller levels average only what passes.
    pub trimmed: OnceLock<TexelMemory<u16>>,
}

impl Cutouts {
    pub fn new(layout: &MipLayout, alphas: &[u16]) -> Self {
        let mut counts = [0; 256];
        for y in 0..layout.size.y as usize {
            for alpha in layout.row(alphas, y) {
                counts[usize::from(code_of_alpha(alpha))] += 1;
            }
        }
        let shown: usize = counts[1..].iter().sum();

        let mut shared_code = [0; 256];
        let mut first = 0;
        for code in 1..256 {
            let misjudged: usize = counts[first..code].iter().sum();
            if code == 1 || code % CODES_IN_A_RUN == 0 || misjudged * MOST_MISJUDGED > shown {
                first = code;
            }
            shared_code[code] = first as u8;
        }
        Self {
            shared_code,
            chains: (0..256).map(|_| CutoutChains::default()).collect(),
        }
    }

    /// The chains for a cut-off, and the least code that passes in them.
    pub fn for_cutoff(&self, cutoff: f32) -> (&CutoutChains, u8) {
        let least_code = ((cutoff - MARGIN_SLACK) * 255.0).ceil().max(1.0) as u8;
        let code = self.shared_code[usize::from(least_code)];
        (&self.chains[usize::from(code)], code)
    }
}
