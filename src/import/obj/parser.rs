//! From an OBJ file's blocks to polygons, sorted by object and material.

use super::block::{Block, Element, Entry, VertexLists};
use super::indices::{IndexChecker, ListLengths, WrittenCorner};
use super::statement::{KeptStatement, Statement};
use super::warnings::Warnings;
use crate::asset::{Encoding, PrimitiveKind};
use crate::files::{Problem, Source};
use crate::import::assets::Assets;
use crate::import::blocks::read_in_blocks;
use crate::import::origin::recentre;
use crate::import::plain::decode_colors;
use crate::import::polygons::{IndexedCorner, IndexedPolygons, NO_INDEX, Selection};
use glam::DVec3;
use indexmap::{IndexMap, IndexSet};
use std::hash::RandomState;
use std::path::Path;

/// Statements that have no bearing on the picture.
const HINTS: [&str; 6] = ["vp", "mg", "lod", "shadow_obj", "trace_obj", "maplib"];

/// Statements that have none while they are `off`.
const SWITCHES: [&str; 4] = ["bevel", "c_interp", "d_interp", "usemap"];

const FREE_FORM: [&str; 17] = [
    "cstype", "deg", "bmat", "step", "curv", "curv2", "surf", "parm", "trim", "hole", "scrv", "sp",
    "end", "con", "ctech", "stech", "bsp",
];

pub(super) struct ObjFile {
    pub polygons: IndexedPolygons,
    /// What has been subtracted from the positions.
    pub origin: DVec3,
    /// The polygons of each mesh.
    pub batches: Vec<(BatchKey, Selection)>,
    /// Whether the one batch is of vertices that no element names.
    pub is_point_cloud: bool,
    pub objects: Vec<String>,
    /// The first `usemtl` statement for each name.
    pub materials: Vec<KeptStatement>,
    /// The `mtllib` statements.
    pub libraries: Vec<KeptStatement>,
}

/// What the elements of one mesh have in common. The numbers index the lists of an [`ObjFile`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct BatchKey {
    pub object: usize,
    pub material: Option<usize>,
    pub kind: PrimitiveKind,
}

#[derive(Default)]
struct Parser {
    lists: VertexLists,
    polygons: IndexedPolygons,
    /// One for each polygon.
    smoothing_groups: Vec<u32>,
    indices: IndexChecker,
    batches: IndexMap<BatchKey, Selection, RandomState>,
    objects: IndexSet<String, RandomState>,
    materials: IndexMap<String, KeptStatement, RandomState>,
    libraries: IndexMap<String, KeptStatement, RandomState>,
    warnings: Warnings,
    has_known_statement: bool,
    has_free_form: bool,
    first_unknown: Option<KeptStatement>,

    // OBJ is a state machine: these apply to the elements that follow them.
    object: usize,
    material: Option<usize>,
    smoothing_group: u32,
    /// Until an `o` is seen, groups stand in for objects.
    has_objects: bool,
    /// The batch of the last element, which is nearly always that of the next.
    latest_batch: Option<(BatchKey, usize)>,
}

impl ObjFile {
    /// `encoding` is that of the vertex colours.
    pub fn read(path: &Path, encoding: Encoding, assets: &mut Assets) -> Result<Self, Problem> {
        let mut parser = Parser::default();
        parser.objects.insert(String::new());
        read_in_blocks(path, assets, Block::parse, |source, block| {
            parser.add_block(source, block);
            Ok(())
        })?;
        parser.check()?;
        let mut warnings = std::mem::take(&mut parser.warnings.problems);
        warnings.sort_by_key(Problem::position);
        assets.problems.extend(warnings);
        if parser.lists.colors.is_empty() {
            parser.lists.paint.truncate(parser.lists.positions.len());
            parser.lists.colors = std::mem::take(&mut parser.lists.paint);
        }
        Ok(parser.finish(encoding))
    }
}

impl Parser {
    fn add_block(&mut self, source: &Source, block: Block) {
        let lengths_before = self.lists.lengths();
        self.lists.append(block.lists);
        let mut corners = &block.corners[..];
        for entry in &block.entries {
            match entry {
                Entry::Other(start) => self.apply(&Statement::at(source, *start)),
                Entry::Element(element) => {
                    let (own, later) = corners.split_at(element.corner_count);
                    self.add_element(element, own, lengths_before);
                    corners = later;
                }
            }
        }
        self.indices.end_block(source, self.lists.lengths());
        for (oddity, start) in block.oddities {
            self.warnings
                .at_keyword(&Statement::at(source, start), oddity);
        }
    }

