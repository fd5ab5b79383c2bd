//! The order of the world's systems.

use super::animation::play_clips;
use super::billboard::turn_billboards;
use super::camera::ChosenCamera;
use super::clock::SceneTime;
use super::deform::deform_meshes;
use super::detail::choose_detail;
use super::notice::Notice;
use super::origin::{WorldOrigin, bring_near, has_moved};
use super::propagate::{Moved, propagate_transforms};
use super::spin::spin;
use super::tour::follow_tours;
use bevy_app::{App, FixedPreUpdate, Plugin, PostUpdate};
use bevy_ecs::prelude::*;

/// The steps of a tick, in order. Put your own systems before or after any of them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VedutaSystems {
    /// Devices become actions. In `PreUpdate`.
    Input,
    /// The camera walks, flies or orbits. In `FixedUpdate`.
    Move,
    /// Tours, spins and clips set their transforms. In `PostUpdate`, like all that follow.
    Animate,
    /// Each `GlobalTransform` becomes its parent's times its own `Transform`.
    Propagate,
    /// The renderer learns what has changed, and each camera gets its matrices.
    View,
    /// What no camera sees is dropped.
    Cull,
    /// The rest is clipped and sorted into tiles.
    ClipAndBin,
    /// The framebuffer is filled.
    Raster,
    /// Text and graphs are drawn over it.
    Overlay,
    /// It is shown in the window.
    Present,
}

/// While this is true, the world is also posed before every fixed step, so that what collides with
/// moving things does not depend on the frame rate.
#[derive(Resource, Default, PartialEq)]
pub(crate) struct PoseEveryStep(pub bool);

pub(crate) struct WorldPlugin;

impl Plugin for WorldPlugin {
    fn build(&self, app: &mut App) {
        use VedutaSystems::*;

        app.init_resource::<SceneTime>()
            .init_resource::<WorldOrigin>()
            .init_resource::<Moved>()
            .init_resource::<PoseEveryStep>()
            .init_resource::<ChosenCamera>()
            .add_message::<Notice>();

        let steps = (
            Animate, Propagate, View, Cull, ClipAndBin, Raster, Overlay, Present,
        );
        app.configure_sets(PostUpdate, steps.chain());

        let animate = || (follow_tours, spin, play_clips, bring_near.run_if(has_moved)).chain();
        let propagate = (
            turn_billboards,
            propagate_transforms,
            (deform_meshes, choose_detail),
        )
            .chain();
        app.add_systems(PostUpdate, animate().in_set(Animate));
        app.add_systems(PostUpdate, propagate.in_set(Propagate));

        let pose = (animate(), propagate_transforms).chain();
        app.add_systems(
            FixedPreUpdate,
            pose.run_if(resource_equals(PoseEveryStep(true))),
        );
    }
}
