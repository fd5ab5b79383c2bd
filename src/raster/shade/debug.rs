//! The debug views. Their colours go to the picture as they are, without gamma or tone mapping.

use super::points::SurfacePoints;
use super::reader::FragmentReader;
use super::variant::ShaderVariant;
use crate::asset::{Fragment, PrimitiveKind};
use crate::raster::color_buffer::{ColorBlock, ColorBuffer};
use crate::raster::settings::DebugView;
use crate::raster::tiling::BLOCKS;
use crate::raster::visibility::TriangleId;
use crate::raster::visibility::fragments::FragmentLists;
use crate::sample::TextureSampler;
use crate::simd::prelude::*;
use glam::{Vec3, vec3};

const WIRE: Vec3 = Vec3::splat(0.95);

/// A batch whose material has been read.
pub(super) struct DebugInputs<'a> {
    pub reader: FragmentReader<'a>,
    pub variant: &'a ShaderVariant<'a>,
    pub points: &'a SurfacePoints,
    /// The last map that it sampled must be the colour map.
    pub sampler: &'a TextureSampler<'a>,
}

impl DebugInputs<'_> {
    /// Gives each fragment its colour in the view that the settings ask for.
    pub fn show(&self, colors: &mut PerRow<Row3>) {
        for index in 0..self.reader.batch.len() {
            let fragment = self.reader.fragment(index, self.points, colors);
            Row::set_vec3(
                &mut colors[index / LANES],
                index % LANES,
                self.color(index, &fragment),
            );
        }
    }

    fn color(&self, index: usize, fragment: &Fragment) -> Vec3 {
        let clay = Vec3::splat(0.18 + 0.1 * fragment.normal.dot(vec3(0.3, 0.8, 0.5)));
        match self.reader.inputs.context.settings.view {
            DebugView::Wireframe if self.variant.material.mesh.kind != PrimitiveKind::Triangle => {
                WIRE
            }
            DebugView::Wireframe => {
                WIRE.lerp(clay, (self.pixels_from_edge(index) * 1.2).clamp(0.0, 1.0))
            }
            DebugView::Depth => Vec3::splat(self.nearness(index)),
            DebugView::Normals => fragment.normal * 0.5 + 0.5,
            DebugView::Uvs => fragment.uv.fract_gl().extend(0.0),
            DebugView::MipLevel if self.variant.surface.texture.is_some() => {
                heat(1.0 + self.sampler.last_mip_level(index))
            }
            DebugView::Ids => color_of_number(self.instance_number(index)),
            DebugView::MipLevel | DebugView::Overdraw | DebugView::Shaded | DebugView::Bounce => {
                clay
            }
        }
    }

    /// A weight is zero along an edge, so its value over its slope is the distance from there.
    fn pixels_from_edge(&self, index: usize) -> f32 {
        let plane = self.reader.weight_plane(index);
        let slopes = (plane.right * plane.right + plane.down * plane.down)
            .truncate()
            .map(f32::sqrt);
        (self.reader.weights_over_w(index) / slopes).min_element()
    }

    /// From 1 at the front plane to 0 at the back: in a perspective, by the distance's logarithm.
    fn nearness(&self, index: usize) -> f32 {
        let depth = self.reader.varyings.depth[index / LANES].0[index % LANES];
        let unprojector = self.reader.inputs.unprojector;
        if !unprojector.is_perspective() {
            return depth;
        }
        let range = unprojector.far / unprojector.near;
        (depth * (range - 1.0) + 1.0).ln() / range.ln()
    }

    fn instance_number(&self, index: usize) -> u32 {
        let inputs = self.reader.inputs;
        let triangle = inputs
            .tile
            .triangles
            .get(TriangleId(self.reader.batch.triangle.get(index)));
        inputs.context.stage.instance(triangle.instance()).number
    }
}

/// Colours each pixel by how many of the fragments cover its first sample.
pub(crate) fn show_overdraw(fragments: &FragmentLists, colors: &mut ColorBuffer) {
    let mut counts = [[0u16; LANES]; BLOCKS];
    for list in fragments.lists() {
        for fragments in &list.blocks {
            for lane in set_bits(fragments.samples[0]) {
                let count = &mut counts[fragments.block()][lane];
                *count = count.saturating_add(1);
            }
        }
    }
    for block in 0..BLOCKS {
        let mut rows = ColorBlock::default();
        for lane in 0..LANES {
            let color = heat(f32::from(counts[block][lane])).extend(1.0);
            for c in 0..4 {
                rows[c].0[lane] = color[c];
            }
        }
        colors.set_block(block, rows);
    }
}

/// Black at 0, then blue, cyan, green, yellow, orange, red, magenta, and white from 8 on.
fn heat(value: f32) -> Vec3 {
    const STOPS: [Vec3; 9] = [
        Vec3::ZERO,
        vec3(0.1, 0.2, 0.8),
        vec3(0.1, 0.7, 0.8),
        vec3(0.2, 0.75, 0.2),
        vec3(0.9, 0.9, 0.1),
        vec3(1.0, 0.55, 0.1),
        vec3(0.9, 0.1, 0.1),
        vec3(0.9, 0.2, 0.9),
        Vec3::ONE,
    ];
    let below = (value as usize).min(STOPS.len() - 2);
    STOPS[below].lerp(STOPS[below + 1], (value - below as f32).clamp(0.0, 1.0))
}

/// Steps round the colour wheel by the golden ratio, which keeps neighbouring numbers far apart.
fn color_of_number(number: u32) -> Vec3 {
    let hue = (f64::from(number) * 0.618_033_988_749_895).fract() as f32;
    // Each channel is a triangle wave of the hue, a third of a turn from the last, cut to [0, 1].
    let sixths = (vec3(0.0, 4.0, 2.0) + hue * 6.0) % 6.0;
    let pure = ((sixths - 3.0).abs() - 1.0).clamp(Vec3::ZERO, Vec3::ONE);
    let brightness = 1.0 - (number % 3) as f32 * 0.2;
    (pure * 0.7 + 0.3) * brightness
}
