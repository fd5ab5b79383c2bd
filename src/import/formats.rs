//! The model formats that the engine reads.

use super::importer::Importers;
use super::{gltf, obj, ply, stl, x3d};

/// Messages list the extensions in this order.
pub(crate) const IMPORTERS: Importers<'static> = Importers(&[
    &gltf::GltfImporter,
    &obj::ObjImporter,
    &x3d::X3dImporter,
    &stl::StlImporter,
    &ply::PlyImporter,
]);
