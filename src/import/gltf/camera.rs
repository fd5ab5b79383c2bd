//! Cameras.

use super::json::Result;
use crate::view::Lens;

/// Stands in for an infinite far plane. With reversed depth, one this distant costs no precision.
const FAR_OVER_NEAR: f32 = 1e9;

pub(super) fn read_lens(camera: &gltf_json::Camera) -> Result<Lens> {
    if let Some(perspective) = &camera.perspective {
        return Ok(Lens::Perspective {
            fov: perspective.yfov.to_degrees(),
            near: perspective.znear,
            far: perspective
                .zfar
                .unwrap_or(perspective.znear * FAR_OVER_NEAR),
        });
    }
    if let Some(orthographic) = &camera.orthographic {
        return Ok(Lens::Orthographic {
            height: 2.0 * orthographic.ymag.abs(),
            near: orthographic.znear,
            far: orthographic.zfar,
        });
    }
    Err("it has neither `perspective` nor `orthographic`".to_owned())
}
