//! From a view model to its matrices, by the normalising transformations of Foley, van Dam, Feiner
//! and Hughes, chapter 6. docs/pipeline.md derives them with the same symbols.

use super::Aabb;
use super::model::{Projection, ViewError, ViewModel, view_axes};
use glam::{DMat4, DVec3, DVec4, Vec3};

/// A checked [`ViewModel`] with its matrices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    model: ViewModel,
    view_from_world: DMat4,
    clip_from_view: DMat4,
}

impl View {
    /// Builds the matrices, or says why the model is degenerate.
    pub fn new(model: ViewModel) -> Result<Self, ViewError> {
        model.check()?;
        let rotation = DMat4::from_mat3(view_axes(model.vpn, model.vup).transpose());
        let clip_from_view = match model.projection {
            Projection::Perspective => perspective_mapping(&model),
            Projection::Parallel => parallel_mapping(&model),
        };
        Ok(Self {
            model,
            view_from_world: rotation * DMat4::from_translation(-model.vrp),
            clip_from_view,
        })
    }

    /// The parameters that this view was built from.
    pub fn model(&self) -> &ViewModel {
        &self.model
    }

    /// The orientation matrix: from the world to (u, v, n).
    pub fn view_from_world(&self) -> DMat4 {
        self.view_from_world
    }

    /// The mapping matrix. After division by w the volume is [−1, 1] × [−1, 1] × [−1, 0], front at 0.
    /// In a perspective, w is the distance from the eye along the view axis; otherwise it is 1.
    pub fn clip_from_view(&self) -> DMat4 {
        self.clip_from_view
    }

    /// Both matrices in one.
    pub fn clip_from_world(&self) -> DMat4 {
        self.clip_from_view * self.view_from_world
    }

    /// The PRP, in the world.
    pub fn eye(&self) -> DVec3 {
        self.model.vrp + view_axes(self.model.vpn, self.model.vup) * self.model.prp
    }

    /// The unit direction of the view axis, away from the viewer.
    pub fn forward(&self) -> DVec3 {
        -self.model.vpn.normalize()
    }

    pub(crate) fn is_perspective(&self) -> bool {
        self.model.projection == Projection::Perspective
    }

    /// The distances of the front and back planes from the eye, along the view axis.
    pub(crate) fn near_and_far(&self) -> (f64, f64) {
        let near = self.model.prp.z - self.model.front;
        let far = self.model.prp.z - self.model.back;
        (near, far)
    }

    /// The volume's corners in the world; bits 0, 1 and 2 of the index choose right, top and front.
    pub(crate) fn corners(&self) -> [DVec3; 8] {
        let world_from_clip = self.clip_from_world().inverse();
        let volume = Aabb {
            min: Vec3::NEG_ONE,
            max: Vec3::new(1.0, 1.0, 0.0),
        };
        volume
            .corners()
            .map(|corner| world_from_clip.project_point3(corner.as_dvec3()))
    }
}

/// Shears the direction of projection, DOP = CW − PRP, onto the n axis.
fn shear(model: &ViewModel) -> DMat4 {
    let dop = model.window_center() - model.prp;
    DMat4 {
        z_axis: DVec4::new(-dop.x / dop.z, -dop.y / dop.z, 1.0, 0.0),
        ..DMat4::IDENTITY
    }
}

/// Shears the volume into a box, moves the middle of its front face to the origin, and scales it.
fn parallel_mapping(model: &ViewModel) -> DMat4 {
    let [umin, umax, vmin, vmax] = model.window;
    let scale = DVec3::new(
        2.0 / (umax - umin),
        2.0 / (vmax - vmin),
        1.0 / (model.front - model.back),
    );
    let front_center = model.window_center().with_z(model.front);
    DMat4::from_scale(scale) * DMat4::from_translation(-front_center) * shear(model)
}

/// Moves the eye to the origin, makes the volume a symmetric pyramid, and opens that into a box.
fn perspective_mapping(model: &ViewModel) -> DMat4 {
    let [umin, umax, vmin, vmax] = model.window;
    // The distances from the eye to the view plane and to the two clipping planes.
    let d = model.prp.z;
    let near = d - model.front;
    let far = d - model.back;

    let eye_from_view = DMat4::from_translation(-model.prp);
    // After this the pyramid's sides are at 45°: x = ±z and y = ±z.
    let pyramid_from_sheared = DMat4::from_scale(DVec3::new(
        2.0 * d / (umax - umin),
        2.0 * d / (vmax - vmin),
        1.0,
    ));
    // w = −z, and after the division z = −near has gone to 0 and z = −far to −1.
    // The textbook also divides everything by `far`. Leaving that out keeps w a true distance.
    let clip_from_pyramid = DMat4::from_cols(
        DVec4::X,
        DVec4::Y,
        DVec4::new(0.0, 0.0, far / (far - near), -1.0),
        DVec4::new(0.0, 0.0, near * far / (far - near), 0.0),
    );
    clip_from_pyramid * pyramid_from_sheared * shear(model) * eye_from_view
}
