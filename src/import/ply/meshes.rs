//! From a PLY file's vertices and what joins them to meshes: one for each element and texture.

use super::colors::vary;
use super::file::Join;
use super::vertices::Vertices;
use crate::asset::{MeshData, PrimitiveKind, Topology};
use crate::import::assets::Assets;
use crate::import::origin::recentre;
use crate::import::polygons::{IndexedPolygons, Selection};
use glam::{DVec3, Vec3, Vec4};
use std::collections::BTreeMap;
use std::mem::{replace, take};

/// A mesh, with the index of its texture.
pub(super) type TexturedMesh = (MeshData, Option<usize>);

/// The meshes, and the origin that their positions count from. Vertices that nothing joins are a
/// point cloud.
pub(super) fn build_meshes(
    vertices: Vertices,
    joins: Vec<Join>,
    texture_count: usize,
    assets: &mut Assets,
) -> Result<(DVec3, Vec<TexturedMesh>), String> {
    let (origin, positions) = recentre(vertices.positions);
    let mut polygons = IndexedPolygons {
        positions,
        normals: vertices.normals,
        uvs: vertices.uvs,
        colors: vertices.colors,
        ..IndexedPolygons::default()
    };
    let mut meshes = Vec::new();
    if joins.is_empty() && !polygons.positions.is_empty() {
        let texture = (texture_count > 0).then_some(0);
        return Ok((origin, vec![(point_cloud(polygons), texture)]));
    }
    for join in joins {
        meshes.extend(join_vertices(&mut polygons, join, texture_count, assets)?);
    }
    Ok((origin, meshes))
}

fn point_cloud(vertices: IndexedPolygons) -> MeshData {
    MeshData {
        positions: vertices.positions,
        normals: vertices
            .normals
            .into_iter()
            .map(Vec3::normalize_or_zero)
            .collect(),
        uvs: vertices.uvs,
        colors: vertices
            .colors
            .into_iter()
            .flatten()
            .map(Vec4::from)
            .collect(),
        topology: Topology::Points,
        ..MeshData::default()
    }
}

/// `polygons` has the vertices' lists, and has them again afterwards.
fn join_vertices(
    polygons: &mut IndexedPolygons,
    mut join: Join,
    texture_count: usize,
    assets: &mut Assets,
) -> Result<Vec<TexturedMesh>, String> {
    let kind = join.joining.kind();
    let selections = select_by_texture(&join, texture_count, assets);
    let (vertex_colors_vary, face_colors_vary) = (vary(&polygons.colors), vary(&join.faces.colors));

    // A texture, the faces and the vertices may each give the colour. They are rivals, not factors.
    let is_textured = selections.keys().all(Option::is_some);
    if is_textured && (vertex_colors_vary || face_colors_vary) {
        assets.report(join.warning("the faces have a texture, so the file's colours are skipped"));
    } else if vertex_colors_vary && face_colors_vary && kind == PrimitiveKind::Triangle {
        assets.report(
            join.warning("the faces have colours of their own, so the vertices' are skipped"),
        );
    }
    if is_textured || (vertex_colors_vary && !face_colors_vary && kind == PrimitiveKind::Triangle) {
        join.faces.colors.clear();
    }
    // What these faces do not use is set aside, and put back for the next.
    let mut vertex_colors = None;
    if is_textured {
        vertex_colors = Some(take(&mut polygons.colors));
    }
    let mut vertex_uvs = None;
    if !join.faces.uvs.is_empty() {
        vertex_uvs = Some(replace(&mut polygons.uvs, join.faces.uvs));
    }
    polygons.corners = join.faces.corners;
    polygons.ends = join.faces.ends;
    polygons.polygon_colors = join
        .faces
        .colors
        .into_iter()
        .flatten()
        .map(Vec4::from)
        .collect();

    let meshes = assets.in_parallel(selections.into_iter().collect(), |(texture, selection)| {
        Ok((polygons.mesh(&selection, kind)?, texture))
    });
    if let Some(colors) = vertex_colors {
        polygons.colors = colors;
    }
    if let Some(uvs) = vertex_uvs {
        polygons.uvs = uvs;
    }
    meshes.into_iter().collect()
}

fn select_by_texture(
    join: &Join,
    texture_count: usize,
    assets: &mut Assets,
) -> BTreeMap<Option<usize>, Selection> {
    let faces = &join.faces;
    let can_be_textured = texture_count > 0 && join.joining.kind() == PrimitiveKind::Triangle;
    let mut selections = BTreeMap::<_, Selection>::new();
    let mut unknown = None;
    for polygon in 0..faces.ends.len() {
        // A negative number means no texture.
        let number = faces.texture_numbers.get(polygon).copied().unwrap_or(0);
        let mut texture = usize::try_from(number).ok().filter(|_| can_be_textured);
        if texture.is_some_and(|texture| texture >= texture_count) {
            unknown = unknown.or(texture.take());
        }
        selections
            .entry(texture)
            .or_default()
            .add(polygon..polygon + 1);
    }
    if let Some(number) = unknown {
        let message = format!(
            "faces with texture {number} are drawn plain: the header names {texture_count}, counted from 0"
        );
        assets.report(join.warning(message));
    }
    selections
}
