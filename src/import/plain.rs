//! The look of meshes that come without a material: scans, prints and point clouds.

use super::model::Part;
use crate::asset::{Encoding, Geometry, Shading, Surface, color};
use glam::{Vec3, Vec4};
use rayon::prelude::*;
use std::sync::Arc;

/// A cloud is taken to cover a square of this many pixels a side, and its points are made wide
/// enough to fill that, within [`POINT_WIDTHS`].
const CLOUD_SIDE: f32 = 300.0;
const POINT_WIDTHS: (f32, f32) = (2.0, 6.0);

/// Matt light grey. Files disagree on winding, so both sides are drawn.
pub(super) fn plain_surface() -> Surface {
    Surface {
        shading: Shading::Diffuse,
        color: Vec3::splat(0.8),
        specular: Vec3::ZERO,
        double_sided: true,
        ..Surface::default()
    }
}

/// Vertex colours are the whole of such a mesh's look, so they are not dimmed.
pub(super) fn surface_without_material(geometry: &Geometry) -> Surface {
    let colors = &geometry.data().colors;
    let mut surface = plain_surface();
    if !colors.is_empty() {
        surface.color = Vec3::ONE;
        surface.blend = colors.iter().any(|color| color.w < 1.0);
    }
    surface
}

/// Makes a surface fit for a model that is nothing but points.
pub(super) fn as_point_cloud(mut surface: Surface, geometry: &Geometry) -> Surface {
    let data = geometry.data();
    let spacing = CLOUD_SIDE / (data.positions.len() as f32).sqrt();
    surface.line_width = spacing.round().clamp(POINT_WIDTHS.0, POINT_WIDTHS.1);
    // A scanner's colours have the light in them already.
    if !data.colors.is_empty() {
        surface.shading = Shading::Unlit;
    }
    surface
}

pub(super) fn part(geometry: Geometry, surface: impl Into<Arc<Surface>>) -> Part {
    Part {
        geometry: Arc::new(geometry),
        surface: surface.into(),
        rig: None,
    }
}

/// A colour whose channels run from 0 to 1, as the renderer wants it.
pub(super) fn decode_color(written: Vec4, encoding: Encoding) -> Vec4 {
    match encoding {
        Encoding::Srgb => written.truncate().map(color::decode).extend(written.w),
        Encoding::Linear => written,
    }
}

/// Decodes all of a file's colours. Their red, green and blue run up to `white`; or, if the file
/// does not say, to 1, 255 or 65,535, whichever they look like.
pub(super) fn decode_colors(
    colors: &mut [Option<[f32; 4]>],
    white: Option<f32>,
    encoding: Encoding,
) {
    let white = white.unwrap_or_else(|| guess_white(colors));
    let decode = |color: &mut [f32; 4]| {
        let shares = Vec4::from_array(*color) / Vec4::new(white, white, white, 1.0);
        *color = decode_color(shares, encoding).to_array();
    };
    colors
        .par_iter_mut()
        .with_min_len(1 << 16)
        .for_each(|color| color.iter_mut().for_each(decode));
}

fn guess_white(colors: &[Option<[f32; 4]>]) -> f32 {
    let channels = colors.iter().flatten().flat_map(|color| &color[..3]);
    let greatest = channels
        .copied()
        .filter(|value| value.is_finite())
        .fold(0.0, f32::max);
    // A bright colour may pass 1 a little, but is then seldom a whole number.
    if greatest > 1024.0 {
        65_535.0
    } else if greatest > 8.0 || (greatest > 1.5 && greatest.fract() == 0.0) {
        255.0
    } else {
        1.0
    }
}
