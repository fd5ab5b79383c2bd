//! Polygons whose corners are indices into shared lists, as OBJ and PLY give them. A corner takes
//! 12 bytes here, which lets a model have millions of them.

use super::corner::Corner;
use super::normals::face_normal;
use super::triangulate::{is_huge, triangulate};
use super::weld::{Streams, Welder};
use crate::asset::{MeshData, PrimitiveKind, Topology};
use crate::import::limits::check_mesh_size;
use glam::{Vec2, Vec3, Vec4};
use std::ops::Range;

/// For a corner without a uv or without a normal.
pub(crate) const NO_INDEX: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct IndexedCorner {
    pub position: u32,
    pub uv: u32,
    pub normal: u32,
}

#[derive(Default)]
pub(crate) struct IndexedPolygons {
    pub positions: Vec<Vec3>,
    /// By position. It may end early, since not every position need have a colour.
    pub colors: Vec<Option<[f32; 4]>>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// Each position index must be in range.
    pub corners: Vec<IndexedCorner>,
    /// For each polygon, where its corners end.
    pub ends: Vec<u32>,
    /// By polygon, and overruling `colors`. It may end early too.
    pub polygon_colors: Vec<Vec4>,
}

/// The polygons that make one mesh, as runs of their numbers.
#[derive(Default)]
pub(crate) struct Selection(Vec<Range<usize>>);

impl Selection {
    pub fn add(&mut self, polygons: Range<usize>) {
        match self.0.last_mut() {
            Some(last) if last.end == polygons.start => last.end = polygons.end,
            _ => self.0.push(polygons),
        }
    }
}

impl IndexedPolygons {
    /// The selected polygons as triangles, as open lines through their corners, or as points.
    pub fn mesh(&self, selection: &Selection, kind: PrimitiveKind) -> Result<MeshData, String> {
        let mut welder = self.welder_for(selection, kind)?;
        let mut outline = Vec::new();
        for polygon in selection.0.iter().cloned().flatten() {
            self.read_outline(polygon, &mut outline);
            match kind {
                PrimitiveKind::Triangle => {
                    // A mesh with no normals at all is shaded flat, and needs fewer vertices.
                    if welder.streams.normals {
                        complete_normals(&mut outline);
                    }
                    triangulate(&outline, |corner| welder.push(&outline[corner]))?;
                }
                PrimitiveKind::Line => {
                    for ends in outline.windows(2) {
                        welder.push(&ends[0]);
                        welder.push(&ends[1]);
                    }
                }
                PrimitiveKind::Point => outline.iter().for_each(|corner| welder.push(corner)),
            }
        }
        Ok(welder.mesh)
    }

    /// The indices into `corners` of some polygons.
    #[inline]
    pub(super) fn corners_of(&self, polygons: Range<usize>) -> Range<usize> {
        let start_of = |polygon: usize| match polygon {
            0 => 0,
            _ => self.ends[polygon - 1] as usize,
        };
        start_of(polygons.start)..start_of(polygons.end)
    }

    /// Replaces `outline` with a polygon's corners.
    #[inline]
    pub(super) fn read_outline(&self, polygon: usize, outline: &mut Vec<Corner>) {
        outline.clear();
        let polygon_color = self.polygon_colors.get(polygon).copied();
        for corner in &self.corners[self.corners_of(polygon..polygon + 1)] {
            outline.push(Corner {
                position_index: corner.position,
                position: self.positions[corner.position as usize],
                normal: self.normals.get(corner.normal as usize).copied(),
                uv: self.uvs.get(corner.uv as usize).copied(),
                color: polygon_color.or(self.color_at(corner.position)),
            });
        }
    }

    #[inline]
    fn color_at(&self, position: u32) -> Option<Vec4> {
        let color = self.colors.get(position as usize)?;
        color.map(Vec4::from_array)
    }

    fn welder_for(&self, selection: &Selection, kind: PrimitiveKind) -> Result<Welder, String> {
        let mut streams = Streams::default();
        let mut count = 0;
        for run in &selection.0 {
            let corners = &self.corners[self.corners_of(run.clone())];
            count += corners.len();
            streams.colors |= run.start < self.polygon_colors.len();
            if kind == PrimitiveKind::Triangle && is_huge(corners.len()) {
                let length = |polygon: usize| self.corners_of(polygon..polygon + 1).len();
                streams.normals |= run.clone().map(length).any(is_huge);
            }
            for corner in corners {
                streams.normals |= (corner.normal as usize) < self.normals.len();
                streams.uvs |= (corner.uv as usize) < self.uvs.len();
                streams.colors |= self.color_at(corner.position).is_some();
            }
        }
        check_mesh_size(count, "corners")?;
        let topology = match kind {
            PrimitiveKind::Triangle => Topology::Triangles,
            PrimitiveKind::Line => Topology::Lines,
            PrimitiveKind::Point => Topology::Points,
        };
        Ok(Welder::new(
            topology,
            streams,
            count.min(self.positions.len()),
        ))
    }
}

/// Gives every corner a unit normal: its own, or else its face's.
#[inline]
fn complete_normals(outline: &mut [Corner]) {
    let mut of_face = None;
    for index in 0..outline.len() {
        let normal = match outline[index].normal.and_then(Vec3::try_normalize) {
            Some(given) => given,
            None => *of_face.get_or_insert_with(|| face_normal(outline)),
        };
        outline[index].normal = Some(normal);
    }
}
