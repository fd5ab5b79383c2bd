//! Animating what is not a node's pose: materials, lights, lenses and visibility.
//!
//! Each such thing is described by a list of numbers. Curves overwrite some of those, and the thing is
//! then made again from them all, so that numbers which work together can be animated apart.

use super::curve::Curve;
use crate::asset::{LightSource, Surface};
use crate::view::Lens;
use std::sync::Arc;

pub(crate) struct Parameters {
    /// The numbers where no curve says otherwise.
    pub at_rest: Vec<f32>,
    pub target: Target,
}

/// Changes something as some numbers say.
pub(crate) type Setter<T> = fn(&mut T, &[f32]);

pub(crate) type MakeSurface = Box<dyn Fn(&[f32]) -> Surface + Send + Sync>;

/// What the numbers describe. Nodes are indices into the model's.
pub(crate) enum Target {
    /// Takes the place of `original`, wherever the model has that.
    Surface {
        original: Arc<Surface>,
        make: MakeSurface,
    },
    Lights(Vec<usize>, Setter<LightSource>),
    Lenses(Vec<usize>, Setter<Lens>),
    /// The node shows unless the one number is 0.
    Visibility(usize),
}

#[derive(Clone)]
pub(crate) struct ParameterChannel {
    pub parameters: Arc<Parameters>,
    /// The first of the numbers that the curve overwrites.
    pub first: usize,
    pub curve: Arc<Curve>,
}
