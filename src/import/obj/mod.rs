//! Wavefront OBJ, with its MTL material libraries.

mod maps;
mod mtl;
mod statement;

use super::assets::Assets;
use super::polygons::{Corner, Polygons};
use crate::files::{Problem, Source};
use crate::raster::{Encoding, PrimitiveKind, Settings};
use crate::scene::description::{Description, Node, Part};
use crate::scene::load::studio_settings;
use crate::world::Mesh;
use glam::{Vec2, Vec3, Vec4};
use statement::{Statement, statements};
use std::collections::{HashMap, HashSet};
use std::path::Path;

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

/// The elements of one object that share a material and a kind.
struct Batch<'a> {
    object: &'a str,
    material: Option<&'a str>,
    kind: PrimitiveKind,
    polygons: Polygons,
}

#[derive(Default)]
struct Reader<'a> {
    positions: Vec<(Vec3, Option<Vec4>)>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    /// Each element, with the number of positions, uvs and normals that came before it, and its smoothing group.
    elements: Vec<(Statement<'a>, [usize; 3], u32, usize)>,
    batches: Vec<Batch<'a>>,
    libraries: Vec<Statement<'a>>,
    warnings: Vec<Problem>,
}

pub(crate) fn import(
    path: &Path,
    gamma: bool,
    assets: &mut Assets,
) -> Result<Description, Problem> {
    let source = assets.read_text(path)?;
    let mut reader = Reader::default();
    reader.read(&source)?;
    reader.decode_colors();
    reader.resolve_elements()?;
    assets.problems.append(&mut reader.warnings);
    let mut library = mtl::Library::new(Encoding::of_colors(gamma));
    reader
        .libraries
        .iter()
        .try_for_each(|statement| library.read_all(statement, assets))?;

    let batches: Vec<Batch<'_>> = reader
        .batches
        .into_iter()
        .filter(|batch| !batch.polygons.is_empty())
        .collect();
    if batches.is_empty() {
        assets
            .problems
            .push(Problem::new(path, "the file has no faces, lines or points").into_warning());
    }
    let built = assets.in_parallel(
        batches,
        |Batch {
             object,
             material,
             kind,
             polygons,
         }| {
            let data = match kind {
                PrimitiveKind::Triangle => polygons.into_faces(std::f32::consts::PI)?,
                PrimitiveKind::Line => polygons.into_lines(),
                PrimitiveKind::Point => polygons.into_points(),
            };
            Ok::<_, String>((
                object,
                material,
                Mesh::new(data).map_err(|error| error.to_string())?,
            ))
        },
    );
    let (mut nodes, mut node_of): (Vec<Node>, HashMap<&str, usize>) = Default::default();
    for result in built {
        let (object, material, mesh) = result.map_err(|message| Problem::new(path, message))?;
        let index = *node_of.entry(object).or_insert(nodes.len());
        nodes.resize_with(nodes.len().max(index + 1), || Node {
            name: (!object.is_empty()).then(|| object.to_owned()),
            ..Node::default()
        });
        let material = library.material(material, &source, &mesh, assets);
        nodes[index].parts.push(Part {
            mesh,
            material,
            rig: None,
        });
    }
    let description = Description::new(nodes)
        .map_err(|flaw| Problem::new(path, flaw.explain(|_| String::new()).1))?;
    Ok(Description {
        settings: Settings {
            gamma,
            ..studio_settings()
        },
        ..description
    })
}

