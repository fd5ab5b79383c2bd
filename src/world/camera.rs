//! Cameras, and which of them is in use.

use super::target::RenderTarget;
use crate::builders::builders;
use crate::view::{Aabb, Lens, PresetLens, Viewport};
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_transform::components::{GlobalTransform, Transform};
use std::sync::atomic::{AtomicU64, Ordering};

/// A point of view. The first camera is the active one; those with a viewport are drawn over it.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
#[require(Transform, Serial)]
#[non_exhaustive]
pub struct Camera {
    /// How it projects.
    pub lens: Lens,
    /// The part of the picture that it fills.
    pub viewport: Option<Viewport>,
    /// Cameras with a lower order come first, and of equal ones the oldest.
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

/// Counts cameras as they are made. An entity's index would not do, since Bevy gives those out again.
#[derive(Component, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Serial(u64);

impl Default for Serial {
    fn default() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self(COUNT.fetch_add(1, Ordering::Relaxed))
    }
}

/// Once there is something to see, moves this camera to frame it all and fits its clipping planes
/// to that. A world with no camera is given one of these.
///
/// The lens stays of its kind, and keeps its angles, except that the default lens narrows to 45°. Until
/// the camera is moved or its lens is changed, it is fitted again whenever the picture changes shape.
/// Insert this again to frame the scene as it is then.
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(Camera)]
pub struct Framing;

/// What a [`Framing`] camera was fitted to, and what that gave it.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct Fitted {
    pub bounds: Aabb,
    /// Of the sphere around the bounds.
    pub radius: f32,
    pub aspect: f32,
    pub lens: Lens,
    pub transform: Transform,
}

impl Fitted {
    /// Whether the camera is as framing left it.
    pub fn is_intact(&self, camera: &Camera, transform: &Transform) -> bool {
        self.lens == camera.lens && self.transform == *transform
    }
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
    cameras: Query<'w, 's, PlacedCamera<'static>, Without<RenderTarget>>,
    serials: Query<'w, 's, &'static Serial>,
    pub chosen: Res<'w, ChosenCamera>,
}

/// What cameras are sorted by.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    order: i32,
    serial: Option<Serial>,
    entity: Entity,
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

    /// The active one, if moving it would show.
    pub fn steerable(&self) -> Option<Entity> {
        let (entity, camera, _) = self.active()?;
        let is_overridden = matches!(*self.chosen, ChosenCamera::Lens(_));
        (camera.lens.follows_pose() && !is_overridden).then_some(entity)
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

    fn sort_key(&self, &(entity, camera, _): &PlacedCamera<'_>) -> SortKey {
        SortKey {
            order: camera.order,
            serial: self.serials.get(entity).ok().copied(),
            entity,
        }
    }

    /// A selection sort: there are few cameras, and searching again for each allocates nothing.
    fn sorted(&self, is_wanted: fn(&Camera) -> bool) -> impl Iterator<Item = PlacedCamera<'_>> {
        let first_after = move |last: Option<SortKey>| {
            self.cameras
                .iter()
                .filter(|(_, camera, _)| is_wanted(camera))
                .filter(|placed| last.is_none_or(|last| self.sort_key(placed) > last))
                .min_by_key(|placed| self.sort_key(placed))
        };
        std::iter::successors(first_after(None), move |last| {
            first_after(Some(self.sort_key(last)))
        })
    }
}

builders! { Camera {
    with_lens(lens: impl Into<Lens>) into,
    with_viewport(viewport: Viewport) some,
    with_order(order: i32),
}}
