//! Wavefront OBJ, with its MTL material libraries.

mod block;
mod definition;
mod indices;
mod library;
mod map_statement;
mod maps;
mod mtl;
mod parser;
mod statement;
mod texels;
mod warnings;

use super::importer::{ImportContext, Importer};
use super::meshes::{build_geometries, node_at};
use super::model::{Model, ModelNode, Presentation};
use super::plain::{as_point_cloud, part};
use crate::asset::{Encoding, MeshData, Surface};
use crate::files::Problem;
use indexmap::IndexMap;
use library::MaterialLibrary;
use parser::ObjFile;
use std::hash::RandomState;
use std::path::Path;

pub(super) struct ObjImporter;

impl Importer for ObjImporter {
    fn extensions(&self) -> &[&str] {
        &["obj"]
    }

    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem> {
        let ImportContext { assets, gamma, .. } = context;
        let error = |message: String| Problem::new(path, message);
        let encoding = Encoding::of_colors(gamma);
        let file = ObjFile::read(path, encoding, assets)?;
        if file.batches.is_empty() {
            let problem = Problem::new(path, "the file has no faces, lines or points");
            assets.report(problem.into_warning());
        }

        let meshes = assets.in_parallel(file.batches.iter().collect(), |(key, selection)| {
            file.polygons.mesh(selection, key.kind)
        });
        // The polygons are as large as the meshes, so they go before the meshlets come.
        drop(file.polygons);
        let meshes: Vec<MeshData> = meshes
            .into_iter()
            .collect::<Result<_, _>>()
            .map_err(error)?;
        let geometries = build_geometries(meshes, assets).map_err(error)?;

        let mut used = vec![None; file.materials.len()];
        for material in file.batches.iter().filter_map(|(key, _)| key.material) {
            used[material] = Some(file.materials[material].get());
        }
        let mut library = MaterialLibrary::read(path, &file.libraries, used, encoding, assets)?;

        // A node for each object, in the order in which they are first drawn.
        let mut nodes = IndexMap::<usize, ModelNode, RandomState>::default();
        for ((key, _), geometry) in file.batches.iter().zip(geometries) {
            let mut surface = library.surface(key.material, &geometry);
            if file.is_point_cloud {
                surface = as_point_cloud(Surface::clone(&surface), &geometry).into();
            }
            let node = nodes.entry(key.object);
            let node = node.or_insert_with(|| node_at(file.origin, &file.objects[key.object]));
            node.parts.push(part(geometry, surface));
        }
        assets.problems.extend(library.into_warnings());
        Model::new(nodes.into_values().collect(), Presentation::studio(gamma)).map_err(error)
    }
}
