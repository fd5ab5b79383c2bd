//! The indices of an OBJ file's elements into its lists of positions, texture coordinates and
//! normals.

use super::statement::{KeptStatement, Statement};
use crate::files::{Problem, Source};
use crate::import::polygons::{IndexedCorner, NO_INDEX};

const POSITIONS: usize = 0;
const LIST_NAMES: [&str; 3] = ["vertices", "texture coordinates", "normals"];

/// What an index that points before the start of its list becomes. No list is that long.
const BEFORE_START: u32 = NO_INDEX - 1;

/// A number for each of the three lists.
pub(super) type ListLengths = [u32; 3];

/// An index into each list, counted from 1, or backwards from −1 for the latest entry. 0 is "none".
pub(super) type WrittenCorner = [i32; 3];

/// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`.
#[inline]
pub(super) fn parse_corner(word: &str) -> Option<WrittenCorner> {
    let mut rest = word.as_bytes();
    let mut corner = [0; 3];
    let mut list = POSITIONS;
    loop {
        let is_left_out = list != POSITIONS && matches!(rest, [] | [b'/', ..]);
        if !is_left_out {
            (*corner.get_mut(list)?, rest) = parse_index(rest)?;
        }
        match rest {
            [] => return Some(corner),
            [b'/', after @ ..] => rest = after,
            _ => return None,
        }
        list += 1;
    }
}

/// The whole number that the bytes start with, and what follows it. One that is too large for any
/// list becomes the largest there is.
#[inline]
fn parse_index(bytes: &[u8]) -> Option<(i32, &[u8])> {
    let (sign, digits) = match bytes {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let mut rest = digits;
    let mut size: i32 = 0;
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        size = if size < i32::MAX / 10 {
            size * 10 + (*digit - b'0') as i32
        } else {
            i32::MAX
        };
        rest = after;
    }
    (rest.len() < digits.len()).then_some((sign * size, rest))
}

/// Makes indices count from 0, and checks them. Some exporters write elements before their
/// vertices, so an index is out of range only if it still is when the file ends.
#[derive(Default)]
pub(super) struct IndexChecker {
    /// For each list, the greatest index in the current block.
    greatest: [Option<Use>; 3],
    /// Those that were out of range at the end of their blocks.
    suspects: Vec<Suspect>,
}

#[derive(Clone, Copy)]
struct Use {
    index: u32,
    statement_start: usize,
    /// Which of the statement's corners it is in.
    corner: usize,
    length_so_far: u32,
}

struct Suspect {
    list: usize,
    used: Use,
    statement: KeptStatement,
}

impl IndexChecker {
    /// `so_far` is how long each list was at the statement.
    #[inline]
    pub fn resolve(
        &mut self,
        written: &[WrittenCorner],
        so_far: ListLengths,
        statement_start: usize,
        resolved: &mut Vec<IndexedCorner>,
    ) {
        for (corner, written) in written.iter().enumerate() {
            let mut indices = [NO_INDEX; 3];
            for list in 0..3 {
                let index = match written[list] {
                    0 if list == POSITIONS => BEFORE_START,
                    0 => continue,
                    forwards @ 1.. => forwards as u32 - 1,
                    backwards => so_far[list]
                        .checked_add_signed(backwards)
                        .unwrap_or(BEFORE_START),
                };
                indices[list] = index;
                if self.greatest[list].is_none_or(|greatest| index > greatest.index) {
                    self.greatest[list] = Some(Use {
                        index,
                        statement_start,
                        corner,
                        length_so_far: so_far[list],
                    });
                }
            }
            let [position, uv, normal] = indices;
            resolved.push(IndexedCorner {
                position,
                uv,
                normal,
            });
        }
    }

    pub fn end_block(&mut self, source: &Source, lengths: ListLengths) {
        for (list, length) in lengths.into_iter().enumerate() {
            if let Some(used) = self.greatest[list].take()
                && used.index >= length
            {
                let statement = Statement::at(source, used.statement_start).keep();
                self.suspects.push(Suspect {
                    list,
                    used,
                    statement,
                });
            }
        }
    }

    /// Exporters write indices into a list of uvs or normals that they left out. Those pass.
    pub fn end_file(&self, lengths: ListLengths) -> Result<(), Problem> {
        for suspect in &self.suspects {
            let length = lengths[suspect.list];
            if suspect.used.index >= length && (suspect.list == POSITIONS || length > 0) {
                return Err(suspect.error(length));
            }
        }
        Ok(())
    }
}

impl Suspect {
    fn error(&self, length: u32) -> Problem {
        let statement = self.statement.get();
        let word = statement
            .words()
            .nth(self.used.corner)
            .unwrap_or(statement.keyword);
        let written = word.split('/').nth(self.list).unwrap_or(word);
        let available = if written.starts_with('-') {
            self.used.length_so_far
        } else {
            length
        };
        let name = LIST_NAMES[self.list];
        let message = format!(
            "index {written:.40} is out of range: there are {available} {name}, counted from 1"
        );
        statement.error_at(word, message)
    }
}
