//! Colours in scene files.

use crate::files::{NonNegative, Numbers, OneOr};
use crate::raster::Encoding;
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
        let digits: Option<Vec<u8>> = text.trim().strip_prefix('#').and_then(|digits| {
            digits
                .chars()
                .map(|c| Some(c.to_digit(16)? as u8))
                .collect()
        });
        match digits.as_deref() {
            Some(&[r, g, b]) => Ok(Self([r * 17, g * 17, b * 17])),
            Some(digits) if digits.len() == 6 => {
                Ok(Self([0, 2, 4].map(|i| digits[i] * 16 + digits[i + 1])))
            }
            _ => Err(format!(
                "`{text}` is not a colour; write \"#rrggbb\" or [r, g, b]"
            )),
        }
    }
}

impl Color {
    /// Without gamma nothing is converted, so a string's numbers are used as they are.
    pub fn light(self, gamma: bool) -> Vec3 {
        match self.0 {
            OneOr::One(Hex(codes)) => codes
                .map(|code| Encoding::of_colors(gamma).value_of(code))
                .into(),
            OneOr::Many(Numbers(values)) => values.map(|value| value.0).into(),
        }
    }
}
