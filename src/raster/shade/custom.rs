//! Running users' own surface shaders, which take fragments as plain structs.

use super::points::SurfacePoints;
use super::reader::FragmentReader;
use crate::asset::{Fragment, SurfaceShader};
use crate::simd::prelude::*;

/// Lets `shader` change the points and the light that they emit. `fragments` is working memory.
pub(super) fn run_custom_shader(
    shader: &dyn SurfaceShader,
    reader: FragmentReader<'_>,
    fragments: &mut Vec<Fragment>,
    points: &mut SurfacePoints,
    emitted: &mut PerRow<Row3>,
) {
    fragments.clear();
    fragments.reserve(BATCH_ROWS * LANES);
    for index in 0..reader.batch.len() {
        fragments.push(reader.fragment(index, points, emitted));
    }

    shader.shade(fragments);

    for (index, fragment) in fragments.iter().enumerate() {
        let row = index / LANES;
        let lane = index % LANES;
        Row::set_vec3(
            &mut points.normal[row],
            lane,
            fragment.normal.normalize_or_zero(),
        );
        Row::set_vec3(&mut points.base_color[row], lane, fragment.color);
        Row::set_vec3(&mut emitted[row], lane, fragment.emissive);
        points.alpha[row].0[lane] = fragment.alpha.clamp(0.0, 1.0);
        points.metallic[row].0[lane] = fragment.metallic.clamp(0.0, 1.0);
        points.roughness[row].0[lane] = fragment.roughness.clamp(0.0, 1.0);
    }
}
