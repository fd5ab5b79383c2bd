//! The soft shadow under a model.
//!
//! Small depth pictures give the height of the model's underside over each point of the floor. Under
//! an even sky, a thing's shadow is blurred by about its height. So the model is cut into layers, each
//! is blurred by its own amount, and the sum is the shadow.

use super::outline::Outline;
use crate::raster::{DebugView, Frame, Renderer, Settings, Shot, Stage};
use crate::render::resources::Pipeline;
use crate::render::staged::Staged;
use crate::simd::Table;
use crate::stage::{FloorShadow, Revision};
use crate::view::{Aabb, Lens, Subject};
use bevy_ecs::prelude::*;
use glam::{Affine3A, Mat3, UVec2, Vec3};
use std::sync::Arc;

const SIDE: usize = 128;

/// The floor is this many times as wide as the model, which leaves room for the widest blur.
const FLOOR_OVER_MODEL: f32 = 2.0;

/// What is lower than `height` texels is blurred by `radius` texels, and takes this share of the light.
struct Layer {
    height: f32,
    radius: usize,
    darkness: f32,
}

const LAYERS: [Layer; 4] = [
    Layer {
        height: 2.5,
        radius: 1,
        darkness: 0.2,
    },
    Layer {
        height: 8.0,
        radius: 2,
        darkness: 0.2,
    },
    Layer {
        height: 24.0,
        radius: 5,
        darkness: 0.22,
    },
    Layer {
        height: 90.0,
        radius: 10,
        darkness: 0.2,
    },
];

/// Three box blurs in a row are nearly a Gaussian one.
const BLURS: usize = 3;

pub(in crate::render) fn cast_floor_shadow(
    outlines: Query<&Outline>,
    mut staged: ResMut<Staged>,
    mut pipeline: ResMut<Pipeline>,
    mut revision: Local<Revision>,
) {
    let stage = &mut staged.stage;
    let is_up_to_date = stage.floor_shadow.is_some() && *revision == stage.revision();
    if let Some(outline) = outlines.iter().find(|outline| !outline.points.is_empty())
        && !is_up_to_date
    {
        stage.floor_shadow = shadow_under(outline.bounds, stage, &mut pipeline).map(Arc::new);
        *revision = stage.revision();
    }
}

fn shadow_under(bounds: Aabb, stage: &mut Stage, renderer: &mut Renderer) -> Option<FloorShadow> {
    let size = bounds.half_size() * 2.0;
    let side = size.x.max(size.z).max(size.y / 3.0) * FLOOR_OVER_MODEL;
    let middle = bounds.center().with_y(bounds.min.y);
    let heights = underside_heights(middle, side, stage, renderer)?;

    let mut light = vec![1.0; SIDE * SIDE];
    for layer in &LAYERS {
        // A layer fades out towards its top, so that a thing's shadow changes smoothly as it rises.
        let cover_at = |height: &f32| (1.0 - height / layer.height).clamp(0.0, 1.0);
        let mut cover: Vec<f32> = heights.iter().map(cover_at).collect();
        for _ in 0..2 * BLURS {
            cover = blurred_and_transposed(&cover, layer.radius);
        }
        for (light, cover) in light.iter_mut().zip(cover) {
            *light -= cover * layer.darkness;
        }
    }
    // The table's entries lie on its edges, and the texels' centres half a texel within.
    let side = side * (SIDE - 1) as f32 / SIDE as f32;
    Some(FloorShadow {
        corner: middle - Vec3::new(side, 0.0, side) / 2.0,
        side,
        light: Table::new(SIDE, |x, z| [light[z * SIDE + x], 0.0]),
    })
}

/// In texels, row by row of z. A surface that has only an upper side is found from above.
fn underside_heights(
    middle: Vec3,
    side: f32,
    stage: &mut Stage,
    renderer: &mut Renderer,
) -> Option<Vec<f32>> {
    let mut frame = Frame::new(UVec2::splat(SIDE as u32)).ok()?;
    frame.keep_depth_and_ids();
    let settings = Settings {
        view: DebugView::Depth,
        ..Settings::default()
    };
    let lens = Lens::Orthographic {
        height: side,
        near: 0.0,
        far: 3.0 * side,
    };
    let mut heights = vec![f32::INFINITY; SIDE * SIDE];
    for upwards in [1.0, -1.0] {
        let eye_height = side * (0.5 - upwards);
        let world_from_camera = Affine3A::from_mat3_translation(
            Mat3::from_cols(Vec3::X, Vec3::Z * upwards, Vec3::NEG_Y * upwards),
            middle + Vec3::Y * eye_height,
        );
        let view = lens
            .view(&world_from_camera, 1.0, &Subject::default())
            .ok()?;
        renderer.render(stage, &settings, &[Shot::new(view)], &mut frame);

        for (row, depths) in frame.depth().chunks(SIDE).enumerate() {
            let z = if upwards > 0.0 { SIDE - 1 - row } else { row };
            for (lowest, depth) in heights[z * SIDE..].iter_mut().zip(depths) {
                if depth.is_finite() {
                    *lowest = lowest.min((eye_height + depth * upwards) / side * SIDE as f32);
                }
            }
        }
    }
    Some(heights)
}

/// A box blur along the rows, by a running sum. Done twice, it has blurred both ways.
fn blurred_and_transposed(values: &[f32], radius: usize) -> Vec<f32> {
    let mut blurred = vec![0.0; SIDE * SIDE];
    for (y, row) in values.chunks(SIDE).enumerate() {
        let mut sum: f32 = row[..radius].iter().sum();
        for x in 0..SIDE {
            sum += row.get(x + radius).unwrap_or(&0.0);
            blurred[x * SIDE + y] = sum / (2 * radius + 1) as f32;
            if x >= radius {
                sum -= row[x - radius];
            }
        }
    }
    blurred
}
