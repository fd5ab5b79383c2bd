//! Effects of a program's own, which see a view's whole light as plain rows of pixels.

use crate::raster::color_buffer::ColorBlock;
use crate::raster::frame::Frame;
use crate::raster::kept::{Band, KeptView};
use crate::raster::tiling::{BLOCK_SIDE, TILE_SIZE, Tile, block_start};
use crate::simd::prelude::*;
use crate::simd::{Token, dispatch};
use glam::{UVec2, Vec4};
use std::sync::Arc;

/// Changes each view's light after bloom, and before exposure and the tone curve. Render targets get none.
/// [`add_post_effect`](crate::VedutaApp::add_post_effect) has an example.
pub trait PostEffect: Send + Sync + 'static {
    /// Called once for each view, on the thread that draws the frame.
    fn apply(&self, picture: &mut LightPicture);
}

/// One view, top row first.
#[derive(Default)]
pub struct LightPicture {
    size: UVec2,
    light: Vec<Vec4>,
    depth: Vec<f32>,
}

impl LightPicture {
    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Each pixel's linear red, green and blue, times its alpha; and the alpha.
    pub fn light(&self) -> &[Vec4] {
        &self.light
    }

    /// The same, to change.
    pub fn light_mut(&mut self) -> &mut [Vec4] {
        &mut self.light
    }

    /// Each pixel's light, with its distance along the view axis. It is empty unless the frame
    /// [keeps depths](Frame::keep_depth_and_ids).
    pub fn light_and_depth(&mut self) -> impl Iterator<Item = (&mut Vec4, f32)> {
        self.light.iter_mut().zip(self.depth.iter().copied())
    }
}

#[derive(Default)]
pub(in crate::raster) struct CustomEffects {
    pub list: Vec<Arc<dyn PostEffect>>,
    picture: LightPicture,
}

impl CustomEffects {
    /// `origin` is the view's first pixel within the frame.
    pub fn apply(&mut self, token: Token, view: &KeptView, origin: UVec2, frame: &Frame) {
        if self.list.is_empty() {
            return;
        }
        let picture = &mut self.picture;
        picture.size = view.grid.size().as_uvec2();
        let width = picture.size.x as usize;
        picture
            .light
            .resize(width * picture.size.y as usize, Vec4::ZERO);
        picture.depth.clear();
        let rows = frame
            .depth()
            .chunks(frame.size().x as usize)
            .skip(origin.y as usize);
        for row in rows.take(picture.size.y as usize) {
            picture.depth.extend(&row[origin.x as usize..][..width]);
        }
        for (row, texels) in picture
            .light
            .chunks_mut(width * TILE_SIZE.y as usize)
            .enumerate()
        {
            let mut band = Band {
                texels,
                stride: width,
                left: 0,
            };
            dispatch!(token, simd => super::light::copy_band(simd, view, row, 1.0, &mut band));
        }

        for effect in &self.list {
            effect.apply(picture);
        }
        for index in 0..view.grid.len() {
            dispatch!(token, simd => take_changes(simd, picture, view, view.grid.tile(index)));
        }
    }
}

/// A block that no effect has changed keeps its separate samples.
#[simd]
fn take_changes<S: Lanes>(simd: S, picture: &LightPicture, view: &KeptView, tile: Tile) {
    let colors = &mut view.lock(tile).colors;
    for block in tile.blocks() {
        let first = (tile.rect.min + block_start(block)).as_uvec2();
        let mut new = ColorBlock::default();
        for lane in 0..LANES {
            let pixel = first + UVec2::new((lane % BLOCK_SIDE) as u32, (lane / BLOCK_SIDE) as u32);
            let pixel = pixel.min(picture.size - 1);
            let light = picture.light[(pixel.y * picture.size.x + pixel.x) as usize];
            for c in 0..4 {
                new[c].0[lane] = light[c];
            }
        }
        let old = colors.mean(simd, block);
        if (0..4).any(|c| *old[c] != new[c].0) {
            colors.set_block(block, new);
        }
    }
}
