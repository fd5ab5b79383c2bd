//! Key-frame animation, skins and morph targets, as glTF 2.0 defines them. Other formats'
//! animations are converted to these.

mod clip;
mod curve;
mod morph;
mod parameters;
mod pose_bounds;
mod posed;
mod rig;
mod skin;
mod vertex_run;

pub(crate) use clip::{Channel, Clip, Property};
pub(crate) use curve::{Curve, Interpolation};
pub(crate) use morph::MorphTarget;
pub(crate) use parameters::{ParameterChannel, Parameters, Setter, Target};
pub(crate) use posed::{PosedMesh, SharedMesh};
pub(crate) use rig::{Pose, Rig};
pub(crate) use skin::{Influence, Joint, Skin};
