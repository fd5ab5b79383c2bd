//! KTX2 textures with Basis Universal compression. They are made for a GPU's block formats, and are
//! unpacked here like any other picture. The file's own mip levels are left out.

use crate::asset::TextureError;
use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::RgbaImage;

pub(super) const KTX2_START: &[u8] = b"\xabKTX 20\xbb";

/// Here the header has three numbers for the first level: its offset, its length, and its length once
/// Zstandard has unpacked it.
const FIRST_LEVEL_AT: usize = 80;

/// A cube map has six pictures in a level, of which the first is taken.
const MOST_FACES: u64 = 6;

pub(super) fn decode_ktx2(bytes: &[u8]) -> Result<RgbaImage, String> {
    let explain = |error: basisu::Error| match error {
        basisu::Error::Truncated => "it is cut short".to_owned(),
        _ => {
            "it is not a sound KTX2 texture of Basis Universal (ETC1S or UASTC) colours".to_owned()
        }
    };
    let transcoder = Transcoder::new(bytes).map_err(explain)?;
    let (width, height) = transcoder.base_dimensions();
    TextureError::check((width, height).into()).map_err(|error| error.to_string())?;
    if !has_sound_first_level(bytes, width, height) {
        return Err(explain(basisu::Error::InvalidData));
    }
    let rgba = transcoder.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE);
    RgbaImage::from_raw(width, height, rgba.map_err(explain)?)
        .ok_or_else(|| explain(basisu::Error::Truncated))
}

/// The transcoder trusts these numbers, and takes as much memory as they ask for.
fn has_sound_first_level(bytes: &[u8], width: u32, height: u32) -> bool {
    let (words, _) = bytes.get(FIRST_LEVEL_AT..).unwrap_or_default().as_chunks();
    let Some(level) = words.first_chunk::<3>() else {
        return false;
    };
    let [offset, length, unpacked_length] = level.map(u64::from_le_bytes);
    // A block has at most a byte for each texel.
    let most_bytes = u64::from(width + 3) * u64::from(height + 3) * MOST_FACES;
    offset.saturating_add(length) <= bytes.len() as u64 && unpacked_length <= most_bytes
}