impl<'a> Reader<'a> {
    fn read(&mut self, source: &'a Source) -> Result<(), Problem> {
        let (mut object, mut material, mut smoothing, mut has_objects) = ("", None, 0, false);
        let (mut batch_of, mut unknown, mut known) = (HashMap::new(), HashSet::new(), 0);
        for statement in statements(source) {
            known += 1;
            match statement.keyword {
                "v" => self.positions.push(vertex(&statement)?),
                "vt" => self
                    .uvs
                    .push(Vec2::from_slice(&statement.numbers::<3>(1)?.0)),
                "vn" => self.normals.push(statement.numbers::<3>(3)?.0.into()),
                "f" | "fo" | "l" | "p" => {
                    let kind = match statement.keyword {
                        "l" => PrimitiveKind::Line,
                        "p" => PrimitiveKind::Point,
                        _ => PrimitiveKind::Triangle,
                    };
                    let batch = *batch_of
                        .entry((object, material, kind))
                        .or_insert(self.batches.len());
                    self.batches
                        .resize_with(self.batches.len().max(batch + 1), || Batch {
                            object,
                            material,
                            kind,
                            polygons: Polygons::default(),
                        });
                    self.elements.push((
                        statement,
                        [self.positions.len(), self.uvs.len(), self.normals.len()],
                        smoothing,
                        batch,
                    ));
                }
                "o" => (object, has_objects) = (statement.rest, true),
                "g" => object = if has_objects { object } else { statement.rest },
                "s" => {
                    smoothing = statement.words().next().map_or(0, |word| {
                        word.parse()
                            .unwrap_or(u32::from(!word.eq_ignore_ascii_case("off")))
                    })
                }
                "usemtl" => material = Some(statement.rest).filter(|name| !name.is_empty()),
                "mtllib" => self.libraries.push(statement),
                keyword if IGNORED.contains(&keyword) => {}
                keyword => {
                    known -= 1;
                    if unknown.len() < 20 && unknown.insert(keyword) {
                        self.warnings.push(
                            statement
                                .error_at(
                                    keyword,
                                    format!("`{keyword:.40}` statements are skipped"),
                                )
                                .into_warning(),
                        );
                    }
                }
            }
        }
        let first = statements(source).next().filter(|_| known == 0);
        first.map_or(Ok(()), |statement| {
            Err(statement.error_at(
                statement.keyword,
                "this is not an OBJ file: none of its lines is an OBJ statement",
            ))
        })
    }

    /// A file's colours are sRGB, and all run from 0 to 1 or all from 0 to 255.
    fn decode_colors(&mut self) {
        let is_bytes = self
            .positions
            .iter()
            .filter_map(|(_, color)| *color)
            .any(|color| color.max_element() > 1.5);
        for color in self
            .positions
            .iter_mut()
            .filter_map(|(_, color)| color.as_mut())
        {
            *color = (color.truncate() / if is_bytes { 255.0 } else { 1.0 })
                .map(crate::raster::color::decode)
                .extend(1.0);
        }
    }

    /// Elements are resolved last, because some exporters write them before their vertices.
    fn resolve_elements(&mut self) -> Result<(), Problem> {
        let mut corners = Vec::new();
        for (statement, before, smoothing, batch) in std::mem::take(&mut self.elements) {
            for word in statement.words() {
                corners.push(
                    self.corner(word, before)
                        .map_err(|message| statement.error_at(word, message))?,
                );
            }
            self.batches[batch]
                .polygons
                .push(corners.drain(..), smoothing);
        }
        Ok(())
    }

    /// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`.
    fn corner(&self, word: &str, before: [usize; 3]) -> Result<Corner, String> {
        let mut indices = [None; 3];
        let lists = [
            ("vertices", self.positions.len()),
            ("texture coordinates", self.uvs.len()),
            ("normals", self.normals.len()),
        ];
        for (slot, text) in word
            .split('/')
            .enumerate()
            .filter(|(slot, text)| !text.is_empty() || *slot == 0)
        {
            let (index, (name, count)) = text
                .parse::<i64>()
                .ok()
                .zip(lists.get(slot).copied())
                .ok_or_else(|| format!("`{word:.40}` is not a vertex, such as 1, 1/2 or 1/2/3"))?;
            let place = usize::try_from(if index < 0 {
                index.saturating_add(before[slot] as i64)
            } else {
                index - 1
            })
            .ok()
            .filter(|&place| place < count);
            // Exporters write 0, or numbers into a list that they left out, for "none".
            if place.is_none() && (slot == 0 || (index != 0 && count != 0)) {
                return Err(format!(
                    "index {index} is out of range: there are {} {name}, counted from 1",
                    if index < 0 { before[slot] } else { count }
                ));
            }
            indices[slot] = place;
        }
        let point = indices[0].unwrap_or_default();
        let (position, color) = self.positions[point];
        Ok(Corner {
            position_index: point as u32,
            position,
            color,
            uv: indices[1].map(|index| self.uvs[index]),
            normal: indices[2].map(|index| self.normals[index]),
        })
    }
}

/// `x y z`, then a weight that only curves use, or a colour.
fn vertex(statement: &Statement<'_>) -> Result<(Vec3, Option<Vec4>), Problem> {
    let ([x, y, z, red, green, blue, _], count) = statement.numbers::<7>(3)?;
    Ok((
        Vec3::new(x, y, z),
        (count >= 6).then_some(Vec4::new(red, green, blue, 1.0)),
    ))
}
