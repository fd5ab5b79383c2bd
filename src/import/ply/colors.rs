//! The colours of a PLY file's vertices, faces or edges.

use super::cursor::Row;
use super::table::Table;
use crate::asset::Encoding;
use crate::import::plain::decode_colors;

const CHANNELS: [&[&str]; 3] = [
    &["red", "r", "diffuse_red"],
    &["green", "g", "diffuse_green"],
    &["blue", "b", "diffuse_blue"],
];

/// A Gaussian splat's colour is a half, plus its first coefficient times the constant spherical
/// harmonic, 1 / (2 √π).
const SPLAT_CHANNELS: [&[&str]; 3] = [&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]];
const CONSTANT_HARMONIC: f32 = 0.282_094_8;

pub(super) type Colors = Vec<Option<[f32; 4]>>;

/// Which of an element's properties hold its colour.
pub(super) struct ColorColumns {
    channels: [usize; 3],
    alpha: Option<usize>,
    are_integers: bool,
    is_alpha_integer: bool,
    is_splat: bool,
}

impl ColorColumns {
    pub fn take(table: &mut Table<'_>) -> Option<Self> {
        let channels = table.take_all(CHANNELS)?;
        let alpha = table.take(&["alpha", "a", "diffuse_alpha"]);
        let is_integer = |index: usize| table.element.properties[index].value_type.is_integer();
        Some(Self {
            channels,
            alpha,
            are_integers: is_integer(channels[0]),
            is_alpha_integer: alpha.is_some_and(is_integer),
            is_splat: false,
        })
    }

    pub fn take_of_splats(table: &mut Table<'_>) -> Option<Self> {
        Some(Self {
            channels: table.take_all(SPLAT_CHANNELS)?,
            alpha: None,
            are_integers: false,
            is_alpha_integer: false,
            is_splat: true,
        })
    }

    #[inline]
    pub fn read(&self, row: &Row) -> [f32; 4] {
        let channel = |index: usize| {
            let value = row.value(self.channels[index]) as f32;
            if self.is_splat {
                (0.5 + CONSTANT_HARMONIC * value).clamp(0.0, 1.0)
            } else {
                value
            }
        };
        let alpha = self.alpha.map_or(1.0, |alpha| row.value(alpha) as f32);
        [channel(0), channel(1), channel(2), alpha]
    }

    /// From the numbers as they are written to the renderer's.
    pub fn decode(&self, colors: &mut Colors, encoding: Encoding) {
        if self.alpha.is_some() {
            let greatest = colors
                .iter()
                .flatten()
                .map(|color| color[3])
                .fold(0.0, f32::max);
            let opaque = if self.is_alpha_integer || greatest > 1.5 {
                full_scale(greatest)
            } else {
                1.0
            };
            for color in colors.iter_mut().flatten() {
                // An alpha that is 0 everywhere was never filled in.
                color[3] = if greatest > 0.0 {
                    color[3] / opaque
                } else {
                    1.0
                };
            }
        }
        let channels = colors.iter().flatten().flat_map(|color| &color[..3]);
        let white = self
            .are_integers
            .then(|| full_scale(channels.copied().fold(0.0, f32::max)));
        decode_colors(colors, white, encoding);
    }
}

/// Wide integer types often hold only bytes, so this goes by the values.
fn full_scale(greatest: f32) -> f32 {
    if greatest > 255.0 { 65_535.0 } else { 255.0 }
}

/// Editors fill in one colour all over where a mesh has none.
pub(super) fn vary(colors: &Colors) -> bool {
    colors.iter().any(|color| *color != colors[0])
}
