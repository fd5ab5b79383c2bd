//! From cameras to the shots that are drawn. A shot is a view and the viewport that it fills.

use super::frustum::FrozenCulling;
use super::magnifier::Magnifier;
use super::resources::Framebuffer;
use super::staged::Staged;
use super::turntable::Turntable;
use super::zoom::DollyZoom;
use crate::raster::Shot;
use crate::view::{Lens, Preset, PresetLens, Subject, View, ViewError, Viewport};
use crate::world::{Camera, Cameras, ChosenCamera};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{Affine3A, UVec2, Vec2};

#[derive(Resource, Default)]
pub(crate) struct Shots {
    /// The active camera's comes first.
    pub list: Vec<Shot>,
    /// The size of the picture that they are for.
    pub picture: UVec2,
    /// Why a camera was left out.
    pub error: Option<ViewError>,
}

impl Shots {
    /// The active camera's view in the latest tick.
    pub fn active_view(&self) -> Option<View> {
        self.list.first().map(|shot| shot.view)
    }
}

/// What the viewer has done to the view, apart from moving its camera.
#[derive(SystemParam)]
pub(super) struct Adjustments<'w> {
    frozen: Res<'w, FrozenCulling>,
    zoom: Res<'w, DollyZoom>,
    magnifier: Res<'w, Magnifier>,
    turntable: Option<Res<'w, Turntable>>,
}

pub(super) fn build_views(
    cameras: Cameras,
    adjustments: Adjustments,
    frame: Res<Framebuffer>,
    mut staged: ResMut<Staged>,
    mut shots: ResMut<Shots>,
) {
    staged.stage.commit();
    let mut subject = Subject {
        framed: staged.stage.first_bounds(),
        whole: staged.stage.bounds(),
    };
    let turntable = adjustments.turntable.as_deref().copied();
    if let Some(turntable) = turntable {
        subject.framed = turntable.sweep_box(subject.framed);
        subject.whole = turntable.sweep_box(subject.whole);
    }
    shots.list.clear();
    shots.error = None;
    shots.picture = frame.size();
    let Some((active, camera, transform)) = cameras.active() else {
        return;
    };
    let mut lens = camera.lens;
    let mut pose = transform.affine();
    adjustments.zoom.apply(&mut lens, &mut pose);

    let mut builder = ShotBuilder {
        shots: &mut shots,
        picture: frame.size(),
        subject,
        culling: adjustments.frozen.0,
        magnifier: *adjustments.magnifier,
        turntable,
    };
    // What the viewer has chosen fills the picture alone. Otherwise the scene's viewports apply.
    match *cameras.chosen {
        ChosenCamera::Lens(chosen) => builder.add(cameras.aimed(chosen), &pose, Viewport::FULL),
        ChosenCamera::Entity(_) => builder.add_camera(lens, camera, &pose, Viewport::FULL),
        ChosenCamera::First => {
            builder.add_camera(
                lens,
                camera,
                &pose,
                camera.viewport.unwrap_or(Viewport::FULL),
            );
            builder.magnifier = Magnifier::default();
            for (entity, camera, transform) in cameras.with_viewports() {
                if entity != active
                    && let Some(viewport) = camera.viewport
                {
                    builder.add_camera(camera.lens, camera, &transform.affine(), viewport);
                }
            }
        }
    }
}

/// What all of a frame's shots have in common.
struct ShotBuilder<'a> {
    shots: &'a mut Shots,
    picture: UVec2,
    subject: Subject,
    culling: Option<View>,
    magnifier: Magnifier,
    turntable: Option<Turntable>,
}

impl ShotBuilder<'_> {
    fn add_camera(&mut self, lens: Lens, camera: &Camera, pose: &Affine3A, viewport: Viewport) {
        let size = self.size_in_pixels(viewport);
        self.add(
            lens.uncropped(camera.aspect, size.x / size.y),
            pose,
            viewport,
        );
    }

    fn add(&mut self, lens: Lens, pose: &Affine3A, viewport: Viewport) {
        if let Lens::Preset(sheet) = lens
            && sheet.preset == Preset::Monge
        {
            self.add_sheet(sheet, pose, viewport);
            return;
        }
        let size = self.size_in_pixels(viewport);
        let view = lens.view(pose, size.x / size.y, &self.subject);
        match view.and_then(|view| self.adjusted(view)) {
            Ok(view) => {
                let mut shot = Shot::new(view);
                shot.viewport = viewport;
                shot.culling = self.culling;
                self.shots.list.push(shot);
            }
            Err(error) => self.shots.error = Some(error),
        }
    }

    fn adjusted(&self, view: View) -> Result<View, ViewError> {
        let mut model = *view.model();
        self.magnifier.apply(&mut model);
        if let Some(turntable) = self.turntable {
            turntable.apply(&mut model);
        }
        View::new(model)
    }

    /// Adds a shot for each quarter of a Monge sheet.
    fn add_sheet(&mut self, sheet: PresetLens, pose: &Affine3A, viewport: Viewport) {
        // In a picture of odd size the quarters would differ by a pixel, and so in scale.
        let even_size = (self.size_in_pixels(viewport) / 2.0).floor().max(Vec2::ONE) * 2.0;
        let whole = Viewport {
            width: even_size.x / self.picture.x as f32,
            height: even_size.y / self.picture.y as f32,
            ..viewport
        };
        for (quarter, lens) in sheet.sheet(even_size.x / even_size.y, &self.subject) {
            self.add(Lens::Preset(lens), pose, whole.part(quarter));
        }
    }

    fn size_in_pixels(&self, viewport: Viewport) -> Vec2 {
        let (_, size) = viewport.pixels(self.picture);
        size.max(UVec2::ONE).as_vec2()
    }
}
