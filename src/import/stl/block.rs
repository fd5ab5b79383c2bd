//! The words of some lines of a text STL file. They need nothing from the lines before, so many
//! blocks are read at once.

use super::file::NOT_FINITE;
use crate::files::{Problem, Source};
use crate::import::words::{Words, error_at, read_number};
use glam::DVec3;
use std::ops::Range;

const KEYWORDS: [(&str, Keyword); 12] = [
    ("vertex", Keyword::Vertex),
    ("facet", Keyword::Facet),
    ("normal", Keyword::Normal),
    ("outer", Keyword::Filler),
    ("loop", Keyword::Filler),
    ("endloop", Keyword::EndLoop),
    ("endfacet", Keyword::EndFacet),
    ("solid", Keyword::Solid),
    ("endsolid", Keyword::EndSolid),
    ("end", Keyword::End),
    ("color", Keyword::Color),
    ("colour", Keyword::Color),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Solid,
    Facet,
    Normal,
    Filler,
    Vertex,
    EndLoop,
    EndFacet,
    EndSolid,
    /// Some write `end facet` and `end solid` as two words.
    End,
    Color,
}

impl Keyword {
    #[inline]
    fn of(word: &str) -> Option<Self> {
        for (name, keyword) in KEYWORDS {
            if word == name {
                return Some(keyword);
            }
        }
        let known = KEYWORDS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word));
        known.map(|&(_, keyword)| keyword)
    }
}

#[derive(Default)]
pub(super) struct Block {
    pub vertices: Vec<DVec3>,
    pub marks: Vec<Mark>,
    /// Each cause, with the first place that has it.
    pub warnings: Vec<(&'static str, Range<usize>)>,
}

/// A keyword that gives the vertices their structure.
pub(super) struct Mark {
    pub keyword: Keyword,
    /// Of a solid's name, or else of the keyword.
    pub span: Range<usize>,
    pub vertices_before: usize,
}

impl Block {
    pub fn parse(source: &Source) -> Result<Self, Problem> {
        let mut block = Self::default();
        let mut words = Words::new(&source.text);
        while let Some(word) = words.next() {
            let mut span = source.span_of(word);
            let keyword = match Keyword::of(word) {
                Some(Keyword::End) => match words.next().and_then(Keyword::of) {
                    Some(Keyword::Solid) => Keyword::EndSolid,
                    Some(Keyword::Facet) => Keyword::EndFacet,
                    _ => Keyword::EndLoop,
                },
                Some(keyword) => keyword,
                None if words.rest.is_empty() && !block.marks.is_empty() => {
                    return Err(cut_short(source));
                }
                None => {
                    let message = format!(
                        "`{word:.40}` is not a word of STL, such as `solid`, `facet` or `vertex`"
                    );
                    return Err(error_at(source, word, message));
                }
            };
            match keyword {
                Keyword::Vertex => block.read_vertex(source, word, &mut words)?,
                Keyword::Normal => skip_numbers(&mut words),
                Keyword::Color => {
                    block.warn("colours in a text STL file are skipped", span.clone());
                    skip_numbers(&mut words);
                }
                Keyword::Solid | Keyword::EndSolid => span = read_name(source, &mut words),
                _ => {}
            }
            if let Keyword::Solid
            | Keyword::Facet
            | Keyword::EndLoop
            | Keyword::EndFacet
            | Keyword::EndSolid = keyword
            {
                let vertices_before = block.vertices.len();
                block.marks.push(Mark {
                    keyword,
                    span,
                    vertices_before,
                });
            }
        }
        Ok(block)
    }

    #[inline]
    fn read_vertex(
        &mut self,
        source: &Source,
        keyword: &str,
        words: &mut Words<'_>,
    ) -> Result<(), Problem> {
        let mut vertex = DVec3::ZERO;
        for axis in 0..3 {
            let word = words.next().ok_or_else(|| cut_short(source))?;
            vertex[axis] =
                read_number(source, word).map_err(|problem| match Keyword::of(word) {
                    Some(_) => error_at(
                        source,
                        keyword,
                        format!("`{keyword}` needs 3 numbers, and has {axis}"),
                    ),
                    None if words.rest.is_empty() => cut_short(source),
                    None => problem,
                })?;
        }
        if !vertex.as_vec3().is_finite() {
            self.warn(NOT_FINITE, source.span_of(keyword));
        }
        self.vertices.push(vertex);
        Ok(())
    }

    fn warn(&mut self, cause: &'static str, span: Range<usize>) {
        if self.warnings.iter().all(|(other, _)| *other != cause) {
            self.warnings.push((cause, span));
        }
    }
}

/// Passes over all that comes before the next keyword. Normals are often not numbers at all.
#[inline]
fn skip_numbers(words: &mut Words<'_>) {
    let mut ahead = words.clone();
    while let Some(word) = ahead.next()
        && (!word.as_bytes()[0].is_ascii_alphabetic() || Keyword::of(word).is_none())
    {
        words.rest = ahead.rest;
    }
}

/// A name runs to the end of its line, unless the first facet follows on that same line.
fn read_name(source: &Source, words: &mut Words<'_>) -> Range<usize> {
    let start = source.span_of(words.rest).start;
    let mut ahead = words.clone();
    while let Some(word) = ahead.next() {
        let gap = &source.text[source.span_of(words.rest).start..source.span_of(word).start];
        let starts_facet = Keyword::of(word) == Some(Keyword::Facet)
            && ahead.clone().next().and_then(Keyword::of) == Some(Keyword::Normal);
        if starts_facet || gap.contains(['\n', '\r']) {
            break;
        }
        words.rest = ahead.rest;
    }
    start..source.span_of(words.rest).start
}

pub(super) fn cut_short(source: &Source) -> Problem {
    at_end(source, "the file is cut short: it ends inside a facet")
}

pub(super) fn at_end(source: &Source, message: &str) -> Problem {
    Problem::at(source, source.text.len()..source.text.len(), message)
}
