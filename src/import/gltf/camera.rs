//! Cameras.

use super::document::Document;
use super::json::{Json, Result};
use crate::asset::animation::Setter;
use crate::view::Lens;

/// Stands in for an infinite far plane. With reversed depth, one this distant costs no precision.
const FAR_OVER_NEAR: f32 = 1e12;

/// However close the near plane is, the far one may be this distant.
const LEAST_INFINITY: f32 = 1e6;

const USUAL_NEAR: f32 = 0.01;

/// A parallel view's depths are evenly spaced, so in a box that is this many times as deep as it is
/// high, they tell nothing apart. Such a `zfar` means "all of it", and gives way to a usable one.
const ABSURD_DEPTH: f32 = 1e7;
const USABLE_DEPTH: f32 = 1e4;

pub(super) struct Camera {
    pub lens: Lens,
    /// The width over the height of what it sees, if the file says.
    pub aspect: Option<f32>,
}

pub(super) fn read_camera(document: &Document<'_>, camera: &Json) -> Result<Camera> {
    let is_orthographic = camera.or("type", "")? == "orthographic";
    if (is_orthographic || camera.peek("perspective").is_none())
        && let Some(orthographic) = camera.get("orthographic")
    {
        return read_orthographic(orthographic);
    }
    match camera.get("perspective") {
        Some(perspective) => read_perspective(document, perspective),
        None => Err(camera.fault("it has neither `perspective` nor `orthographic`")),
    }
}

fn read_perspective(document: &Document<'_>, perspective: &Json) -> Result<Camera> {
    let mut near: f32 = perspective.required("znear")?;
    if near <= 0.0 {
        let message = format!("`znear` must be above 0; {USUAL_NEAR} is used");
        document.warn(perspective, message);
        near = USUAL_NEAR;
    }
    let infinity = (near * FAR_OVER_NEAR).max(LEAST_INFINITY);
    let mut far = perspective.or("zfar", infinity)?.min(infinity);
    if far <= near {
        document.warn(perspective, "`zfar` is not beyond `znear`, and is ignored");
        far = infinity;
    }
    let fov = perspective.required::<f32>("yfov")?.to_degrees();
    Ok(Camera {
        lens: Lens::Perspective { fov, near, far },
        aspect: perspective.optional("aspectRatio")?.and_then(usable_aspect),
    })
}

fn read_orthographic(orthographic: &Json) -> Result<Camera> {
    let width = 2.0 * orthographic.required::<f32>("xmag")?.abs();
    let height = 2.0 * orthographic.required::<f32>("ymag")?.abs();
    let near: f32 = orthographic.required("znear")?;
    let mut far = orthographic.or("zfar", f32::INFINITY)?;
    if far - near > height * ABSURD_DEPTH {
        far = near + height * USABLE_DEPTH;
    }
    Ok(Camera {
        lens: Lens::Orthographic { height, near, far },
        aspect: usable_aspect(width / height),
    })
}

/// Some exporters write 0 for "the picture's own".
fn usable_aspect(aspect: f32) -> Option<f32> {
    (1e-3..1e3).contains(&aspect).then_some(aspect)
}

/// For an animation of the number at a path within a camera. The picture's own shape sets the width.
pub(super) fn setter_of(path: &str) -> Option<Setter<Lens>> {
    Some(match path {
        "perspective/yfov" => |lens, n| {
            if let Lens::Perspective { fov, .. } = lens {
                *fov = n[0].to_degrees();
            }
        },
        "orthographic/ymag" => |lens, n| {
            if let Lens::Orthographic { height, .. } = lens {
                *height = 2.0 * n[0].abs();
            }
        },
        "perspective/znear" | "orthographic/znear" => |lens, n| {
            if let Lens::Perspective { near, .. } | Lens::Orthographic { near, .. } = lens {
                *near = n[0];
            }
        },
        "perspective/zfar" | "orthographic/zfar" => |lens, n| {
            if let Lens::Perspective { far, .. } | Lens::Orthographic { far, .. } = lens {
                *far = n[0];
            }
        },
        _ => return None,
    })
}
