//! PLY, the polygon format of scanners: meshes and point clouds, as text and binary.

mod colors;
mod cursor;
mod faces;
mod file;
mod header;
mod meshes;
mod table;
mod vertices;

use super::importer::{ImportContext, Importer};
use super::meshes::{build_geometries, node_at};
use super::model::{Model, Presentation};
use super::plain::{as_point_cloud, part, surface_without_material};
use crate::asset::{Encoding, PrimitiveKind};
use crate::files::Problem;
use file::PlyFile;
use glam::Vec3;
use meshes::build_meshes;
use std::path::Path;

pub(super) struct PlyImporter;

impl Importer for PlyImporter {
    fn extensions(&self) -> &[&str] {
        &["ply"]
    }

    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem> {
        let ImportContext { assets, gamma, .. } = context;
        let error = |message: String| Problem::new(path, message);
        let file = PlyFile::read(path, Encoding::of_colors(gamma), assets)?;
        let (origin, meshes) =
            build_meshes(file.vertices, file.joins, file.textures.len(), assets).map_err(error)?;
        if meshes.is_empty() {
            assets.report(
                Problem::new(path, "the file has no faces, lines or points").into_warning(),
            );
        }

        let (meshes, textures): (Vec<_>, Vec<_>) = meshes.into_iter().unzip();
        let mut node = node_at(origin, "");
        for (geometry, texture) in build_geometries(meshes, assets)
            .map_err(error)?
            .into_iter()
            .zip(textures)
        {
            let mut surface = surface_without_material(&geometry);
            if let Some(index) = texture {
                surface.color = Vec3::ONE;
                surface.texture = Some(file.textures[index].clone());
            }
            if geometry.kind() == PrimitiveKind::Point {
                surface = as_point_cloud(surface, &geometry);
            }
            node.parts.push(part(geometry, surface));
        }
        Model::new(vec![node], Presentation::studio(gamma)).map_err(error)
    }
}
