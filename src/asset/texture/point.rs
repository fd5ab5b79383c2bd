//! Reading one texel of a map, for rays. Frames read sixteen at a time, and filter them.

use super::sampler::{Map, Wrap};
use super::texel::{ONE, unpack};
use crate::asset::color::Encoding;
use glam::{Vec2, Vec3};

impl Map {
    /// The colour in `chain` at a mesh's uv, on the level whose texels are about `uv_area` large.
    pub(crate) fn color_at(
        &self,
        chain: &[u32],
        encoding: Encoding,
        uv: Vec2,
        uv_area: f32,
    ) -> Vec3 {
        let layout = self.texture.layout();
        let texels = uv_area
            * self.transform.matrix2.determinant().abs()
            * layout.size.as_vec2().element_product();
        let level = ((texels as u32).max(1).ilog2() as usize / 2).min(layout.levels - 1);
        unpack(chain[self.texel_at(uv, level)], encoding)
    }

    pub(crate) fn alpha_at(&self, uv: Vec2) -> f32 {
        match self.texture.alpha() {
            Some(alphas) => f32::from(alphas[self.texel_at(uv, 0)]) / ONE,
            None => 1.0,
        }
    }

    fn texel_at(&self, uv: Vec2, level: usize) -> usize {
        let layout = self.texture.layout();
        let size = layout.level_size(level);
        let uv = self.transform.transform_point2(uv);
        let [wrap_u, wrap_v] = self.sampler.wrap;
        let within = Vec2::new(wrapped(uv.x, wrap_u), wrapped(uv.y, wrap_v));
        let texel = (within * size.as_vec2()).as_uvec2().min(size - 1);
        layout.index(level, texel.x as usize, texel.y as usize)
    }
}

fn wrapped(coordinate: f32, wrap: Wrap) -> f32 {
    match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Clamp => coordinate,
        // The distance from the nearest even number.
        Wrap::Mirror => (coordinate - (coordinate * 0.5 + 0.5).floor() * 2.0).abs(),
    }
}
