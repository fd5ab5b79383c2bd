//! Colours in scene files.

use crate::asset::Encoding;
use crate::files::{NonNegative, Numbers, OneOr};
use glam::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

/// `[r, g, b]` in linear light, or an sRGB string such as "#ff8800".
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(transparent)]
pub(super) struct Color(OneOr<Hex, Numbers<3, NonNegative>>);

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline, extend("pattern" = "^#([0-9a-fA-F]{3}){1,2}$"))]
struct Hex(#[schemars(with = "String")] [u8; 3]);

impl TryFrom<String> for Hex {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match hex_digits(&text).as_deref() {
            // In the short form each digit stands for itself twice: f is ff, which is 17 × 15.
            Some(&[r, g, b]) => Ok(Self([r * 17, g * 17, b * 17])),
            Some(&[r1, r0, g1, g0, b1, b0]) => Ok(Self([r1 * 16 + r0, g1 * 16 + g0, b1 * 16 + b0])),
            _ => Err(format!(
                "`{text}` is not a colour; write \"#rrggbb\" or [r, g, b]"
            )),
        }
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
            OneOr::One(Hex(codes)) => codes.map(|code| encoding.value_of(code)),
            OneOr::Many(Numbers(values)) => values.map(|value| value.0),
        })
    }
}
