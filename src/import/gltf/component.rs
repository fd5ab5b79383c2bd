//! The types in which an accessor stores its numbers.

use super::json::{FromJson, Json, Result};

#[derive(Clone, Copy)]
pub(super) enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

/// The codes are OpenGL's.
impl FromJson<'_> for ComponentType {
    fn from_json(json: &Json) -> Result<Self> {
        Ok(match json.read::<usize>()? {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(json.fault("glTF defines no such component type")),
        })
    }
}

impl ComponentType {
    /// In bytes.
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// One little-endian number, from exactly its bytes.
    pub fn decode(self, bytes: &[u8]) -> f64 {
        match (self, bytes) {
            (Self::F32, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]).into(),
            (Self::U32, &[a, b, c, d]) => u32::from_le_bytes([a, b, c, d]).into(),
            (Self::I16, &[a, b]) => i16::from_le_bytes([a, b]).into(),
            (Self::U16, &[a, b]) => u16::from_le_bytes([a, b]).into(),
            (Self::I8, &[a]) => a.cast_signed().into(),
            _ => bytes[0].into(),
        }
    }

    /// Takes stored whole numbers to [0, 1] or [−1, 1].
    pub fn normalize(self, numbers: &mut [f32]) {
        let largest = match self {
            Self::I8 => 127.0,
            Self::U8 => 255.0,
            Self::I16 => 32767.0,
            Self::U16 => 65535.0,
            Self::U32 | Self::F32 => return,
        };
        for number in numbers {
            // A signed type has one more value below zero than above it.
            *number = (*number / largest).max(-1.0);
        }
    }
}
