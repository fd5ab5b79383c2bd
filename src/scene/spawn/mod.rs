//! From data to entities. Both walks go depth first, and that order decides which of two coplanar
//! faces is drawn, and the ids in a picture.

mod model;
mod nodes;
mod part;
mod shift;
mod spawner;
mod survey;

pub(super) use nodes::spawn_scene;
pub(super) use part::{Contents, spawn_part};
