//! Buffers: bytes in a file of their own, in a `data:` URI, or in a GLB's binary chunk.

use super::container::Container;
use super::json::{Json, Result};
use super::report::JsonFile;
use crate::import::assets::Assets;
use crate::import::data_uri;
use std::borrow::Cow;
use std::path::PathBuf;

/// The bytes of each buffer.
pub(super) struct Buffers<'a>(Vec<Cow<'a, [u8]>>);

/// What a URI leads to.
pub(super) enum Resource {
    Data(Vec<u8>),
    File(PathBuf),
}

impl Buffers<'_> {
    /// The bytes that an object's `buffer`, `byteOffset` and `byteLength` stand for.
    pub fn slice(&self, view: &Json) -> Result<&[u8]> {
        let buffer: usize = view.required("buffer")?;
        let offset = view.or("byteOffset", 0)?;
        let length = view.required("byteLength")?;
        let Some(bytes) = self.0.get(buffer) else {
            return Err(view.fault(format!("buffers[{buffer}] does not exist")));
        };
        checked_slice(bytes, offset, length).ok_or_else(|| {
            let size = bytes.len();
            view.fault(format!(
                "{length} bytes from {offset} run past the {size} bytes of buffers[{buffer}]"
            ))
        })
    }
}

/// `None` unless all of the range is there.
pub(super) fn checked_slice(bytes: &[u8], offset: usize, length: usize) -> Option<&[u8]> {
    bytes.get(offset..)?.get(..length)
}

pub(super) fn read_buffers<'a>(
    container: &Container<'a>,
    assets: &mut Assets,
) -> Result<Buffers<'a>> {
    let file = &container.json;
    let mut buffers = Vec::new();
    for (index, buffer) in file.root.list("buffers")?.iter().enumerate() {
        // Only the first buffer can be the binary chunk.
        let chunk = if index == 0 { container.binary } else { None };
        buffers.push(read_buffer(buffer.object()?, chunk, file, assets)?);
    }
    Ok(Buffers(buffers))
}

fn read_buffer<'a>(
    buffer: &Json,
    chunk: Option<&'a [u8]>,
    file: &JsonFile,
    assets: &mut Assets,
) -> Result<Cow<'a, [u8]>> {
    let length: usize = buffer.required("byteLength")?;
    let uri = buffer.get("uri");
    if is_fallback(buffer)? {
        return Ok(Cow::default());
    }
    let bytes = match (uri, chunk) {
        (Some(uri), _) => read_uri(uri, file, assets)?,
        (None, Some(chunk)) => chunk.into(),
        (None, None) => return Ok(Cow::default()),
    };
    if length > bytes.len() {
        return Err(buffer.fault(format!(
            "`byteLength` says {length} bytes, but there are {}",
            bytes.len()
        )));
    }
    Ok(bytes)
}

/// Whether a buffer is only for readers that cannot decompress its views from another.
fn is_fallback(buffer: &Json) -> Result<bool> {
    let ext = buffer.extension("EXT_meshopt_compression");
    let khr = buffer.extension("KHR_meshopt_compression");
    match ext.or(khr) {
        Some(extension) => extension.or("fallback", false),
        None => Ok(false),
    }
}

fn read_uri(uri: &Json, file: &JsonFile, assets: &mut Assets) -> Result<Cow<'static, [u8]>> {
    let name = label(uri.read()?);
    let cannot_read = |cause: String| uri.fault(format!("cannot read the buffer{name}: {cause}"));
    match resolve(uri, file, assets).map_err(|fault| cannot_read(fault.message))? {
        Resource::Data(bytes) => Ok(bytes.into()),
        Resource::File(path) => assets
            .read(&path)
            .map_err(|error| cannot_read(error.to_string())),
    }
}

/// A URI as it follows a noun in a message. Data is too long to show.
pub(super) fn label(uri: &str) -> String {
    match data_uri::split(uri) {
        Some(_) => String::new(),
        None => format!(" `{uri}`"),
    }
}

pub(super) fn resolve(uri: &Json, file: &JsonFile, assets: &mut Assets) -> Result<Resource> {
    let text: &str = uri.read()?;
    let resource = match data_uri::decode(text) {
        Some(data) => data.map(Resource::Data),
        None => {
            let place = |message: String| file.problem(uri.fault(message));
            let found = assets.find_at(file.source.folder(), text, place);
            found.map(Resource::File)
        }
    };
    resource.map_err(|cause| uri.fault(cause))
}
