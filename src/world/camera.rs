//! Cameras, and which of them is in use.

use crate::view::{Lens, PresetLens, Viewport};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_transform::components::{GlobalTransform, Transform};

/// A point of view. The first camera is the active one; those with a viewport are drawn over it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
#[require(Transform)]
#[non_exhaustive]
pub struct Camera {
    /// How it projects.
    pub lens: Lens,
    /// The part of the picture that it fills.
    pub viewport: Option<Viewport>,
    /// Cameras with a lower order come first.
    pub order: i32,
}

impl Camera {
    /// A camera that fills the picture.
    pub fn new(lens: Lens) -> Self {
        Self {
            lens,
            ..Self::default()
        }
    }
}

/// Once there is something to see, moves this camera to frame it all and fits its clipping planes to that.
/// A world with no camera is given one of these.
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(Camera)]
pub struct Framing;

/// What a [`Framing`] camera was fitted to.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Fitted {
    pub radius: f32,
}

/// The viewer's choice, which overrides the scene's.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum ChosenCamera {
    #[default]
    First,
    Entity(Entity),
    Lens(Lens),
}

#[derive(SystemParam)]
pub(crate) struct Cameras<'w, 's> {
    cameras: Query<'w, 's, (Entity, &'static Camera, &'static GlobalTransform)>,
    pub chosen: Res<'w, ChosenCamera>,
}

impl Cameras<'_, '_> {
    /// All of them, first to last.
    pub fn in_order(&self) -> impl Iterator<Item = (Entity, &Camera, &GlobalTransform)> {
        self.ordered(|_| true)
    }

    pub fn with_viewports(&self) -> impl Iterator<Item = (Entity, &Camera, &GlobalTransform)> {
        self.ordered(|camera| camera.viewport.is_some())
    }

    fn ordered(
        &self,
        wanted: fn(&Camera) -> bool,
    ) -> impl Iterator<Item = (Entity, &Camera, &GlobalTransform)> {
        // There are few cameras, and searching again for each next one allocates nothing.
        let place = |(entity, camera, _): &(Entity, &Camera, &GlobalTransform)| {
            (camera.order, entity.index_u32())
        };
        let after = move |last: Option<(i32, u32)>| {
            self.cameras
                .iter()
                .filter(|camera| wanted(camera.1) && Some(place(camera)) > last)
                .min_by_key(place)
        };
        std::iter::successors(after(None), move |last| after(Some(place(last))))
    }

    /// A preset that the viewer chooses shows what the scene's first preset camera does, if it has one.
    pub fn aimed(&self, lens: Lens) -> Lens {
        let first = self
            .ordered(|camera| matches!(camera.lens, Lens::Preset(_)))
            .next();
        match (lens, first.map(|(_, camera, _)| camera.lens)) {
            (Lens::Preset(chosen), Some(Lens::Preset(PresetLens { target, height, .. }))) => {
                Lens::Preset(PresetLens {
                    target,
                    height,
                    ..chosen
                })
            }
            _ => lens,
        }
    }

    pub fn active(&self) -> Option<(Entity, &Camera, &GlobalTransform)> {
        let chosen = if let ChosenCamera::Entity(entity) = *self.chosen {
            self.cameras.get(entity).ok()
        } else {
            None
        };
        chosen.or_else(|| self.in_order().next())
    }
}
