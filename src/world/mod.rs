//! The components that make up a scene, and the systems that animate it.

mod animation;
mod billboard;
mod camera;
mod changes;
mod clock;
mod deform;
mod detail;
mod disabled;
mod entity_set;
mod light;
mod material;
mod mesh;
mod moving;
mod notice;
mod origin;
mod plugin;
mod propagate;
mod source;
mod spin;
mod start;
mod target;
mod threads;
mod tour;
mod visibility;

pub(crate) use animation::{AnimatedParameters, ParameterAnimator, Skeleton};
pub use animation::{AnimationPlayer, UnknownClip};
pub(crate) use billboard::Billboard;
pub use camera::{Camera, Framing};
pub(crate) use camera::{Cameras, ChosenCamera, Fitted};
pub(crate) use changes::for_each_changed;
pub use clock::SceneTime;
pub(crate) use deform::{Deformer, JointEntity, MorphWeights};
pub(crate) use detail::LevelOfDetail;
pub(crate) use disabled::{including_disabled, is_disabled};
pub(crate) use light::Headlight;
pub use light::Light;
pub use material::Material;
pub use mesh::Mesh;
pub(crate) use mesh::MeshEvents;
pub use moving::Moving;
pub use notice::Notice;
pub use origin::WorldOrigin;
pub use plugin::VedutaSystems;
pub(crate) use plugin::{
    Playback, PoseEveryStep, WorldPlugin, animation_systems, propagation_systems,
};
pub(crate) use propagate::Moved;
pub use source::Source;
pub use spin::Spin;
pub(crate) use start::{Timeline, moment_of_insertion};
pub use target::RenderTarget;
pub(crate) use threads::FrameThreads;
pub(crate) use tour::Steered;
pub use tour::{Stop, Tour};
pub use visibility::Hidden;
pub(crate) use visibility::{Visibility, inherit_visibility};
