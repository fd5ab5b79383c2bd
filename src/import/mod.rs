//! Model files, and what their readers share.

pub(crate) mod assets;
pub(crate) mod gltf;
pub(crate) mod limits;
pub(crate) mod lookup;
pub(crate) mod obj;
pub(crate) mod pictures;
mod polygons;
pub(crate) mod x3d;
