//! The elements of a PLY file that join its vertices: `face`, `tristrips` and `edge`.

use super::colors::{ColorColumns, Colors};
use super::cursor::Row;
use super::table::Table;
use crate::asset::{Encoding, PrimitiveKind};
use crate::files::Problem;
use crate::import::assets::Assets;
use crate::import::limits::check_mesh_size;
use crate::import::polygons::{IndexedCorner, NO_INDEX};
use glam::Vec2;

const INDICES: &[&str] = &["vertex_indices", "vertex_index", "vertex_list", "vertices"];

/// In a list of strips, this ends one.
const RESTART: f64 = -1.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joining {
    Faces,
    Strips,
    Edges,
}

impl Joining {
    pub fn of_element(name: &str) -> Option<Self> {
        match name {
            "face" | "faces" => Some(Self::Faces),
            "tristrips" => Some(Self::Strips),
            "edge" | "edges" => Some(Self::Edges),
            _ => None,
        }
    }

    pub fn kind(self) -> PrimitiveKind {
        match self {
            Self::Faces | Self::Strips => PrimitiveKind::Triangle,
            Self::Edges => PrimitiveKind::Line,
        }
    }
}

/// Polygons, or for edges, open lines.
#[derive(Default)]
pub(super) struct Faces {
    /// Their `uv` indexes the list below if that has any entries, and otherwise the vertices'.
    pub corners: Vec<IndexedCorner>,
    pub ends: Vec<u32>,
    pub uvs: Vec<Vec2>,
    /// Each of these is empty, or has an entry for each polygon.
    pub colors: Colors,
    pub texture_numbers: Vec<i32>,
    /// The start of the first row that has too few vertices to be drawn.
    first_too_short: Option<usize>,
}

/// Where an element keeps its vertices.
#[derive(Clone, Copy)]
enum IndexColumns {
    List(usize),
    Pair([usize; 2]),
}

struct Columns {
    joining: Joining,
    indices: IndexColumns,
    uvs: Option<usize>,
    texture_number: Option<usize>,
    color: Option<ColorColumns>,
    vertex_count: usize,
}

impl Faces {
    pub fn read(
        table: &mut Table<'_>,
        joining: Joining,
        vertex_count: usize,
        encoding: Encoding,
        assets: &mut Assets,
    ) -> Result<Self, Problem> {
        let columns = Columns::take(table, joining, vertex_count)?;
        let mut all = Self::default();
        for part in table.read(assets, |part: &mut Self, row| part.add_row(row, &columns))? {
            check_mesh_size(all.corners.len() + part.corners.len(), "corners")
                .map_err(|message| table.error(message))?;
            all.append(part, columns.uvs.is_some());
        }
        if let Some(start) = all.first_too_short {
            let message = format!(
                "each `{}` with too few vertices to be drawn is skipped",
                table.element.name
            );
            assets.report(table.error_at(start, message).into_warning());
        }
        if let Some(color) = columns.color {
            color.decode(&mut all.colors, encoding);
        }
        Ok(all)
    }

    #[inline]
    fn add_row(&mut self, row: &Row, columns: &Columns) -> Result<(), String> {
        let indices = match columns.indices {
            IndexColumns::List(list) => row.list(list),
            IndexColumns::Pair([start, end]) => &[row.value(start), row.value(end)],
        };
        if columns.joining != Joining::Strips {
            return self.add_polygon(indices, row, columns);
        }
        for strip in indices.split(|&index| index == RESTART) {
            for (k, three) in strip.windows(3).enumerate() {
                // Every other triangle of a strip would otherwise wind backwards.
                self.add_polygon(&[three[k % 2], three[1 - k % 2], three[2]], row, columns)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn add_polygon(&mut self, indices: &[f64], row: &Row, columns: &Columns) -> Result<(), String> {
        let fewest = if columns.joining == Joining::Edges {
            2
        } else {
            3
        };
        if indices.len() < fewest {
            self.first_too_short.get_or_insert(row.start);
            return Ok(());
        }
        let uvs = columns.uvs.map(|list| row.list(list));
        if let Some(uvs) = uvs
            && !uvs.is_empty()
            && uvs.len() != 2 * indices.len()
        {
            let (corners, found) = (indices.len(), uvs.len());
            return Err(format!(
                "`texcoord` needs 2 numbers for each of the face's {corners} corners, and has {found}"
            ));
        }
        for (corner, &index) in indices.iter().enumerate() {
            let position = index as u32;
            if f64::from(position) != index || position as usize >= columns.vertex_count {
                let count = columns.vertex_count;
                return Err(format!(
                    "index {index} is out of range: there are {count} vertices, counted from 0"
                ));
            }
            let uv = match uvs {
                None => position,
                Some([]) => NO_INDEX,
                Some(uvs) => {
                    self.uvs.push(Vec2::new(
                        uvs[2 * corner] as f32,
                        uvs[2 * corner + 1] as f32,
                    ));
                    self.uvs.len() as u32 - 1
                }
            };
            self.corners.push(IndexedCorner {
                position,
                uv,
                normal: position,
            });
        }
        self.ends.push(self.corners.len() as u32);
        if let Some(color) = &columns.color {
            self.colors.push(Some(color.read(row)));
        }
        if let Some(number) = columns.texture_number {
            self.texture_numbers.push(row.value(number) as i32);
        }
        Ok(())
    }

    fn append(&mut self, mut part: Self, has_own_uvs: bool) {
        if has_own_uvs {
            for corner in &mut part.corners {
                // This leaves `NO_INDEX` as it is.
                corner.uv = corner.uv.saturating_add(self.uvs.len() as u32);
            }
        }
        let corners_before = self.corners.len() as u32;
        self.ends
            .extend(part.ends.iter().map(|end| corners_before + end));
        self.corners.extend(part.corners);
        self.uvs.extend(part.uvs);
        self.colors.extend(part.colors);
        self.texture_numbers.extend(part.texture_numbers);
        self.first_too_short = self.first_too_short.or(part.first_too_short);
    }
}

impl Columns {
    fn take(table: &mut Table<'_>, joining: Joining, vertex_count: usize) -> Result<Self, Problem> {
        let mut indices = table.take_list(INDICES).map(IndexColumns::List);
        if indices.is_none() && joining == Joining::Edges {
            indices = table
                .take_all([&["vertex1", "v1"], &["vertex2", "v2"]])
                .map(IndexColumns::Pair);
        }
        let Some(indices) = indices else {
            return Err(table.error(match joining {
                Joining::Edges => "the edges have no `vertex1` and `vertex2` properties",
                Joining::Faces | Joining::Strips => {
                    "the faces have no list property `vertex_indices`"
                }
            }));
        };
        let mut columns = Self {
            joining,
            indices,
            uvs: None,
            texture_number: None,
            color: ColorColumns::take(table),
            vertex_count,
        };
        if joining == Joining::Faces {
            columns.uvs = table.take_list(&["texcoord"]);
            columns.texture_number = table.take(&["texnumber"]);
            // A face's corners give its normal.
            table.dismiss(|name| matches!(name, "nx" | "ny" | "nz"));
        }
        Ok(columns)
    }
}
