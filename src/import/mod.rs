//! Model files, and what their readers share.

pub(crate) mod assets;
pub(crate) mod formats;
pub(crate) mod gltf;
mod hierarchy;
pub(crate) mod importer;
pub(crate) mod limits;
pub(crate) mod lookup;
pub(crate) mod model;
pub(crate) mod obj;
pub(crate) mod pictures;
mod polygons;
mod size;
pub(crate) mod x3d;
