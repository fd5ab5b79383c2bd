//! Buffers: bytes in a file of their own, in a `data:` URI, or in a GLB's binary chunk.

use super::container::Container;
use super::json::{Result, within};
use crate::import::assets::Assets;
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// Some exporters leave the padding out.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// The bytes of each buffer.
pub(super) struct Buffers<'a>(Vec<Cow<'a, [u8]>>);

impl Buffers<'_> {
    pub fn slice(&self, buffer: usize, offset: u64, length: u64) -> Result<&[u8]> {
        let Some(bytes) = self.0.get(buffer) else {
            return Err(format!("buffers[{buffer}] does not exist"));
        };
        checked_slice(bytes, offset, length).ok_or_else(|| {
            let size = bytes.len();
            format!("{length} bytes from {offset} run past the {size} bytes of buffers[{buffer}]")
        })
    }
}

/// `None` unless all of the range is there.
pub(super) fn checked_slice(bytes: &[u8], offset: u64, length: u64) -> Option<&[u8]> {
    let offset = usize::try_from(offset).ok()?;
    let length = usize::try_from(length).ok()?;
    bytes.get(offset..)?.get(..length)
}

pub(super) fn read_buffers<'a>(
    container: &Container<'a>,
    path: &Path,
    assets: &mut Assets,
) -> Result<Buffers<'a>> {
    let mut buffers = Vec::new();
    for (index, buffer) in container.root.buffers.iter().enumerate() {
        // Only the first buffer can be the binary chunk.
        let chunk = if index == 0 { container.binary } else { None };
        let bytes = read_buffer(buffer, chunk, path, assets);
        buffers.push(bytes.map_err(within("buffers", index))?);
    }
    Ok(Buffers(buffers))
}

fn read_buffer<'a>(
    buffer: &gltf_json::Buffer,
    chunk: Option<&'a [u8]>,
    path: &Path,
    assets: &mut Assets,
) -> Result<Cow<'a, [u8]>> {
    if is_fallback(buffer) {
        return Ok(Cow::default());
    }
    let bytes = match (&buffer.uri, chunk) {
        (Some(uri), _) => read_uri(uri, path, assets)?,
        (None, Some(chunk)) => chunk.into(),
        (None, None) => return Ok(Cow::default()),
    };
    let length = buffer.byte_length.0;
    if length > bytes.len() as u64 {
        return Err(format!(
            "`byteLength` says {length} bytes, but there are {}",
            bytes.len()
        ));
    }
    Ok(bytes)
}

/// Whether a buffer is only for readers that cannot decompress its views from another.
fn is_fallback(buffer: &gltf_json::Buffer) -> bool {
    let Some(extensions) = &buffer.extensions else {
        return false;
    };
    extensions
        .others
        .values()
        .any(|extension| extension["fallback"] == true)
}

fn read_uri(uri: &str, model_path: &Path, assets: &mut Assets) -> Result<Cow<'static, [u8]>> {
    if let Some(bytes) = decode_data_uri(uri)? {
        return Ok(bytes.into());
    }
    let cannot_read = |cause: String| format!("cannot read `{uri}`: {cause}");
    let file = find_file(uri, model_path, assets).map_err(cannot_read)?;
    assets
        .read(&file)
        .map_err(|error| cannot_read(error.to_string()))
}

/// The file that a URI names.
pub(super) fn find_file(uri: &str, model_path: &Path, assets: &mut Assets) -> Result<PathBuf> {
    assets.find(model_path.parent().unwrap_or(model_path), uri)
}

/// The bytes of a `data:` URI, or `None` for any other.
pub(super) fn decode_data_uri(uri: &str) -> Result<Option<Vec<u8>>> {
    let Some((media_type, data)) = uri
        .strip_prefix("data:")
        .and_then(|rest| rest.split_once(','))
    else {
        return Ok(None);
    };
    let data: Vec<u8> = percent_encoding::percent_decode_str(data).collect();
    if !media_type.ends_with(";base64") {
        return Ok(Some(data));
    }
    BASE64
        .decode(data)
        .map(Some)
        .map_err(|error| format!("its data URI is not base64: {error}"))
}
