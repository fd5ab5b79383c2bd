//! STL, as text and binary. Its facets are flat, so their normals are not read: the corners give them.

mod binary;
mod block;
mod file;
mod text;

use super::assets::Assets;
use super::importer::{ImportContext, Importer};
use super::meshes::{build_geometries, node_at};
use super::model::{Model, Presentation};
use super::plain::{part, surface_without_material};
use crate::asset::{Encoding, MeshData};
use crate::files::{self, Problem};
use file::StlFile;
use std::io::{self, Read};
use std::path::Path;

/// So much of a file tells whether it is text.
const BYTES_SNIFFED: u64 = 512;

pub(super) struct StlImporter;

impl Importer for StlImporter {
    fn extensions(&self) -> &[&str] {
        &["stl"]
    }

    fn import(&self, path: &Path, context: ImportContext<'_>) -> Result<Model, Problem> {
        let ImportContext { assets, gamma, .. } = context;
        let error = |message: String| Problem::new(path, message);
        let mut file = read(path, Encoding::of_colors(gamma), assets)?;
        file.solids.retain(|(_, mesh)| !mesh.positions.is_empty());
        if file.solids.is_empty() {
            assets.report(Problem::new(path, "the file has no facets").into_warning());
        }

        let (names, meshes): (Vec<String>, Vec<MeshData>) = file.solids.into_iter().unzip();
        let mut nodes = Vec::new();
        for (name, geometry) in names
            .iter()
            .zip(build_geometries(meshes, assets).map_err(error)?)
        {
            let mut surface = surface_without_material(&geometry);
            if let Some(color) = file.color {
                surface.color = color.truncate();
                surface.opacity = color.w;
            }
            let mut node = node_at(file.origin, name);
            node.parts.push(part(geometry, surface));
            nodes.push(node);
        }
        Model::new(nodes, Presentation::studio(gamma)).map_err(error)
    }
}

fn read(path: &Path, encoding: Encoding, assets: &mut Assets) -> Result<StlFile, Problem> {
    let unreadable = |error: io::Error| Problem::unreadable(path, &error);
    assets.watch(path);
    if is_text(path).map_err(unreadable)? {
        return text::read(path, assets);
    }
    let bytes = files::read(path).map_err(unreadable)?;
    binary::read(path, &bytes, encoding, assets)
}

/// Many binary files start with "solid" too. But their length fits their count of facets, or else,
/// if they are damaged, they have bytes that no text has.
fn is_text(path: &Path) -> io::Result<bool> {
    let file = files::open(path)?;
    let mut start = Vec::new();
    file.reader.take(BYTES_SNIFFED).read_to_end(&mut start)?;
    let is_binary_code =
        |character: char| character.is_ascii_control() && !character.is_whitespace();
    Ok(!binary::has_exact_length(&start, file.length)
        && !files::decode(&start, None).contains(is_binary_code))
}
