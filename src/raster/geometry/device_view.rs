//! A view as the pipeline uses it: in single precision, in pixels, and measured from the eye.
//!
//! *Local* space is the world, moved so that the eye is at zero. That keeps far-flung scenes
//! precise.
//!
//! *Device* coordinates (X, Y, Z, W) are clip space with the viewport's scale already in it. X/W and
//! Y/W count pixels right and down from the viewport's centre. Z/W is the depth, reversed: 1 on the
//! front plane and 0 on the back, because floats are densest near 0, where a perspective needs them
//! most. Throughout the pipeline, *depth* means that; only frames and reports give it in metres.

use crate::asset::{Geometry, PrimitiveKind};
use crate::raster::rect::Rect;
use crate::simd::Frustum;
use crate::stage::{InstanceId, Stage};
use crate::view::View;
use glam::{Affine3A, DMat4, DVec3, DVec4, IVec2, Mat4, Vec3, Vec3A, Vec4};

/// How many pixels snapping and rounding can move a vertex, with room to spare.
const SNAP_PADDING: f32 = 0.02;

/// The simplifier's error is an estimate, and some vertices are off by more. With this, they stay within a pixel.
pub(crate) const LOD_ERROR: f32 = 0.6;

/// The depths between which things are drawn.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DepthRange {
    pub back: f32,
    pub front: f32,
}

impl DepthRange {
    pub const UNIT: Self = Self {
        back: 0.0,
        front: 1.0,
    };
    pub const UNBOUNDED: Self = Self {
        back: -1e30,
        front: 1e30,
    };
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DeviceView {
    /// The viewport's, in pixels.
    pub size: IVec2,
    /// Where local space has its zero, in the world.
    pub origin: Vec3,
    pub device_from_local: Mat4,
    pub depth_range: DepthRange,
    /// The planes that cull, in local space. They are another view's while culling is frozen.
    pub frustum: Frustum,
    /// The eye that culls back faces, in local space; with w = 0, a direction. `None` keeps every
    /// face.
    pub eye: Option<Vec4>,
    /// How many pixels a drawing can spill past its bounds, through snapping and the width of lines.
    pub padding: f32,
    /// How many pixels a simplified mesh may be off by.
    pub lod_error: f32,
}

impl DeviceView {
    /// Draws through `view`, and culls by `culling`.
    pub fn new(view: &View, culling: &View, size: IVec2, stage: &Stage) -> Self {
        let origin = view.eye().as_vec3();
        let mut device = Self::from_matrix(
            device_from_world(view, size),
            origin,
            size,
            DepthRange::UNIT,
        );
        device.padding += stage.materials.widest_half_line;
        device.frustum = device.frustum_of(device_from_world(culling, size));
        device.eye = Some(homogeneous_eye(culling, origin));
        device
    }

    /// A view that draws both sides of every face.
    pub fn from_matrix(
        device_from_world: DMat4,
        origin: Vec3,
        size: IVec2,
        depth_range: DepthRange,
    ) -> Self {
        let world_from_local = DMat4::from_translation(origin.as_dvec3());
        let mut device = Self {
            size,
            origin,
            device_from_local: (device_from_world * world_from_local).as_mat4(),
            depth_range,
            frustum: Frustum::default(),
            eye: None,
            padding: SNAP_PADDING,
            lod_error: LOD_ERROR,
        };
        device.frustum = device.frustum_of(device_from_world);
        device
    }

    pub fn viewport(&self) -> Rect {
        Rect::of_size(self.size)
    }

    /// A bound such as X ≤ half_width × W is a plane, whose coefficients are sums of the matrix's
    /// rows (Gribb and Hartmann, 2001).
    fn frustum_of(&self, device_from_world: DMat4) -> Frustum {
        let device_from_local = device_from_world * DMat4::from_translation(self.origin.as_dvec3());
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| device_from_local.row(row));
        let half = self.size.as_dvec2() / 2.0 + f64::from(self.padding);
        let planes = [
            w * half.x + x,
            w * half.x - x,
            w * half.y + y,
            w * half.y - y,
            z - w * f64::from(self.depth_range.back),
            w * f64::from(self.depth_range.front) - z,
        ];
        planes.map(|plane| plane.as_vec4())
    }
}

/// A perspective's eye is a point. A parallel view's is infinitely far back along its projectors.
fn homogeneous_eye(view: &View, origin: Vec3) -> Vec4 {
    if view.is_perspective() {
        return (view.eye() - origin.as_dvec3()).extend(1.0).as_vec4();
    }
    let [left, right, bottom, top] = view.model().window;
    let window_center = DVec3::new(left + right, bottom + top, 0.0) / 2.0;
    let world_from_view = view.view_from_world().inverse();
    let backwards = world_from_view.transform_vector3(view.model().prp - window_center);
    backwards.extend(0.0).as_vec4()
}

/// The view's own matrices, and then the map from the canonical volume to a viewport.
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

/// An instance as one view sees it.
pub(crate) struct InstanceView<'a> {
    pub id: InstanceId,
    pub view: &'a DeviceView,
    pub geometry: &'a Geometry,
    pub local_from_model: Affine3A,
    pub device_from_model: Mat4,
    /// The sign of a front face's area on the screen.
    pub front_winding: f32,
    pub culls_back_faces: bool,
    pub half_line_width: f32,
}

impl<'a> InstanceView<'a> {
    #[inline(always)]
    pub fn new(stage: &'a Stage, view: &'a DeviceView, id: InstanceId) -> Self {
        let instance = stage.instance(id);
        let material = stage.materials.get(instance.material);
        let has_back =
            material.mesh.kind == PrimitiveKind::Triangle && !material.surface.double_sided;
        let mut local_from_model = instance.world_from_model;
        local_from_model.translation -= Vec3A::from(view.origin);
        Self {
            id,
            view,
            geometry: instance.drawn(),
            local_from_model,
            device_from_model: view.device_from_local * local_from_model,
            // Front faces wind counter-clockwise, which is negative where y runs down.
            front_winding: if instance.is_mirrored() { 1.0 } else { -1.0 },
            culls_back_faces: has_back && view.eye.is_some(),
            half_line_width: material.surface.half_line_width(),
        }
    }
}
