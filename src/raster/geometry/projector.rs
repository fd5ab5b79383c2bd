//! A view as the pipeline uses it: single precision, in pixels, and measured from the eye.
//!
//! Device coordinates (X, Y, Z, W) are homogeneous. X/W and Y/W count pixels right and down from the
//! viewport's centre. Z/W is the depth: 1 on the front plane and 0 on the back, because floats are densest
//! near 0, where a perspective needs them most.

use super::Rect;
use crate::raster::Geometry;
use crate::raster::mesh::PrimitiveKind;
use crate::raster::stage::Stage;
use crate::view::View;
use glam::{Affine3A, DMat4, DVec3, DVec4, IVec2, Mat4, Vec3, Vec4};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Projector {
    pub size: IVec2,
    /// Local space is the world moved so that this point is zero. That keeps far-flung scenes precise.
    pub origin: Vec3,
    pub device_from_local: Mat4,
    /// The depths of the back and the front plane.
    pub depth_range: [f32; 2],
    /// The planes that cull, in local space, positive inside. They are another view's while culling is frozen.
    pub frustum: [Vec4; 6],
    /// The eye that culls back faces, in local space; with w = 0, a direction. `None` keeps every face.
    pub eye: Option<Vec4>,
    /// How many pixels a drawing can spill past its bounds, through snapping and the width of lines.
    pub padding: f32,
}

impl Projector {
    pub fn new(view: &View, culling: &View, size: IVec2, stage: &Stage) -> Self {
        let origin = view.eye().as_vec3();
        let mut projector =
            Self::from_matrix(device_from_world(view, size), origin, size, [0.0, 1.0]);
        projector.padding += stage.paints.widest_half_line;
        projector.cull_with(device_from_world(culling, size));
        let model = culling.model();
        projector.eye = Some(match culling.is_perspective() {
            true => (culling.eye() - origin.as_dvec3()).extend(1.0).as_vec4(),
            false => {
                let window_center = DVec3::new(
                    model.window[0] + model.window[1],
                    model.window[2] + model.window[3],
                    0.0,
                ) / 2.0;
                culling
                    .view_from_world()
                    .inverse()
                    .transform_vector3(model.prp - window_center)
                    .extend(0.0)
                    .as_vec4()
            }
        });
        projector
    }

    /// A projector that draws both sides of every face.
    pub fn from_matrix(
        device_from_world: DMat4,
        origin: Vec3,
        size: IVec2,
        depth_range: [f32; 2],
    ) -> Self {
        let device_from_local =
            (device_from_world * DMat4::from_translation(origin.as_dvec3())).as_mat4();
        let mut projector = Self {
            size,
            origin,
            device_from_local,
            depth_range,
            padding: 0.02,
            ..Self::default()
        };
        projector.cull_with(device_from_world);
        projector
    }

    pub fn viewport(&self) -> Rect {
        Rect::of_size(self.size)
    }

    fn cull_with(&mut self, device_from_world: DMat4) {
        let rows =
            (device_from_world * DMat4::from_translation(self.origin.as_dvec3())).transpose();
        let (x, y, z, w) = (rows.x_axis, rows.y_axis, rows.z_axis, rows.w_axis);
        let half = self.size.as_dvec2() / 2.0 + f64::from(self.padding);
        let [back, front] = self.depth_range.map(f64::from);
        let planes = [
            w * half.x + x,
            w * half.x - x,
            w * half.y + y,
            w * half.y - y,
            z - w * back,
            w * front - z,
        ];
        self.frustum = planes.map(|plane| plane.as_vec4());
    }
}

/// The box-to-box map from the canonical volume to a viewport, after the view's own matrices.
pub(crate) fn device_from_world(view: &View, size: IVec2) -> DMat4 {
    let half = size.as_dvec2() / 2.0;
    let device_from_clip = DMat4::from_cols(
        DVec4::X * half.x,
        DVec4::Y * -half.y,
        DVec4::Z,
        DVec4::Z + DVec4::W,
    );
    device_from_clip * view.clip_from_world()
}

/// An instance as one projector sees it.
pub(crate) struct Placed<'a> {
    pub instance: u32,
    pub geometry: &'a Geometry,
    pub local_from_model: Affine3A,
    pub device_from_model: Mat4,
    mirrored: bool,
    pub culls_back_faces: bool,
    pub half_line_width: f32,
}

impl<'a> Placed<'a> {
    /// The sign of a front face's area on the screen, where y runs down.
    #[inline(always)]
    pub fn front_winding(&self) -> f32 {
        if self.mirrored { 1.0 } else { -1.0 }
    }

    #[inline(always)]
    pub fn new(stage: &'a Stage, projector: &Projector, index: u32) -> Self {
        let instance = stage.instance(index);
        let paint = stage.paints.get(instance.paint);
        let mut local_from_model = instance.world_from_model;
        local_from_model.translation -= glam::Vec3A::from(projector.origin);
        Self {
            instance: index,
            geometry: &instance.geometry,
            local_from_model,
            device_from_model: projector.device_from_local * local_from_model,
            mirrored: instance.is_mirrored(),
            culls_back_faces: projector.eye.is_some()
                && !paint.surface.double_sided
                && paint.kind == PrimitiveKind::Triangle,
            half_line_width: paint.surface.half_line_width(),
        }
    }
}
