//! Measuring the light at each surfel.
//!
//! 1. `pilot` sends 64 rays from each, and remembers which surfels they find.
//! 2. `bounces` passes light along those links until it settles. No ray is traced again for that.
//! 3. `gather` measures each surfel afresh, with many more rays, most of them where the pilot's
//!    rays disagreed.
//! 4. `fit` blends neighbours, which takes out the noise that is left.

mod bounces;
mod burial;
mod fit;
mod gather;
mod light;
mod pilot;
mod rays;

pub(super) use bounces::settle;
pub(super) use burial::Burial;
pub(super) use fit::{fit_at, smooth};
pub(super) use gather::gather;
pub(super) use light::Irradiance;
pub(super) use pilot::send_pilots;
pub(super) use rays::Transport;
