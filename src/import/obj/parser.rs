//! From an OBJ file's statements to polygons, sorted by object and material.

use super::statement::{Statement, statements};
use super::vertices::{ListLengths, VertexLists};
use crate::asset::PrimitiveKind;
use crate::files::{Problem, Source};
use crate::import::polygons::Polygons;
use std::collections::{HashMap, HashSet};

/// Statements of the format that have no bearing on the picture.
const IGNORED: [&str; 10] = [
    "vp",
    "mg",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "maplib",
    "usemap",
];

/// A file that is hardly OBJ at all would otherwise get a warning for each line.
const MOST_UNKNOWN_KEYWORDS: usize = 20;

pub(super) struct ObjFile<'a> {
    /// None of these is empty.
    pub batches: Vec<Batch<'a>>,
    /// The `mtllib` statements.
    pub libraries: Vec<Statement<'a>>,
    pub warnings: Vec<Problem>,
}

/// The elements that become one mesh.
pub(super) struct Batch<'a> {
    pub key: BatchKey<'a>,
    pub polygons: Polygons,
}

/// What the elements of one mesh have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct BatchKey<'a> {
    pub object: &'a str,
    pub material: Option<&'a str>,
    pub kind: PrimitiveKind,
}

/// A face, line or point statement, with the state that was in force at it.
struct Element<'a> {
    statement: Statement<'a>,
    lengths: ListLengths,
    smoothing_group: u32,
    batch: usize,
}

#[derive(Default)]
struct Parser<'a> {
    vertices: VertexLists,
    elements: Vec<Element<'a>>,
    batches: Vec<Batch<'a>>,
    batch_of: HashMap<BatchKey<'a>, usize>,
    libraries: Vec<Statement<'a>>,
    unknown_keywords: HashSet<&'a str>,
    warnings: Vec<Problem>,

    // OBJ is a state machine: these apply to the elements that follow them.
    object: &'a str,
    material: Option<&'a str>,
    smoothing_group: u32,
    /// Until an `o` is seen, groups stand in for objects.
    has_objects: bool,
}

impl<'a> ObjFile<'a> {
    pub fn parse(source: &'a Source) -> Result<Self, Problem> {
        let mut parser = Parser::default();
        let mut has_known_statement = false;
        for statement in statements(source) {
            let is_known = parser.apply(statement)?;
            if is_known {
                has_known_statement = true;
            } else {
                parser.warn_of_unknown(statement);
            }
        }
        if !has_known_statement && let Some(first) = statements(source).next() {
            let message = "this is not an OBJ file: none of its lines is an OBJ statement";
            return Err(first.error_at(first.keyword, message));
        }
        parser.finish()
    }
}

impl<'a> Parser<'a> {
    /// Says whether the format has such a statement.
    fn apply(&mut self, statement: Statement<'a>) -> Result<bool, Problem> {
        match statement.keyword {
            "v" => self.vertices.add_position(&statement)?,
            "vt" => self.vertices.add_uv(&statement)?,
            "vn" => self.vertices.add_normal(&statement)?,
            "f" | "fo" => self.add_element(statement, PrimitiveKind::Triangle),
            "l" => self.add_element(statement, PrimitiveKind::Line),
            "p" => self.add_element(statement, PrimitiveKind::Point),
            "o" => {
                self.object = statement.rest;
                self.has_objects = true;
            }
            "g" if self.has_objects => {}
            "g" => self.object = statement.rest,
            "s" => self.smoothing_group = smoothing_group(&statement),
            "usemtl" if statement.rest.is_empty() => self.material = None,
            "usemtl" => self.material = Some(statement.rest),
            "mtllib" => self.libraries.push(statement),
            keyword => return Ok(IGNORED.contains(&keyword)),
        }
        Ok(true)
    }

    fn add_element(&mut self, statement: Statement<'a>, kind: PrimitiveKind) {
        let key = BatchKey {
            object: self.object,
            material: self.material,
            kind,
        };
        let batch = *self.batch_of.entry(key).or_insert(self.batches.len());
        if batch == self.batches.len() {
            self.batches.push(Batch {
                key,
                polygons: Polygons::default(),
            });
        }
        self.elements.push(Element {
            statement,
            lengths: self.vertices.lengths(),
            smoothing_group: self.smoothing_group,
            batch,
        });
    }

    fn warn_of_unknown(&mut self, statement: Statement<'a>) {
        let keyword = statement.keyword;
        if self.unknown_keywords.len() >= MOST_UNKNOWN_KEYWORDS {
            return;
        }
        if self.unknown_keywords.insert(keyword) {
            let message = format!("`{keyword:.40}` statements are skipped");
            self.warnings
                .push(statement.error_at(keyword, message).into_warning());
        }
    }

    /// Elements are resolved last, because some exporters write them before their vertices.
    fn finish(mut self) -> Result<ObjFile<'a>, Problem> {
        self.vertices.decode_colors();
        let mut corners = Vec::new();
        for element in self.elements {
            for word in element.statement.words() {
                let corner = self.vertices.corner(word, element.lengths);
                corners.push(corner.map_err(|message| element.statement.error_at(word, message))?);
            }
            let polygons = &mut self.batches[element.batch].polygons;
            polygons.push(corners.drain(..), element.smoothing_group);
        }
        self.batches.retain(|batch| !batch.polygons.is_empty());
        Ok(ObjFile {
            batches: self.batches,
            libraries: self.libraries,
            warnings: self.warnings,
        })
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
