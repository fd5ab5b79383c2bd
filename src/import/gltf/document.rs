//! A file's JSON together with the bytes of its buffer views.

use super::buffers::Buffers;
use super::json::{Fault, Json, Result, item};
use super::meshopt::CompressedView;
use super::report::JsonFile;
use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};

/// The lists that hold things for others to refer to. They may well go unused.
const LIBRARIES: [&str; 9] = [
    "accessors",
    "cameras",
    "images",
    "materials",
    "meshes",
    "nodes",
    "samplers",
    "skins",
    "textures",
];

pub(super) struct Document<'a> {
    pub file: &'a JsonFile,
    pub root: &'a Json,
    views: Vec<View<'a>>,
    /// Meshes are read on all cores.
    warnings: Mutex<Vec<Fault>>,
}

pub(super) struct View<'a> {
    /// Decompressed.
    pub bytes: Cow<'a, [u8]>,
    /// 0 if its elements lie side by side.
    pub stride: usize,
}

impl<'a> Document<'a> {
    pub fn new(file: &'a JsonFile, buffers: &'a Buffers<'_>) -> Result<Self> {
        let root = &file.root;
        for name in LIBRARIES {
            root.list(name)?;
        }
        let mut views = Vec::new();
        for view in root.list("bufferViews")? {
            views.push(read_view(view.object()?, buffers)?);
        }
        Ok(Self {
            file,
            root,
            views,
            warnings: Mutex::default(),
        })
    }

    /// Follows an index into one of the file's lists, as in `item("meshes", index)`.
    pub fn item(&self, list: &str, index: &Json) -> Result<&'a Json> {
        item(self.root.list(list)?, index, list)
    }

    pub fn view(&self, index: &Json) -> Result<&View<'a>> {
        self.item("bufferViews", index)?;
        Ok(&self.views[index.read::<usize>()?])
    }

    /// Equal messages count as one cause, so a message should not hold what the place tells.
    pub fn warn(&self, place: &Json, message: impl Into<String>) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        warnings.push(place.fault(message));
    }

    pub fn into_warnings(self) -> Vec<Fault> {
        let warnings = self.warnings.into_inner();
        warnings.unwrap_or_else(PoisonError::into_inner)
    }
}

fn read_view<'a>(view: &Json, buffers: &'a Buffers<'_>) -> Result<View<'a>> {
    let ext = view.extension("EXT_meshopt_compression");
    let khr = view.extension("KHR_meshopt_compression");
    let bytes = match ext.or(khr) {
        Some(compressed) => {
            view.dismiss(&["buffer", "byteOffset", "byteLength"]);
            let decoded = CompressedView::read(compressed)?.decode(buffers.slice(compressed)?);
            Cow::Owned(decoded.map_err(|message| compressed.fault(message))?)
        }
        None => Cow::Borrowed(buffers.slice(view)?),
    };
    Ok(View {
        bytes,
        stride: view.or("byteStride", 0)?,
    })
}
