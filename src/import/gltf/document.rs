//! A file's JSON together with the bytes of its buffer views.

use super::buffers::Buffers;
use super::json::{Result, extension, within};
use super::meshopt::CompressedView;
use gltf_json::Root;
use gltf_json::buffer::View;
use std::borrow::Cow;
use std::path::Path;

pub(super) struct Document<'a> {
    pub root: &'a Root,
    pub path: &'a Path,
    /// The bytes of each buffer view, decompressed.
    views: Vec<Cow<'a, [u8]>>,
}

impl<'a> Document<'a> {
    pub fn new(root: &'a Root, path: &'a Path, buffers: &'a Buffers<'_>) -> Result<Self> {
        let mut views = Vec::new();
        for (index, view) in root.buffer_views.iter().enumerate() {
            views.push(read_view(view, buffers).map_err(within("bufferViews", index))?);
        }
        Ok(Self { root, path, views })
    }

    pub fn view(&self, index: usize) -> Result<&[u8]> {
        match self.views.get(index) {
            Some(bytes) => Ok(bytes),
            None => Err(format!("bufferViews[{index}] does not exist")),
        }
    }
}

fn read_view<'a>(view: &View, buffers: &'a Buffers<'_>) -> Result<Cow<'a, [u8]>> {
    let extensions = view.extensions.as_ref().map(|all| &all.others);
    let ext: Option<CompressedView> = extension(extensions, "EXT_meshopt_compression")?;
    let khr: Option<CompressedView> = extension(extensions, "KHR_meshopt_compression")?;
    if let Some(compressed) = ext.or(khr) {
        return Ok(compressed.decode(buffers)?.into());
    }
    let offset = view.byte_offset.map_or(0, |offset| offset.0);
    let bytes = buffers.slice(view.buffer.value(), offset, view.byte_length.0)?;
    Ok(bytes.into())
}
