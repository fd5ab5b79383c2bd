//! Playing a model's clips: what a program asks for, and what that does to the model's entities.

mod parameters;
mod player;
mod posing;

pub(super) use parameters::play_parameters;
pub(crate) use parameters::{AnimatedParameters, ParameterAnimator};
pub use player::{AnimationPlayer, UnknownClip};
pub(crate) use posing::Skeleton;
pub(super) use posing::play_clips;
