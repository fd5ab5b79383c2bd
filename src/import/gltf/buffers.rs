//! Buffers and the views into them.

use super::{Result, extension, meshopt, within};
use crate::import::assets::Assets;
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf_json::Root;
use std::borrow::Cow;
use std::path::Path;

/// The bytes of a `data:` URI, or `None` for any other.
pub(super) fn data_uri(uri: &str) -> Option<Result<Vec<u8>>> {
    let (kind, data) = uri.strip_prefix("data:")?.split_once(',')?;
    let data: Vec<u8> = percent_encoding::percent_decode_str(data).collect();
    let base64 = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
    );
    Some(if kind.ends_with(";base64") {
        base64
            .decode(data)
            .map_err(|error| format!("its data URI is not base64: {error}"))
    } else {
        Ok(data)
    })
}

/// A buffer that exists only as the target of decompression is empty.
pub(super) fn read_buffers<'a>(
    root: &Root,
    binary: Option<&'a [u8]>,
    path: &Path,
    assets: &mut Assets,
) -> Result<Vec<Cow<'a, [u8]>>> {
    let mut read = |index: usize, buffer: &gltf_json::Buffer| -> Result<Cow<'a, [u8]>> {
        let is_fallback = buffer
            .extensions
            .iter()
            .flat_map(|all| all.others.values())
            .any(|extension| extension["fallback"] == true);
        let bytes = match (&buffer.uri, binary) {
            _ if is_fallback => return Ok(Cow::default()),
            (Some(uri), _) => match data_uri(uri) {
                Some(bytes) => bytes?.into(),
                None => {
                    let file = assets
                        .find(path.parent().unwrap_or(path), uri)
                        .and_then(|file| assets.read(&file).map_err(|error| error.to_string()));
                    file.map_err(|cause| format!("cannot read `{uri}`: {cause}"))?
                }
            },
            (None, Some(binary)) if index == 0 => binary.into(),
            (None, _) => return Ok(Cow::default()),
        };
        let length = buffer.byte_length.0;
        if length <= bytes.len() as u64 {
            Ok(bytes)
        } else {
            Err(format!(
                "`byteLength` says {length} bytes, but there are {}",
                bytes.len()
            ))
        }
    };
    root.buffers
        .iter()
        .enumerate()
        .map(|(index, buffer)| read(index, buffer).map_err(within("buffers", index)))
        .collect()
}

pub(super) fn slice<'a>(
    buffers: &'a [Cow<'_, [u8]>],
    buffer: usize,
    offset: u64,
    length: u64,
) -> Result<&'a [u8]> {
    let bytes = buffers
        .get(buffer)
        .ok_or_else(|| format!("buffers[{buffer}] does not exist"))?;
    let part = usize::try_from(offset)
        .ok()
        .zip(usize::try_from(length).ok())
        .and_then(|(offset, length)| bytes.get(offset..)?.get(..length));
    part.ok_or_else(|| {
        format!(
            "{length} bytes from {offset} run past the {} bytes of buffers[{buffer}]",
            bytes.len()
        )
    })
}

pub(super) fn read_views<'a>(
    root: &Root,
    buffers: &'a [Cow<'_, [u8]>],
) -> Result<Vec<Cow<'a, [u8]>>> {
    let read = |view: &gltf_json::buffer::View| -> Result<Cow<'a, [u8]>> {
        let others = view.extensions.as_ref().map(|all| &all.others);
        match extension::<meshopt::Compressed>(others, "EXT_meshopt_compression")?
            .or(extension(others, "KHR_meshopt_compression")?)
        {
            Some(compressed) => compressed.decode(buffers).map(Cow::from),
            None => slice(
                buffers,
                view.buffer.value(),
                view.byte_offset.map_or(0, |offset| offset.0),
                view.byte_length.0,
            )
            .map(Cow::from),
        }
    };
    root.buffer_views
        .iter()
        .enumerate()
        .map(|(index, view)| read(view).map_err(within("bufferViews", index)))
        .collect()
}
