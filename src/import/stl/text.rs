//! Text STL: `solid`s of `facet`s, each an `outer loop` of `vertex` lines.

use super::block::{Block, Keyword, Mark, at_end, cut_short};
use super::file::StlFile;
use crate::asset::MeshData;
use crate::files::{Problem, Source};
use crate::import::assets::Assets;
use crate::import::blocks::read_in_blocks;
use crate::import::limits::check_mesh_size;
use crate::import::origin::recentre;
use crate::import::polygons::{Corner, triangulate};
use glam::DVec3;
use std::ops::Range;
use std::path::Path;

pub(super) fn read(path: &Path, assets: &mut Assets) -> Result<StlFile, Problem> {
    let mut solids = Solids::default();
    read_in_blocks(path, assets, Block::parse, |source, block| {
        solids.add_block(source, block)
    })?;
    if let Some(problem) = solids.if_it_ends_here {
        if problem.is_error() {
            return Err(problem);
        }
        solids.warnings.push(problem);
    }
    assets.problems.extend(solids.warnings);

    let (origin, mut positions) = recentre(solids.corners);
    let mut meshes = Vec::new();
    for (name, start) in solids.starts.into_iter().rev() {
        let own = if start == 0 {
            std::mem::take(&mut positions)
        } else {
            positions.split_off(start)
        };
        check_mesh_size(own.len(), "corners").map_err(|message| Problem::new(path, message))?;
        meshes.push((name, MeshData::new(own, Vec::new())));
    }
    meshes.reverse();
    Ok(StlFile {
        origin,
        solids: meshes,
        color: None,
    })
}

/// The file so far.
#[derive(Default)]
struct Solids {
    /// Three for each triangle.
    corners: Vec<DVec3>,
    /// Each solid's name and first corner.
    starts: Vec<(String, usize)>,
    /// The vertices of the loop that is open.
    outline: Vec<DVec3>,
    is_in_facet: bool,
    is_in_solid: bool,
    if_it_ends_here: Option<Problem>,
    warnings: Vec<Problem>,
}

impl Solids {
    fn add_block(&mut self, source: &Source, block: Block) -> Result<(), Problem> {
        let mut taken = 0;
        for mark in &block.marks {
            self.outline
                .extend_from_slice(&block.vertices[taken..mark.vertices_before]);
            taken = mark.vertices_before;
            self.close_loop(source, mark)?;
            self.is_in_facet = matches!(mark.keyword, Keyword::Facet | Keyword::EndLoop);
            self.is_in_solid = mark.keyword != Keyword::EndSolid;
            if mark.keyword == Keyword::Solid {
                let name = source.text[mark.span.clone()].trim();
                self.starts.push((name.to_owned(), self.corners.len()));
            }
        }
        self.outline.extend_from_slice(&block.vertices[taken..]);
        for (cause, span) in block.warnings {
            self.warn(source, span, cause);
        }

        if !source.text.trim_start().is_empty() {
            self.if_it_ends_here = if self.is_in_facet || !self.outline.is_empty() {
                Some(cut_short(source))
            } else if self.is_in_solid {
                Some(
                    at_end(
                        source,
                        "the file has no `endsolid`, so it may have been cut short",
                    )
                    .into_warning(),
                )
            } else {
                None
            };
        }
        Ok(())
    }

    /// The format has only triangles, but some programs write any polygon.
    #[inline]
    fn close_loop(&mut self, source: &Source, mark: &Mark) -> Result<(), Problem> {
        if self.starts.is_empty() && !self.outline.is_empty() {
            self.starts.push((String::new(), 0));
        }
        match self.outline[..] {
            [] => {}
            [_] | [_, _] => self.warn(
                source,
                mark.span.clone(),
                "facets of fewer than three vertices are skipped",
            ),
            [a, b, c] => self.corners.extend([a, b, c]),
            [first, ..] => {
                let corner = |vertex: &DVec3| Corner {
                    position: (*vertex - first).as_vec3(),
                    ..Corner::default()
                };
                let outline: Vec<Corner> = self.outline.iter().map(corner).collect();
                triangulate(&outline, |index| self.corners.push(self.outline[index]))
                    .map_err(|message| Problem::at(source, mark.span.clone(), message))?;
            }
        }
        self.outline.clear();
        Ok(())
    }

    fn warn(&mut self, source: &Source, span: Range<usize>, cause: &str) {
        if self.warnings.iter().all(|other| other.message() != cause) {
            self.warnings
                .push(Problem::at(source, span, cause).into_warning());
        }
    }
}
