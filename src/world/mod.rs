//! The components that make up a scene, and the systems that animate it.

mod animation;
mod camera;
mod changes;
mod clock;
mod deform;
mod detail;
mod look;
mod notice;
mod propagate;
mod spin;
mod tour;

pub(crate) use animation::{Animator, Channel, Clip, Curve, Interpolation, Property};
pub use camera::{Camera, Framing};
pub(crate) use camera::{Cameras, ChosenCamera, Fitted};
pub(crate) use changes::for_each_changed;
pub use clock::SceneTime;
pub(crate) use deform::{Deformer, Influence, MorphTarget, MorphWeights, Rig, Skin};
pub(crate) use detail::LevelOfDetail;
pub(crate) use look::Headlight;
pub use look::{Hidden, Light, Material, Mesh};
pub use notice::Notice;
pub(crate) use propagate::Moved;
pub use spin::Spin;
pub(crate) use tour::{Steered, looking_at};
pub use tour::{Stop, Tour};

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

/// While this is true, the world is also posed before every fixed step, so that what collides with moving
/// things does not depend on the frame rate.
#[derive(Resource, Default, PartialEq)]
pub(crate) struct PoseEveryStep(pub bool);

pub(crate) struct WorldPlugin;

impl Plugin for WorldPlugin {
    fn build(&self, app: &mut App) {
        use VedutaSystems::*;
        let animate = || (tour::follow_tours, spin::spin, animation::play_clips).chain();
        let after_propagation = (deform::deform_meshes, detail::choose_detail);
        app.init_resource::<SceneTime>()
            .init_resource::<Moved>()
            .init_resource::<PoseEveryStep>()
            .init_resource::<ChosenCamera>()
            .add_message::<Notice>()
            .configure_sets(
                PostUpdate,
                (
                    Animate, Propagate, View, Cull, ClipAndBin, Raster, Overlay, Present,
                )
                    .chain(),
            )
            .add_systems(PostUpdate, animate().in_set(Animate))
            .add_systems(
                PostUpdate,
                (propagate::propagate_transforms, after_propagation)
                    .chain()
                    .in_set(Propagate),
            )
            .add_systems(
                FixedPreUpdate,
                (animate(), propagate::propagate_transforms)
                    .chain()
                    .run_if(resource_equals(PoseEveryStep(true))),
            );
    }
}
