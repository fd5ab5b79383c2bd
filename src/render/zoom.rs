//! The dolly zoom, which shows a perspective turning into a parallel projection.

use crate::view::Lens;
use bevy_ecs::prelude::*;
use glam::Affine3A;

/// Lengthens the active camera's lens while backing it away, so that what is at the focus keeps its size.
#[derive(Resource, Clone, Copy, Default)]
pub(crate) struct DollyZoom {
    /// Each multiplies the focal length by √2.
    pub steps: i32,
    /// A distance along the view axis.
    pub focus: f32,
}

impl DollyZoom {
    /// What the focal length is multiplied by.
    pub fn factor(self) -> f32 {
        (self.steps as f32 / 2.0).exp2()
    }

    /// A thing's size in the picture is focal length / distance, so both grow by the same factor.
    pub(super) fn apply(self, lens: &mut Lens, world_from_camera: &mut Affine3A) {
        if self.steps == 0 {
            return;
        }
        let Lens::Perspective { fov, near, far } = lens else {
            return;
        };
        *fov = Lens::fov_of_focal_length(Lens::focal_length_of_fov(*fov) * self.factor());
        let retreat = self.focus * (self.factor() - 1.0);
        world_from_camera.translation += world_from_camera.z_axis.normalize_or_zero() * retreat;
        // The clipping planes stay where they were, so that walls behind the viewer do not come between.
        *near += retreat.max(0.0);
        *far += retreat.max(0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view::Subject;
    use glam::dvec3;

    #[test]
    fn what_is_at_the_focus_keeps_its_size_and_what_is_behind_it_grows() {
        let height_in_picture = |steps: i32, distance: f64| {
            let mut lens = Lens::default();
            let mut pose = Affine3A::IDENTITY;
            DollyZoom { steps, focus: 5.0 }.apply(&mut lens, &mut pose);
            let view = lens.view(&pose, 1.0, &Subject::default()).unwrap();
            view.clip_from_world()
                .project_point3(dvec3(0.0, 1.0, -distance))
                .y
        };
        assert!((height_in_picture(4, 5.0) - height_in_picture(0, 5.0)).abs() < 1e-5);
        assert!(height_in_picture(4, 20.0) > 2.0 * height_in_picture(0, 20.0));
    }
}
