//! The order of the world's systems.

use super::animation::{ParameterAnimator, play_clips, play_parameters};
use super::billboard::turn_billboards;
use super::camera::ChosenCamera;
use super::clock::SceneTime;
use super::deform::deform_meshes;
use super::detail::choose_detail;
use super::disabled::{including_disabled, watch_disabling_components};
use super::mesh::MeshEvents;
use super::notice::Notice;
use super::origin::{WorldOrigin, bring_near, has_moved};
use super::propagate::{Moved, PropagationMemory, propagate_transforms};
use super::spin::spin;
use super::start::{Timeline, note_tick};
use super::threads::FrameThreads;
use super::tour::follow_tours;
use super::visibility::Visibility;
use bevy_app::{App, First, FixedPreUpdate, Last, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleConfigs;
use bevy_ecs::system::ScheduleSystem;

/// The steps of a tick, in order. Put your own systems before or after any of them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VedutaSystems {
    /// Devices become actions. In `PreUpdate`.
    Input,
    /// The camera walks, flies or orbits, characters walk, and triggers report. In `FixedUpdate`.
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

/// The engine's own share of [`VedutaSystems::Animate`].
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Playback;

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
            .init_resource::<Timeline>()
            .init_resource::<MeshEvents>()
            .init_resource::<Visibility>()
            .init_resource::<Moved>()
            .init_resource::<FrameThreads>()
            .init_resource::<PropagationMemory>()
            .init_resource::<PoseEveryStep>()
            .init_resource::<ChosenCamera>()
            .add_message::<Notice>();

        let steps = (
            Animate, Propagate, View, Cull, ClipAndBin, Raster, Overlay, Present,
        );
        app.configure_sets(PostUpdate, steps.chain());

        let propagate = propagation_systems(app.world_mut());
        app.add_systems(First, watch_disabling_components);
        app.add_systems(PostUpdate, animation_systems().in_set(Animate));
        app.add_systems(PostUpdate, propagate.in_set(Propagate));
        app.add_systems(Last, note_tick);

        let propagate = including_disabled(app.world_mut(), propagate_transforms);
        let pose = (animation_systems(), propagate).chain();
        app.add_systems(
            FixedPreUpdate,
            pose.run_if(resource_equals(PoseEveryStep(true))),
        );
    }
}

/// What sets transforms from the time.
pub(crate) fn animation_systems() -> ScheduleConfigs<ScheduleSystem> {
    let systems = (
        follow_tours,
        spin,
        play_clips,
        play_parameters.run_if(any_with_component::<ParameterAnimator>),
        bring_near.run_if(has_moved),
    );
    systems.chain().in_set(Playback)
}

/// What follows from the transforms, and from where the camera is. A disabled entity still places its
/// children, and still serves as a joint.
pub(crate) fn propagation_systems(world: &mut World) -> ScheduleConfigs<ScheduleSystem> {
    let propagate = including_disabled(world, propagate_transforms);
    let deform = including_disabled(world, deform_meshes);
    (turn_billboards, propagate, (deform, choose_detail)).chain()
}
