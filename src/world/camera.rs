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
    /// The width over the height of what it must show. In a narrower picture it sees more height.
    pub(crate) aspect: Option<f32>,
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

/// Once there is something to see, moves this camera to frame it all and fits its clipping planes
/// to that.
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

/// A camera with its entity and its place in the world.
type PlacedCamera<'a> = (Entity, &'a Camera, &'a GlobalTransform);

/// The world's cameras.
#[derive(SystemParam)]
pub(crate) struct Cameras<'w, 's> {
    cameras: Query<'w, 's, PlacedCamera<'static>>,
    pub chosen: Res<'w, ChosenCamera>,
}

/// What cameras are sorted by.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    order: i32,
    entity_index: u32,
}

impl SortKey {
    fn of((entity, camera, _): &PlacedCamera<'_>) -> Self {
        Self {
            order: camera.order,
            entity_index: entity.index_u32(),
        }
    }
}

impl Cameras<'_, '_> {
    /// The one that the viewer has chosen, or else the first.
    pub fn active(&self) -> Option<PlacedCamera<'_>> {
        if let ChosenCamera::Entity(entity) = *self.chosen
            && let Ok(chosen) = self.cameras.get(entity)
        {
            return Some(chosen);
        }
        self.in_order().next()
    }

    /// All of them, first to last.
    pub fn in_order(&self) -> impl Iterator<Item = PlacedCamera<'_>> {
        self.sorted(|_| true)
    }

    pub fn with_viewports(&self) -> impl Iterator<Item = PlacedCamera<'_>> {
        self.sorted(|camera| camera.viewport.is_some())
    }

    /// A preset that the viewer chooses shows what the scene's first preset camera does, if it has
    /// one.
    pub fn aimed(&self, lens: Lens) -> Lens {
        let mut presets = self.sorted(|camera| matches!(camera.lens, Lens::Preset(_)));
        if let Lens::Preset(chosen) = lens
            && let Some((_, camera, _)) = presets.next()
            && let Lens::Preset(first) = camera.lens
        {
            return Lens::Preset(PresetLens {
                target: first.target,
                height: first.height,
                ..chosen
            });
        }
        lens
    }

    /// A selection sort: there are few cameras, and searching again for each allocates nothing.
    fn sorted(&self, is_wanted: fn(&Camera) -> bool) -> impl Iterator<Item = PlacedCamera<'_>> {
        let first_after = move |last: Option<SortKey>| {
            self.cameras
                .iter()
                .filter(|(_, camera, _)| is_wanted(camera))
                .filter(|placed| last.is_none_or(|last| SortKey::of(placed) > last))
                .min_by_key(SortKey::of)
        };
        std::iter::successors(first_after(None), move |last| {
            first_after(Some(SortKey::of(last)))
        })
    }
}
