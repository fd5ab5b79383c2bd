//! Shading: the colour of each visible fragment, found once, in batches of one material.
//!
//! [`shader`] runs the steps for a batch. Each is a short loop over all its rows, and names what it
//! reads and what it writes. A step that the material's [`variant`] does not need is never run.
//!
//! | Step | Reads | Writes |
//! |---|---|---|
//! | `normals`, `unproject` | The triangles' planes | Where each point is, and how it faces |
//! | `material`, `custom` | Maps and factors | What it is made of, and what it emits |
//! | `lighting` | Those `points`, `surroundings`, `lights`, shadows | The light that leaves it |
//! | `fog` | That light | What is left of it at the eye |
//! | `glass`, `passage` | A picture of what is behind | What comes through |
//!
//! How a surface reflects light is up to its `lobes/`. A new kind of reflection goes there.
//! `opaque` feeds the shader from the visibility buffer, and `debug` takes the place of lighting.
//! `floor` darkens the sky under a model. With global illumination, `bounce` and `contact` find the
//! light of the surroundings.

mod bounce;
mod contact;
mod custom;
mod debug;
mod floor;
mod fog;
mod glass;
mod inputs;
mod lighting;
mod lights;
mod lobes;
mod maps;
mod material;
mod normals;
mod opaque;
mod passage;
mod points;
mod reader;
mod results;
mod shader;
mod sort;
mod surroundings;
mod tile_lights;
mod unproject;
mod variant;

pub(crate) use contact::ContactShadows;
pub(crate) use debug::show_overdraw;
pub(crate) use inputs::ShadingInputs;
pub(crate) use lights::ViewLight;
pub(crate) use opaque::OpaqueShading;
pub(crate) use passage::{Passage, Seen};
pub(crate) use results::{FragmentValues, Reading};
pub(crate) use shader::BatchShader;
pub(crate) use tile_lights::TileLights;
pub(crate) use unproject::Unprojector;
pub(crate) use variant::{ShaderVariant, ShaderVariants};
