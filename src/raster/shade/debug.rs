//! The debug views. Their colours go to the picture as they are, without gamma or tone mapping.

use super::custom::put;
use super::{Batch, Recipe, Surroundings};
use crate::raster::DebugView;
use crate::raster::cover::Attribute;
use crate::raster::mesh::PrimitiveKind;
use crate::simd::LANES;
use glam::{Vec3, Vec4, vec3};

const WIRE: Vec3 = Vec3::splat(0.95);

/// Black at 0, then blue, cyan, green, yellow, orange, red, magenta, and white from 8 on.
pub(crate) fn heat(value: f32) -> Vec3 {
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
    let pure =
        (((vec3(0.0, 4.0, 2.0) + hue * 6.0) % 6.0 - 3.0).abs() - 1.0).clamp(Vec3::ZERO, Vec3::ONE);
    (pure * 0.7 + 0.3) * (1.0 - (number % 3) as f32 * 0.2)
}

impl Batch {
    /// The planes of the weights of a fragment's primitive, and their values there, all still divided by W.
    pub fn weights(&self, index: usize, around: &Surroundings<'_>) -> ([Vec4; 3], Vec3) {
        let (row, lane) = (index / LANES, index % LANES);
        let planes = around.planes.of(Attribute::Weights)[self.face[row].0[lane] as usize];
        (
            planes,
            (planes[0] * self.x[row].0[lane] + planes[1] * self.y[row].0[lane] + planes[2])
                .truncate(),
        )
    }

    pub(super) fn show_debug_view(&mut self, recipe: &Recipe<'_>, around: &Surroundings<'_>) {
        let optics = around.lighting.optics;
        for index in 0..self.len() {
            let (row, lane, fragment) =
                (index / LANES, index % LANES, self.fragment(index, around));
            let clay = Vec3::splat(0.18 + 0.1 * fragment.normal.dot(vec3(0.3, 0.8, 0.5)));
            let color = match around.context.settings.view {
                DebugView::Wireframe if recipe.kind != PrimitiveKind::Triangle => WIRE,
                DebugView::Wireframe => {
                    // A weight is zero along an edge, so its value over its slope is the distance from there.
                    let ([right, down, _], weights) = self.weights(index, around);
                    let pixels_from_edge = (weights
                        / (right * right + down * down).truncate().map(f32::sqrt))
                    .min_element();
                    WIRE.lerp(clay, (pixels_from_edge * 1.2).clamp(0.0, 1.0))
                }
                DebugView::Depth if optics.is_perspective() => {
                    let range = optics.far / optics.near;
                    Vec3::splat((self.depth[row].0[lane] * (range - 1.0) + 1.0).ln() / range.ln())
                }
                DebugView::Depth => Vec3::splat(self.depth[row].0[lane]),
                DebugView::Normals => fragment.normal * 0.5 + 0.5,
                DebugView::Uvs => fragment.uv.fract_gl().extend(0.0),
                DebugView::MipLevel if recipe.surface.texture.is_some() => {
                    heat(1.0 + self.sampling.level(index))
                }
                DebugView::Ids => {
                    let instance = around.faces.get(self.face[row].0[lane]).instance();
                    color_of_number(around.context.stage.instance(instance).number)
                }
                _ => clay,
            };
            put(&mut self.light, index, color);
        }
    }
}
