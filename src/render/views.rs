//! From cameras to the shots that are drawn.

use super::{Framebuffer, FrozenCulling, Staged};
use crate::raster::Shot;
use crate::view::{Lens, Preset, Subject, ViewError, Viewport};
use crate::world::{Cameras, ChosenCamera};
use bevy_ecs::prelude::*;
use glam::{Affine3A, UVec2};

#[derive(Resource, Default)]
pub(crate) struct Shots {
    /// The active camera's comes first.
    pub list: Vec<Shot>,
    /// Why a camera was left out.
    pub error: Option<ViewError>,
}

/// Lengthens the active camera's lens while backing it away, so that what is at the focus keeps its size.
/// As the lens grows, the picture tends to a parallel projection.
#[derive(Resource, Clone, Copy, Default)]
pub(crate) struct DollyZoom {
    pub steps: i32,
    /// A distance along the view axis.
    pub focus: f32,
}

impl DollyZoom {
    pub fn factor(self) -> f32 {
        (self.steps as f32 / 2.0).exp2()
    }

    fn apply(self, lens: Lens, pose: Affine3A) -> (Lens, Affine3A) {
        let (Lens::Perspective { fov, near, far }, true) = (lens, self.steps != 0) else {
            return (lens, pose);
        };
        let (fov, back) = (
            Lens::fov_of_focal_length(Lens::focal_length_of_fov(fov) * self.factor()),
            self.focus * (self.factor() - 1.0),
        );
        // The clipping planes stay where they were, so that walls behind the viewer do not come between.
        let lens = Lens::Perspective {
            fov,
            near: near + back.max(0.0),
            far: far + back.max(0.0),
        };
        (
            lens,
            Affine3A {
                translation: pose.translation + pose.z_axis.normalize_or_zero() * back,
                ..pose
            },
        )
    }
}

impl Shots {
    fn add(
        &mut self,
        lens: Lens,
        pose: &Affine3A,
        viewport: Viewport,
        picture: UVec2,
        subject: &Subject,
    ) {
        let size = viewport.pixels(picture).1.max(UVec2::ONE).as_vec2();
        match lens {
            Lens::Preset(sheet) if sheet.preset == Preset::Monge => {
                // In a picture of odd size the quarters would differ by a pixel, and so in scale.
                let even = (size / 2.0).floor().max(glam::Vec2::ONE) * 2.0;
                let whole = Viewport {
                    width: even.x / picture.x as f32,
                    height: even.y / picture.y as f32,
                    ..viewport
                };
                for (quarter, lens) in sheet.sheet(even.x / even.y, subject) {
                    self.add(
                        Lens::Preset(lens),
                        pose,
                        whole.part(quarter),
                        picture,
                        subject,
                    );
                }
            }
            _ => match lens.view(pose, size.x / size.y, subject) {
                Ok(view) => self.list.push(Shot {
                    viewport,
                    ..Shot::new(view)
                }),
                Err(error) => self.error = Some(error),
            },
        }
    }
}

pub(super) fn build_views(
    cameras: Cameras,
    (frozen, zoom): (Res<FrozenCulling>, Res<DollyZoom>),
    frame: Res<Framebuffer>,
    mut staged: ResMut<Staged>,
    mut shots: ResMut<Shots>,
) {
    staged.stage.settle();
    let subject = Subject {
        framed: staged.stage.first_bounds(),
        whole: staged.stage.bounds(),
    };
    shots.list.clear();
    shots.error = None;
    let Some((active, camera, pose)) = cameras.active() else {
        return;
    };
    let (lens, pose) = zoom.apply(camera.lens, pose.affine());
    match *cameras.chosen {
        ChosenCamera::Lens(lens) => shots.add(
            cameras.aimed(lens),
            &pose,
            Viewport::FULL,
            frame.size(),
            &subject,
        ),
        ChosenCamera::Entity(_) => shots.add(lens, &pose, Viewport::FULL, frame.size(), &subject),
        ChosenCamera::First => {
            shots.add(
                lens,
                &pose,
                camera.viewport.unwrap_or(Viewport::FULL),
                frame.size(),
                &subject,
            );
            for (_, camera, pose) in cameras
                .with_viewports()
                .filter(|(entity, ..)| *entity != active)
            {
                shots.add(
                    camera.lens,
                    &pose.affine(),
                    camera.viewport.unwrap_or(Viewport::FULL),
                    frame.size(),
                    &subject,
                );
            }
        }
    }
    shots
        .list
        .iter_mut()
        .for_each(|shot| shot.culling = frozen.0);
}