    /// Whatever no arm here takes is warned of.
    fn apply(&mut self, statement: &Statement<'_>) {
        let Statement { keyword, rest, .. } = *statement;
        match keyword {
            "o" => {
                self.object = self.objects.insert_full(rest.to_owned()).0;
                self.has_objects = true;
            }
            "g" if self.has_objects => {}
            "g" => self.object = self.objects.insert_full(rest.to_owned()).0,
            "s" => self.smoothing_group = smoothing_group(statement),
            "usemtl" if rest.is_empty() => self.material = None,
            "usemtl" => self.material = Some(keep_first(&mut self.materials, statement)),
            "mtllib" if rest.is_empty() => {}
            "mtllib" => _ = keep_first(&mut self.libraries, statement),
            _ if HINTS.contains(&keyword) => {}
            _ if SWITCHES.contains(&keyword) => {
                if !matches!(rest, "off" | "(null)" | "") {
                    self.warnings.skipped(statement);
                }
            }
            _ if FREE_FORM.contains(&keyword) => {
                let message =
                    "free-form curves and surfaces are skipped; export the model as a polygon mesh";
                self.warnings.at_keyword(statement, message);
                self.has_free_form = true;
            }
            _ => {
                self.warnings.skipped(statement);
                self.first_unknown.get_or_insert_with(|| statement.keep());
                return;
            }
        }
        self.has_known_statement = true;
    }

    #[inline]
    fn add_element(
        &mut self,
        element: &Element,
        corners: &[WrittenCorner],
        lengths_before: ListLengths,
    ) {
        self.has_known_statement = true;
        if corners.is_empty() {
            return;
        }
        let mut so_far = element.lengths;
        for list in 0..so_far.len() {
            so_far[list] += lengths_before[list];
        }
        self.indices
            .resolve(corners, so_far, element.start, &mut self.polygons.corners);
        self.end_polygon(element.kind);
    }

    /// Makes a polygon of the corners since the last.
    #[inline]
    fn end_polygon(&mut self, kind: PrimitiveKind) {
        let key = BatchKey {
            object: self.object,
            material: self.material,
            kind,
        };
        let batch = match self.latest_batch {
            Some((latest, batch)) if latest == key => batch,
            _ => {
                let entry = self.batches.entry(key);
                let batch = entry.index();
                entry.or_default();
                self.latest_batch = Some((key, batch));
                batch
            }
        };
        let polygon = self.polygons.ends.len();
        self.batches[batch].add(polygon..polygon + 1);
        self.polygons.ends.push(self.polygons.corners.len() as u32);
        let is_face = kind == PrimitiveKind::Triangle;
        self.smoothing_groups
            .push(if is_face { self.smoothing_group } else { 0 });
    }

    fn check(&self) -> Result<(), Problem> {
        if !self.has_known_statement
            && self.lists.lengths() == [0; 3]
            && let Some(first) = &self.first_unknown
        {
            let first = first.get();
            let message = "this is not an OBJ file: none of its lines is an OBJ statement";
            return Err(first.error_at(first.keyword, message));
        }
        self.indices.end_file(self.lists.lengths())
    }

    /// Scanners write a point cloud as bare vertices, with a normal for each or for none.
    fn add_all_vertices_as_points(&mut self) {
        let [positions, uvs, normals] = self.lists.lengths();
        let index_if_whole = |index, length| if length == positions { index } else { NO_INDEX };
        self.polygons
            .corners
            .extend((0..positions).map(|index| IndexedCorner {
                position: index,
                uv: index_if_whole(index, uvs),
                normal: index_if_whole(index, normals),
            }));
        self.end_polygon(PrimitiveKind::Point);
    }

    fn finish(mut self, encoding: Encoding) -> ObjFile {
        let is_point_cloud =
            self.batches.is_empty() && !self.lists.positions.is_empty() && !self.has_free_form;
        if is_point_cloud {
            self.add_all_vertices_as_points();
        }
        let (origin, positions) = recentre(self.lists.positions);
        let mut polygons = IndexedPolygons {
            positions,
            colors: self.lists.colors,
            uvs: self.lists.uvs,
            normals: self.lists.normals,
            ..self.polygons
        };
        decode_colors(&mut polygons.colors, None, encoding);
        polygons.smooth(&self.smoothing_groups);
        ObjFile {
            polygons,
            origin,
            batches: self.batches.into_iter().collect(),
            is_point_cloud,
            objects: self.objects.into_iter().collect(),
            materials: self.materials.into_values().collect(),
            libraries: self.libraries.into_values().collect(),
        }
    }
}

/// The index of the first statement with the same words, which this becomes if there is none.
fn keep_first(
    kept: &mut IndexMap<String, KeptStatement, RandomState>,
    statement: &Statement<'_>,
) -> usize {
    match kept.get_index_of(statement.rest) {
        Some(index) => index,
        None => {
            kept.insert_full(statement.rest.to_owned(), statement.keep())
                .0
        }
    }
}

/// A number, `off` for 0, or any other word for 1.
fn smoothing_group(statement: &Statement<'_>) -> u32 {
    match statement.words().next() {
        None => 0,
        Some(word) if word.eq_ignore_ascii_case("off") => 0,
        Some(word) => word.parse().unwrap_or(1),
    }
}
