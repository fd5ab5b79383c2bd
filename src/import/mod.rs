//! From model files to one plain description, the [`Model`]. Nothing here knows the ECS.
//!
//! Each format has a folder, which implements [`Importer`] and is listed in `formats.rs`. The other
//! files are what the formats share.

mod assets;
mod blocks;
mod choices;
mod custom;
mod data_uri;
mod decode;
mod exposure;
mod formats;
mod gltf;
mod hierarchy;
mod importer;
mod ktx2;
pub(crate) mod limits;
mod lookup;
mod meshes;
mod model;
mod obj;
mod origin;
mod pictures;
mod plain;
mod ply;
mod polygons;
mod radiance;
mod size;
mod stl;
mod threads;
mod unsupported;
mod words;
mod x3d;

pub(crate) use assets::{Assets, Dependency, Key, Progress};
pub(crate) use choices::{ModelChoices, choose};
pub(crate) use custom::CustomImporter;
pub use custom::ModelImport;
pub(crate) use exposure::exposure_for_lights;
pub(crate) use formats::IMPORTERS;
pub(crate) use hierarchy::{Hierarchy, HierarchyError, TreeNode, cycle_text};
pub(crate) use importer::{ImportContext, Importer, Importers};
pub(crate) use lookup::is_url;
pub(crate) use model::{
    DefaultCamera, Model, ModelInstance, ModelNode, NodeExtras, Part, Presentation, Trs,
};
pub(crate) use origin::{median, origin_for, origin_near};
pub(crate) use pictures::{Picture, read_picture, read_sky_pixels};
pub(crate) use size::Size;
pub(crate) use threads::on_loading_threads;
pub(crate) use unsupported::UnsupportedFormat;
