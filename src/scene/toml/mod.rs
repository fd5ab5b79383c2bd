//! Scene files. The `…Table` types are the format: they read it, and the JSON Schema is generated
//! from them, doc comments included. `scene.rs` reads as the steps of a load.

mod camera;
mod color;
mod content;
mod context;
mod effects;
mod entities;
mod entity;
mod include;
mod layers;
mod light;
mod material;
mod mesh;
mod model;
mod opened;
mod overrides;
mod parents;
mod placement;
mod prefab;
mod render;
mod scene;
mod schema;
mod sky;
mod surface;
mod usage;
mod walker;

pub(super) use opened::choose_clips;
pub(super) use scene::read_scene;
pub(crate) use schema::schema;
