//! Colours in scene files.

use super::usage::lookup;
use crate::asset::Encoding;
use crate::files::{Documents, NonNegative, Numbers, OneOr, Value};
use glam::Vec3;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, IntoDeserializer, Visitor};
use serde::{Deserialize, Deserializer};
use std::borrow::Cow;
use std::fmt;
use toml::de::DeValue;

/// From this up, whole numbers are more likely meant out of 255. A surface reflects no more than
/// all of the light, but a light may well be several times white.
const SUSPECT_REFLECTANCE: f64 = 4.0;
const SUSPECT_LIGHT: f64 = 32.0;

/// `[r, g, b]` in linear light, one such number for a grey, or an sRGB string such as "#ff8800".
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(transparent)]
pub(super) struct Color(OneOr<Short, Numbers<3, NonNegative>>);

#[derive(Clone, Copy)]
enum Short {
    Grey(NonNegative),
    Hex([u8; 3]),
}

impl<'de> Deserialize<'de> for Short {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct ShortVisitor;
        impl Visitor<'_> for ShortVisitor {
            type Value = Short;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a colour")
            }

            fn visit_i64<E: de::Error>(self, number: i64) -> Result<Short, E> {
                self.visit_f64(number as f64)
            }

            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Short, E> {
                NonNegative::deserialize(number.into_deserializer()).map(Short::Grey)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Short, E> {
                parse_hex(text).map(Short::Hex).map_err(E::custom)
            }
        }
        deserializer.deserialize_any(ShortVisitor)
    }
}

impl JsonSchema for Short {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "ShortColor".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": ["string", "number"],
            "pattern": "^#([0-9a-fA-F]{3}){1,2}$",
            "minimum": 0
        })
    }
}

fn parse_hex(text: &str) -> Result<[u8; 3], String> {
    match hex_digits(text).as_deref() {
        // In the short form each digit stands for itself twice: f is ff, which is 17 × 15.
        Some(&[r, g, b]) => Ok([r * 17, g * 17, b * 17]),
        Some(&[r1, r0, g1, g0, b1, b0]) => Ok([r1 * 16 + r0, g1 * 16 + g0, b1 * 16 + b0]),
        _ => Err(format!(
            "`{text}` is not a colour; write \"#rrggbb\" or [r, g, b]"
        )),
    }
}

/// `None` unless the text is a # and then only hexadecimal digits.
fn hex_digits(text: &str) -> Option<Vec<u8>> {
    let digits = text.trim().strip_prefix('#')?.chars();
    digits
        .map(|digit| Some(digit.to_digit(16)? as u8))
        .collect()
}

impl Color {
    /// Without gamma nothing is converted, so a string's numbers are used as they are.
    pub fn linear(self, gamma: bool) -> Vec3 {
        let encoding = Encoding::of_colors(gamma);
        Vec3::from(match self.0 {
            OneOr::One(Short::Grey(grey)) => [grey.0; 3],
            OneOr::One(Short::Hex(codes)) => codes.map(|code| encoding.value_of(code)),
            OneOr::Many(Numbers(values)) => values.map(|value| value.0),
        })
    }
}

/// Warns of those of a table's colours of surfaces that seem to run from 0 to 255.
pub(super) fn check_surface_colors(
    table: &Value<'_>,
    keys: &[&str],
    documents: &mut Documents<'_>,
) {
    for color in keys.iter().filter_map(|key| lookup(table, key)) {
        warn_of_bytes(color, SUSPECT_REFLECTANCE, documents);
    }
}

/// The same for colours of light.
pub(super) fn check_light_colors(table: &Value<'_>, keys: &[&str], documents: &mut Documents<'_>) {
    for color in keys.iter().filter_map(|key| lookup(table, key)) {
        warn_of_bytes(color, SUSPECT_LIGHT, documents);
    }
}

/// The same for a mesh's list, in which the first speaks for all.
pub(super) fn check_vertex_colors(mesh: &Value<'_>, documents: &mut Documents<'_>) {
    let list = lookup(mesh, "colors").and_then(|list| list.get_ref().as_array());
    let mut colors = list.into_iter().flat_map(|list| list.iter());
    if let Some(color) = colors.find(|color| as_bytes(color, SUSPECT_REFLECTANCE).is_some()) {
        warn_of_bytes(color, SUSPECT_REFLECTANCE, documents);
    }
}

fn warn_of_bytes(color: &Value<'_>, suspect: f64, documents: &mut Documents<'_>) {
    if let Some([r, g, b]) = as_bytes(color, suspect) {
        let message = "this colour seems to run from 0 to 255, but white is 1";
        let problem = documents.problem(color.span(), message).into_warning();
        let help = format!("write \"#{r:02x}{g:02x}{b:02x}\"");
        documents.problems.push(problem.help(help));
    }
}

/// A colour of whole numbers up to 255, of which one is at least `suspect`.
fn as_bytes(color: &Value<'_>, suspect: f64) -> Option<[u8; 3]> {
    let channels = match color.get_ref().as_array().map(|items| &items[..]) {
        Some([r, g, b]) => [r, g, b],
        _ => [color; 3],
    };
    let mut bytes = [0; 3];
    for (byte, channel) in bytes.iter_mut().zip(channels) {
        let number: f64 = match channel.get_ref() {
            DeValue::Integer(number) => u8::from_str_radix(number.as_str(), number.radix())
                .ok()?
                .into(),
            DeValue::Float(number) => number.as_str().parse().ok()?,
            _ => return None,
        };
        *byte = number as u8;
        if f64::from(*byte) != number {
            return None;
        }
    }
    let is_suspect = bytes.iter().any(|&byte| f64::from(byte) >= suspect);
    is_suspect.then_some(bytes)
}
