//! From a PLY file's bytes to its vertices and what joins them.

use super::cursor::Body;
use super::faces::{Faces, Joining};
use super::header::{Format, Header, header_length};
use super::table::find_tables;
use super::vertices::Vertices;
use crate::asset::{Encoding, Map};
use crate::files::{Problem, Source, decode, decode_owned, looks_like_utf16};
use crate::import::assets::Assets;
use crate::import::pictures::{Picture, TextureRequest, placeholder};
use crate::import::words::error_at;
use std::path::{Path, PathBuf};

/// Of a file whose header never ends, so much is read in search of the cause.
const LONGEST_UNENDED_HEADER: usize = 1 << 16;

const MOST_ELEMENTS_NAMED: usize = 20;

pub(super) struct PlyFile {
    pub vertices: Vertices,
    pub joins: Vec<Join>,
    /// In the order of the header, by which faces name them.
    pub textures: Vec<Map>,
}

/// An element of faces, strips or edges.
pub(super) struct Join {
    pub joining: Joining,
    pub faces: Faces,
    /// Its line of the header, for later problems to point at.
    pub line: Source,
}

impl PlyFile {
    pub fn read(path: &Path, encoding: Encoding, assets: &mut Assets) -> Result<Self, Problem> {
        let bytes = assets
            .read(path)
            .map_err(|error| Problem::unreadable(path, &error))?;
        let mut bytes = bytes.into_owned();
        if looks_like_utf16(&bytes) {
            bytes = decode(&bytes, None).into_bytes();
        }
        let length = header_length(&bytes).unwrap_or(bytes.len().min(LONGEST_UNENDED_HEADER));
        let header_text = Source::new(path, decode(&bytes[..length], None));
        let header = Header::parse(&header_text)?;
        assets.problems.extend_from_slice(&header.warnings);

        if header.format != Format::Text {
            let body = Body::Binary {
                path,
                bytes: &bytes,
                format: header.format,
            };
            return Self::read_body(&header, body, length, encoding, assets);
        }
        bytes.drain(..length);
        let text = Source::after_lines(path, decode_owned(bytes), header_text.text.lines().count());
        Self::read_body(
            &header,
            Body::text(&text, &header.elements),
            0,
            encoding,
            assets,
        )
    }

    fn read_body<'a>(
        header: &'a Header<'a>,
        body: Body<'a>,
        start: usize,
        encoding: Encoding,
        assets: &mut Assets,
    ) -> Result<Self, Problem> {
        let mut tables = find_tables(header, body, start, assets)?;
        let vertex_table = tables
            .iter()
            .position(|table| matches!(table.element.name, "vertex" | "vertices"));
        let vertices = match vertex_table {
            Some(index) => Vertices::read(tables.remove(index), encoding, assets)?,
            None => Vertices::default(),
        };

        let mut joins: Vec<Join> = Vec::new();
        let mut skipped = Vec::new();
        for mut table in tables {
            let name = table.element.name;
            match Joining::of_element(name) {
                Some(joining) if joins.iter().all(|join| join.joining != joining) => {
                    let faces = Faces::read(
                        &mut table,
                        joining,
                        vertices.positions.len(),
                        encoding,
                        assets,
                    )?;
                    let line = header.source.excerpt(header.source.span_of(name));
                    joins.push(Join {
                        joining,
                        faces,
                        line,
                    });
                }
                _ => skipped.push(table),
            }
        }
        for table in skipped.iter().take(MOST_ELEMENTS_NAMED) {
            let message = format!("the element `{:.40}` is skipped", table.element.name);
            assets.report(table.error(message).into_warning());
        }

        let has_uvs =
            !vertices.uvs.is_empty() || joins.iter().any(|join| !join.faces.uvs.is_empty());
        let mut textures = Vec::new();
        if has_uvs {
            textures = read_textures(header, encoding, assets);
        } else if let Some(name) = header.textures.first() {
            let message = "the texture is skipped: the file has no texture coordinates";
            assets.report(error_at(header.source, name, message).into_warning());
        }
        Ok(Self {
            vertices,
            joins,
            textures,
        })
    }
}

impl Join {
    pub fn warning(&self, message: impl Into<String>) -> Problem {
        error_at(&self.line, self.line.text.trim(), message).into_warning()
    }
}

/// One that cannot be read gets a warning and a stand-in.
fn read_textures(header: &Header<'_>, encoding: Encoding, assets: &mut Assets) -> Vec<Map> {
    let folder = header.source.folder();
    let found: Vec<_> = header
        .textures
        .iter()
        .map(|name| {
            assets.find_at(folder, name, |message| {
                error_at(header.source, name, message)
            })
        })
        .collect();
    let request = |path: &PathBuf| TextureRequest {
        picture: Picture::File(path.clone()),
        encoding,
    };
    // They are decoded together, on all cores, and then each is found in the cache.
    assets.textures(&found.iter().flatten().map(request).collect::<Vec<_>>());

    let mut maps = Vec::new();
    for (name, found) in header.textures.iter().zip(found) {
        let place = |message| error_at(header.source, name, message);
        match found.and_then(|path| assets.texture_at(Picture::File(path), encoding, place)) {
            Ok(texture) => maps.push(Map::from(texture)),
            Err(cause) => {
                let message = format!("cannot read the texture `{name}`: {cause}");
                assets.report(place(message).into_missing());
                maps.push(placeholder());
            }
        }
    }
    maps
}
