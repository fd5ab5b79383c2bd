//! The first pass over some lines of an OBJ file, which reads their numbers. It needs nothing from
//! the lines before, so many blocks are read at once.

use super::indices::{ListLengths, WrittenCorner, parse_corner};
use super::statement::{Statement, statements};
use crate::asset::PrimitiveKind;
use crate::files::{Problem, Source};
use glam::{DVec3, Vec2, Vec3};

#[derive(Default)]
pub(super) struct Block {
    pub lists: VertexLists,
    pub corners: Vec<WrittenCorner>,
    /// What depends on the state of the file, in order.
    pub entries: Vec<Entry>,
    /// Warnings, each with the start of the first statement that earns it.
    pub oddities: Vec<(&'static str, usize)>,
}

#[derive(Default)]
pub(super) struct VertexLists {
    pub positions: Vec<DVec3>,
    /// As they are written. The list ends with the last position that has one.
    pub colors: Vec<Option<[f32; 4]>>,
    /// ZBrush's colours, which it lists apart, in the order of the positions.
    pub paint: Vec<Option<[f32; 4]>>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
}

pub(super) enum Entry {
    Element(Element),
    /// Any statement but a vertex or an element, by its start.
    Other(usize),
}

/// A face, a line or some points.
pub(super) struct Element {
    /// Where its statement starts.
    pub start: usize,
    pub kind: PrimitiveKind,
    /// How many of the block's corners are its own.
    pub corner_count: usize,
    /// Of the block's own lists, at this statement.
    pub lengths: ListLengths,
}

impl Block {
    pub fn parse(source: &Source) -> Result<Self, Problem> {
        let mut block = Self::default();
        for statement in statements(source) {
            match statement.keyword.as_bytes() {
                b"v" => block.add_position(&statement)?,
                b"vt" => {
                    let [u, v, _depth] = statement.numbers(1)?.values;
                    block.lists.uvs.push(Vec2::new(u as f32, v as f32));
                }
                b"vn" => {
                    let normal = DVec3::from_array(statement.numbers(3)?.values);
                    block.lists.normals.push(normal.as_vec3());
                }
                b"f" | b"fo" => block.add_element(&statement, PrimitiveKind::Triangle)?,
                b"l" => block.add_element(&statement, PrimitiveKind::Line)?,
                b"p" => block.add_element(&statement, PrimitiveKind::Point)?,
                _ => block.entries.push(Entry::Other(statement.start())),
            }
        }
        block.add_paint(&source.text);
        Ok(block)
    }

    /// Each of these comments has eight hexadecimal digits for each of some vertices: a mask, red, green and blue.
    fn add_paint(&mut self, text: &str) {
        const MARK: &str = "#MRGB ";
        for start in memchr::memmem::find_iter(text.as_bytes(), MARK) {
            let digits = text[start + MARK.len()..]
                .lines()
                .next()
                .unwrap_or_default()
                .trim();
            for word in digits.as_bytes().chunks_exact(8) {
                let number = str::from_utf8(word)
                    .ok()
                    .and_then(|word| u32::from_str_radix(word, 16).ok());
                let color = number.map(|number| (number << 8 | 0xff).to_be_bytes());
                self.lists
                    .paint
                    .push(color.map(|bytes| bytes.map(|byte| f32::from(byte) / 255.0)));
            }
        }
    }

    /// `x y z`, then a weight that only curves use, or a colour with or without an alpha.
    fn add_position(&mut self, statement: &Statement<'_>) -> Result<(), Problem> {
        let numbers = statement.numbers::<7>(3)?;
        let [x, y, z, red, green, blue, alpha] = numbers.values;
        let position = DVec3::new(x, y, z);
        if numbers.count >= 6 {
            self.lists.colors.resize(self.lists.positions.len(), None);
            self.lists
                .colors
                .push(Some([red as f32, green as f32, blue as f32, 1.0]));
        }
        self.lists.positions.push(position);

        if !position.as_vec3().is_finite() {
            self.note(
                statement,
                "this position is not finite, so what is drawn with it is left out",
            );
        }
        let is_opaque = alpha == 1.0 || alpha == 255.0;
        let is_all_read = matches!(numbers.count, 0..=4 | 6) || (numbers.count == 7 && is_opaque);
        if !is_all_read {
            self.note(
                statement,
                "a vertex's numbers beyond x, y, z, red, green and blue are skipped",
            );
        }
        Ok(())
    }

    fn add_element(
        &mut self,
        statement: &Statement<'_>,
        kind: PrimitiveKind,
    ) -> Result<(), Problem> {
        let first_corner = self.corners.len();
        for word in statement.words() {
            let Some(corner) = parse_corner(word) else {
                let message = format!("`{word:.40}` is not a vertex, such as 1, 1/2 or 1/2/3");
                return Err(statement.error_at(word, message));
            };
            self.corners.push(corner);
        }
        let corner_count = self.corners.len() - first_corner;
        match (kind, corner_count) {
            (PrimitiveKind::Triangle, ..3) => {
                self.note(statement, "faces of fewer than three corners are skipped")
            }
            (PrimitiveKind::Line, ..2) => {
                self.note(statement, "lines of fewer than two vertices are skipped")
            }
            _ => {}
        }
        self.entries.push(Entry::Element(Element {
            start: statement.start(),
            kind,
            corner_count,
            lengths: self.lists.lengths(),
        }));
        Ok(())
    }

    fn note(&mut self, statement: &Statement<'_>, oddity: &'static str) {
        if self.oddities.iter().all(|&(noted, _)| noted != oddity) {
            self.oddities.push((oddity, statement.start()));
        }
    }
}

impl VertexLists {
    /// A file within the size limit has fewer than 2³⁰ lines, so these fit.
    #[inline]
    pub fn lengths(&self) -> ListLengths {
        [
            self.positions.len() as u32,
            self.uvs.len() as u32,
            self.normals.len() as u32,
        ]
    }

    pub fn append(&mut self, other: Self) {
        if !other.colors.is_empty() {
            self.colors.resize(self.positions.len(), None);
        }
        self.positions.extend(other.positions);
        self.colors.extend(other.colors);
        self.paint.extend(other.paint);
        self.uvs.extend(other.uvs);
        self.normals.extend(other.normals);
    }
}
