//! A sky as a quadtree of patches, for blurring it without noise.
//!
//! Sampling a sky at random finds a small sun in some texels and misses it in others. Here all of
//! the sky is summed for every texel, but what is far from it is taken in large patches, each as a
//! point at the middle of its light (Barnes and Hut, 1986).

use super::atlas::CubeAtlas;
use super::cube::{locate, texel_directions};
use glam::{UVec2, Vec3, Vec3A};

/// The sides of the finest grid of patches, and of the coarsest.
const FINEST_SIDE: u32 = 64;
const COARSEST_SIDE: u32 = 4;

/// A patch counts as a point if it is narrower than this share of its distance from the axis, or of
/// the lobe's own width.
const OPENING_ANGLE: f32 = 0.4;

#[derive(Clone, Copy, Default)]
pub(super) struct Patch {
    /// Its light, times its solid angle.
    pub flux: Vec3A,
    pub solid_angle: f32,
    /// Its directions, weighed by their solid angles; and weighed by their light too.
    middle: Vec3A,
    pub brightest: Vec3A,
}

impl Patch {
    fn add(&mut self, other: Self) {
        self.flux += other.flux;
        self.solid_angle += other.solid_angle;
        self.middle += other.middle;
        self.brightest += other.brightest;
    }
}

/// One level of the tree: face by face, and row by row.
struct Grid {
    side: u32,
    patches: Vec<Patch>,
}

impl Grid {
    fn new(side: u32) -> Self {
        Self {
            side,
            patches: vec![Patch::default(); (6 * side * side) as usize],
        }
    }

    /// The faces stand in one column, so `at.y` runs through all six.
    fn index(&self, at: UVec2) -> usize {
        (at.y * self.side + at.x) as usize
    }

    fn places(&self) -> impl Iterator<Item = UVec2> + use<> {
        let side = self.side;
        (0..6 * side).flat_map(move |y| (0..side).map(move |x| UVec2::new(x, y)))
    }

    fn halved(&self) -> Self {
        let mut coarse = Self::new(self.side / 2);
        for at in self.places() {
            let index = coarse.index(at / 2);
            coarse.patches[index].add(self.patches[self.index(at)]);
        }
        coarse
    }
}

pub(super) struct PatchTree {
    /// The finest first.
    grids: Vec<Grid>,
}

impl PatchTree {
    pub fn new(sky: &CubeAtlas) -> Self {
        let side = sky.side().clamp(COARSEST_SIDE, FINEST_SIDE);
        let mut grids = vec![sum_texels(sky, 1 << side.ilog2())];
        while let Some(last) = grids.last().filter(|grid| grid.side > COARSEST_SIDE) {
            grids.push(last.halved());
        }
        for patch in grids.iter_mut().flat_map(|grid| &mut grid.patches) {
            patch.middle = patch.middle.normalize();
            patch.brightest = patch.brightest.normalize_or(patch.middle);
        }
        Self { grids }
    }

    /// The finest.
    pub fn patches(&self) -> &[Patch] {
        &self.grids[0].patches
    }

    /// The mean of the light that a GGX surface, seen head on, mirrors about `axis`.
    pub fn blurred(&self, axis: Vec3, alpha: f32) -> Vec3A {
        let mut sum = LobeSum {
            tree: self,
            axis: axis.into(),
            alpha_squared: alpha * alpha,
            light: Vec3A::ZERO,
            weight: 0.0,
        };
        let top = self.grids.len() - 1;
        for at in self.grids[top].places() {
            sum.add(top, at);
        }
        sum.light / sum.weight
    }
}

/// Gives each patch the texels whose centres lie in it.
fn sum_texels(sky: &CubeAtlas, patches_across: u32) -> Grid {
    let mut grid = Grid::new(patches_across);
    let side = sky.side().max(patches_across);
    for (through, solid_angle) in texel_directions(side) {
        let flux = sky.light_towards(0, through) * solid_angle;
        let unit = Vec3A::from(through.normalize());
        let (face, in_face) = locate(through, grid.side);
        let index = grid.index(in_face + UVec2::Y * face as u32 * grid.side);
        grid.patches[index].add(Patch {
            flux,
            solid_angle,
            middle: unit * solid_angle,
            brightest: unit * flux.element_sum(),
        });
    }
    grid
}

struct LobeSum<'a> {
    tree: &'a PatchTree,
    axis: Vec3A,
    alpha_squared: f32,
    light: Vec3A,
    weight: f32,
}

impl LobeSum<'_> {
    fn add(&mut self, level: usize, at: UVec2) {
        let grid = &self.tree.grids[level];
        let patch = &grid.patches[grid.index(at)];
        let cosine = patch.middle.dot(self.axis);
        // The squares of angles: 2 (1 − cos θ) is nearly θ², and the lobe is about √2 α wide.
        let reach_squared = 2.0 * (1.0 - cosine + self.alpha_squared);
        let width = 2.0 / grid.side as f32;
        if level == 0 || width * width < OPENING_ANGLE * OPENING_ANGLE * reach_squared {
            self.light += patch.flux * self.lobe(patch.brightest.dot(self.axis));
            self.weight += patch.solid_angle * self.lobe(cosine);
            return;
        }
        for quarter in [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE] {
            self.add(level - 1, at * 2 + quarter);
        }
    }

    /// D × n·l, but for a constant. The halfway vector is at half the angle: (n·h)² = (1 + n·l) / 2.
    #[inline]
    fn lobe(&self, cosine: f32) -> f32 {
        let sine_squared = (1.0 - cosine) / 2.0;
        let d = sine_squared * (1.0 - self.alpha_squared) + self.alpha_squared;
        cosine.max(0.0) / (d * d)
    }
}
