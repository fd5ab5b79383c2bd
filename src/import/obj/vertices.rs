//! An OBJ file's lists of positions, texture coordinates and normals, and the indices into them.

use super::statement::Statement;
use crate::asset::color;
use crate::files::Problem;
use crate::import::polygons::Corner;
use glam::{Vec2, Vec3, Vec4};

#[derive(Default)]
pub(super) struct VertexLists {
    positions: Vec<ColoredPosition>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
}

struct ColoredPosition {
    position: Vec3,
    color: Option<Vec4>,
}

/// How long each list was at some statement. Its negative indices count back from there.
#[derive(Clone, Copy)]
pub(super) struct ListLengths {
    positions: usize,
    uvs: usize,
    normals: usize,
}

/// One of the lists, as an element's indices see it.
struct IndexSpace {
    name: &'static str,
    length_so_far: usize,
    length: usize,
}

impl VertexLists {
    pub fn lengths(&self) -> ListLengths {
        ListLengths {
            positions: self.positions.len(),
            uvs: self.uvs.len(),
            normals: self.normals.len(),
        }
    }

    /// `x y z`, then a weight that only curves use, or a colour.
    pub fn add_position(&mut self, statement: &Statement<'_>) -> Result<(), Problem> {
        let numbers = statement.numbers::<7>(3)?;
        let [x, y, z, red, green, blue, _alpha] = numbers.values;
        self.positions.push(ColoredPosition {
            position: Vec3::new(x, y, z),
            color: (numbers.count >= 6).then_some(Vec4::new(red, green, blue, 1.0)),
        });
        Ok(())
    }

    pub fn add_uv(&mut self, statement: &Statement<'_>) -> Result<(), Problem> {
        let [u, v, _depth] = statement.numbers(1)?.values;
        self.uvs.push(Vec2::new(u, v));
        Ok(())
    }

    pub fn add_normal(&mut self, statement: &Statement<'_>) -> Result<(), Problem> {
        self.normals
            .push(Vec3::from_array(statement.numbers(3)?.values));
        Ok(())
    }

    /// A file's colours are sRGB, and all run from 0 to 1 or all from 0 to 255.
    pub fn decode_colors(&mut self) {
        let mut colors = self.positions.iter().filter_map(|vertex| vertex.color);
        let are_bytes = colors.any(|color| color.max_element() > 1.5);
        let white = if are_bytes { 255.0 } else { 1.0 };
        for vertex in &mut self.positions {
            if let Some(rgba) = &mut vertex.color {
                *rgba = (rgba.truncate() / white).map(color::decode).extend(1.0);
            }
        }
    }

    /// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`.
    pub fn corner(&self, word: &str, so_far: ListLengths) -> Result<Corner, String> {
        let malformed = || format!("`{word:.40}` is not a vertex, such as 1, 1/2 or 1/2/3");
        let parse = |text: &str| text.parse::<i64>().map_err(|_| malformed());
        let mut fields = word.split('/');

        let positions = IndexSpace::new("vertices", so_far.positions, &self.positions);
        let position_index = positions.resolve(parse(fields.next().unwrap_or_default())?)?;

        let mut optional_index = |space: IndexSpace| match fields.next() {
            None | Some("") => Ok(None),
            Some(text) => space.resolve_optional(parse(text)?),
        };
        let uv = optional_index(IndexSpace::new(
            "texture coordinates",
            so_far.uvs,
            &self.uvs,
        ))?;
        let normal = optional_index(IndexSpace::new("normals", so_far.normals, &self.normals))?;
        if fields.any(|extra| !extra.is_empty()) {
            return Err(malformed());
        }

        let vertex = &self.positions[position_index];
        Ok(Corner {
            position_index: position_index as u32,
            position: vertex.position,
            color: vertex.color,
            uv: uv.map(|index| self.uvs[index]),
            normal: normal.map(|index| self.normals[index]),
        })
    }
}

impl IndexSpace {
    fn new<T>(name: &'static str, length_so_far: usize, list: &[T]) -> Self {
        Self {
            name,
            length_so_far,
            length: list.len(),
        }
    }

    /// Indices count from 1, or backwards from −1 for the latest entry.
    fn resolve(&self, written: i64) -> Result<usize, String> {
        let from_zero = if written < 0 {
            written.saturating_add(self.length_so_far as i64)
        } else {
            written - 1
        };
        if let Ok(index) = usize::try_from(from_zero)
            && index < self.length
        {
            return Ok(index);
        }
        let available = if written < 0 {
            self.length_so_far
        } else {
            self.length
        };
        let name = self.name;
        Err(format!(
            "index {written} is out of range: there are {available} {name}, counted from 1"
        ))
    }

    /// Exporters write 0, or indices into a list that they left out, for "none".
    fn resolve_optional(&self, written: i64) -> Result<Option<usize>, String> {
        if written == 0 || self.length == 0 {
            return Ok(None);
        }
        self.resolve(written).map(Some)
    }
}
