//! From a view model to its matrices. docs/pipeline.md derives them with the same symbols.

use super::model::{Projection, ViewError, ViewModel, view_axes};
use glam::{DMat4, DVec3, DVec4};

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
        (
            self.model.prp.z - self.model.front,
            self.model.prp.z - self.model.back,
        )
    }

    /// The volume's corners in the world; bits 0, 1 and 2 of the index choose right, top and front.
    pub(crate) fn corners(&self) -> [DVec3; 8] {
        let world_from_clip = self.clip_from_world().inverse();
        let volume = super::Aabb {
            min: glam::Vec3::NEG_ONE,
            max: glam::vec3(1.0, 1.0, 0.0),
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

fn perspective_mapping(model: &ViewModel) -> DMat4 {
    let [umin, umax, vmin, vmax] = model.window;
    let d = model.prp.z;
    let (near, far) = (d - model.front, d - model.back);
    let sides_at_45_degrees = DMat4::from_scale(DVec3::new(
        2.0 * d / (umax - umin),
        2.0 * d / (vmax - vmin),
        1.0,
    ));
    // The textbook also divides everything by `far`. Leaving that out keeps w a true distance.
    let box_from_pyramid = DMat4::from_cols(
        DVec4::X,
        DVec4::Y,
        DVec4::new(0.0, 0.0, far / (far - near), -1.0),
        DVec4::new(0.0, 0.0, near * far / (far - near), 0.0),
    );
    box_from_pyramid * sides_at_45_degrees * shear(model) * DMat4::from_translation(-model.prp)
}
