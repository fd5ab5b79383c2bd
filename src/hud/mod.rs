//! Text, rectangles and pictures over the scene.

mod canvas;
mod element;
mod layout;
mod list;
mod wrap;

#[cfg(feature = "window")]
pub(crate) use canvas::Canvas;
pub use element::{Anchor, Hud};
pub(crate) use list::HudList;
#[cfg(feature = "window")]
pub(crate) use wrap::wrap;

use crate::world::VedutaSystems;
use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;

pub(crate) struct HudPlugin;

impl Plugin for HudPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<HudList>();
        let draw = list::draw_hud
            .after(VedutaSystems::Raster)
            .before(VedutaSystems::Overlay);
        app.add_systems(PostUpdate, draw);
    }
}
