//! Clips: curves that move a model's nodes together.

use super::curve::Curve;
use super::parameters::ParameterChannel;
use std::sync::Arc;

/// What a channel changes about its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    Translation,
    Rotation,
    Scale,
    MorphWeights,
}

#[derive(Clone, Debug)]
pub(crate) struct Channel {
    /// An index into the model's nodes.
    pub node: usize,
    pub property: Property,
    /// Three numbers wide, but four for a rotation, and one for each morph target.
    pub curve: Arc<Curve>,
}

#[derive(Clone)]
pub(crate) struct Clip {
    pub name: Option<String>,
    pub channels: Vec<Channel>,
    pub parameter_channels: Vec<ParameterChannel>,
    /// In seconds.
    pub duration: f32,
    pub loops: bool,
    /// Whether it plays when its file is opened directly.
    pub autoplay: bool,
}

impl Clip {
    /// Where the curves are read at a moment of the scene. The scene's clock wraps in double
    /// precision, so a loop is as smooth after a day as at the start.
    pub fn local_time(&self, scene_seconds: f64, loops: bool) -> f32 {
        if !loops || self.duration <= 0.0 {
            return scene_seconds as f32;
        }
        let seconds = scene_seconds.rem_euclid(f64::from(self.duration)) as f32;
        // The moment at which a round ends belongs to it, or its last pose would never be seen. The
        // duration has been rounded, so that moment may seem to lie just past it.
        if scene_seconds >= f64::from(self.duration) && seconds <= self.duration * f32::EPSILON {
            return self.duration;
        }
        seconds
    }
}
