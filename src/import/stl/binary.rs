//! Binary STL: a header of 80 bytes, a count, and 50 bytes for each facet.
//!
//! A facet's last two bytes may be a colour of 5 bits a channel, by one of two conventions:
//!
//! | | Known by | Bit 15 | Lowest bits |
//! |---|---|---|---|
//! | Materialise Magics | `COLOR=` and the whole model's RGBA in the header | Clear for a colour | Red |
//! | VisCAM and SolidView | | Set for a colour | Blue |

use super::file::{NOT_FINITE, StlFile};
use crate::asset::{Encoding, MeshData};
use crate::files::Problem;
use crate::import::assets::Assets;
use crate::import::limits::check_mesh_size;
use crate::import::origin::origin_for;
use crate::import::plain::{decode_color, plain_surface};
use glam::{DVec3, Vec3, Vec4};
use std::path::Path;

const HEADER_BYTES: usize = 80;
const FIRST_FACET: usize = HEADER_BYTES + 4;
const FACET_BYTES: usize = 50;
const FLAG: u16 = 1 << 15;

/// A normal and three corners of 12 bytes each, and then the attribute.
type Facet = [u8; FACET_BYTES];

fn declared_count(bytes: &[u8]) -> Option<u64> {
    let count = bytes.get(HEADER_BYTES..)?.first_chunk()?;
    Some(u32::from_le_bytes(*count).into())
}

/// Whether a file that starts with these bytes is as long as a binary one would be.
pub(super) fn has_exact_length(start: &[u8], length: usize) -> bool {
    declared_count(start)
        .is_some_and(|count| FIRST_FACET as u64 + count * FACET_BYTES as u64 == length as u64)
}

pub(super) fn read(
    path: &Path,
    bytes: &[u8],
    encoding: Encoding,
    assets: &mut Assets,
) -> Result<StlFile, Problem> {
    let facets = find_facets(path, bytes, assets)?;
    check_mesh_size(3 * facets.len(), "corners")
        .map_err(|message| Problem::at_byte(path, HEADER_BYTES, message))?;

    let position = |index: usize| corner(&facets[index / 3], index % 3);
    let origin = origin_for(3 * facets.len(), position);
    let positions = (0..3 * facets.len()).map(|index| (position(index) - origin).as_vec3());
    let mut mesh = MeshData::new(positions.collect(), Vec::new());
    if let Some(index) = mesh
        .positions
        .iter()
        .position(|position| !position.is_finite())
    {
        let offset = FIRST_FACET + index / 3 * FACET_BYTES + (1 + index % 3) * 12;
        assets.report(Problem::at_byte(path, offset, NOT_FINITE).into_warning());
    }

    let palette = Palette::new(&bytes[..HEADER_BYTES], facets, encoding);
    let mut colors = facets.iter().map(|facet| palette.color(attribute(facet)));
    let mut color = colors.next().flatten();
    if colors.any(|other| other != color) {
        color = None;
        let plain = plain_surface().color.extend(1.0);
        mesh.colors.reserve_exact(mesh.positions.len());
        for facet in facets {
            mesh.colors
                .extend([palette.color(attribute(facet)).unwrap_or(plain); 3]);
        }
    }
    Ok(StlFile {
        origin,
        solids: vec![(String::new(), mesh)],
        color,
    })
}

/// Checks the count against the file's length.
fn find_facets<'a>(
    path: &Path,
    bytes: &'a [u8],
    assets: &mut Assets,
) -> Result<&'a [Facet], Problem> {
    let Some(count) = declared_count(bytes) else {
        let message = format!(
            "the file is cut short: the header of a binary STL file takes {FIRST_FACET} bytes"
        );
        return Err(Problem::at_byte(path, bytes.len(), message));
    };
    let (facets, left_over) = bytes[FIRST_FACET..].as_chunks::<FACET_BYTES>();
    let found = facets.len();
    if count > found as u64 {
        let message = format!(
            "the file is cut short, or is not STL: it declares {count} facets, and ends after {found}"
        );
        return Err(Problem::at_byte(path, bytes.len(), message));
    }
    // A program that writes to a pipe cannot go back to fill the count in.
    if count == 0 && found > 0 && left_over.is_empty() {
        let message =
            format!("the file declares no facets, but is as long as {found}, and those are read");
        assets.report(Problem::at_byte(path, HEADER_BYTES, message).into_warning());
        return Ok(facets);
    }
    let (declared, extra) = facets.split_at(count as usize);
    if extra.as_flattened().iter().any(|&byte| byte != 0) {
        let end = FIRST_FACET + declared.len() * FACET_BYTES;
        let message = format!(
            "the {} bytes after the {count} declared facets are skipped",
            bytes.len() - end
        );
        assets.report(Problem::at_byte(path, end, message).into_warning());
    }
    Ok(declared)
}

#[inline]
fn corner(facet: &Facet, index: usize) -> DVec3 {
    let (numbers, _) = facet[12 * (1 + index)..].as_chunks();
    let number = |axis: usize| f64::from(f32::from_le_bytes(numbers[axis]));
    DVec3::new(number(0), number(1), number(2))
}

#[inline]
fn attribute(facet: &Facet) -> u16 {
    u16::from_le_bytes([facet[48], facet[49]])
}

/// What a file's attributes mean.
struct Palette {
    /// Only Magics' convention has one.
    model_color: Option<Vec4>,
    /// Bit 15 of an attribute that holds a colour, if any does.
    flag_of_color: Option<u16>,
    /// The value of each of a channel's codes.
    levels: [f32; 32],
}

impl Palette {
    fn new(header: &[u8], facets: &[Facet], encoding: Encoding) -> Self {
        let rgba = memchr::memmem::find(header, b"COLOR=")
            .and_then(|at| header[at + 6..].first_chunk::<4>());
        let model_color = rgba.map(|&[red, green, blue, alpha]| {
            // An alpha of 0 is only the header's padding.
            let alpha = if alpha == 0 { u8::MAX } else { alpha };
            decode_color(
                Vec4::from([red, green, blue, alpha].map(f32::from)) / 255.0,
                encoding,
            )
        });

        let attributes = || facets.iter().map(attribute);
        let first = attributes().next();
        let flag_of_color = if model_color.is_none() {
            Some(FLAG)
        } else if attributes().all(|attribute| attribute == 0) {
            // These were left unwritten, and do not mean black.
            None
        } else if attributes().all(|attribute| attribute & FLAG != 0)
            && attributes().any(|other| Some(other) != first)
        {
            // Some writers keep Magics' order of channels, but set the flag as VisCAM does.
            Some(FLAG)
        } else {
            Some(0)
        };
        Self {
            model_color,
            flag_of_color,
            levels: std::array::from_fn(|code| {
                decode_color(Vec4::splat(code as f32 / 31.0), encoding).x
            }),
        }
    }

    #[inline]
    fn color(&self, attribute: u16) -> Option<Vec4> {
        if self.flag_of_color != Some(attribute & FLAG) {
            return self.model_color;
        }
        let level = |shift: u16| self.levels[usize::from(attribute >> shift & 31)];
        let color = match self.model_color {
            Some(_) => Vec3::new(level(0), level(5), level(10)),
            None => Vec3::new(level(10), level(5), level(0)),
        };
        Some(color.extend(1.0))
    }
}
