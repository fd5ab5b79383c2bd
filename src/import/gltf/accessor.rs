//! Accessors: typed arrays that may be interleaved, sparse or quantised. Every count is checked
//! against the bytes before memory is taken for it.

use super::buffers::checked_slice;
use super::document::Document;
use super::json::{Result, item, valid, within};
use crate::import::limits::check_mesh_size;
use gltf_json::accessor::ComponentType;
use gltf_json::accessor::sparse::Sparse;
use gltf_json::{Accessor, Index};

/// An accessor with no bytes behind it is all zeros. This many elements of that is already absurd.
const MAX_ELEMENTS_WITHOUT_VIEW: usize = 1 << 22;

/// An accessor's numbers, one element after another.
pub(super) struct Floats {
    pub numbers: Vec<f32>,
    /// How many numbers make one element.
    pub width: usize,
}

impl Floats {
    pub fn into_vectors<const N: usize, T: From<[f32; N]>>(self) -> Result<Vec<T>> {
        if self.width != N {
            return Err(format!(
                "its elements have {} numbers, where {N} are needed",
                self.width
            ));
        }
        let (elements, _) = self.numbers.as_chunks::<N>();
        Ok(elements.iter().map(|&element| T::from(element)).collect())
    }
}

/// What one element is made of.
#[derive(Clone, Copy)]
struct Format {
    component: ComponentType,
    width: usize,
}

impl Format {
    fn of(accessor: &Accessor) -> Result<Self> {
        Ok(Self {
            component: valid(&accessor.component_type, "componentType")?.0,
            width: valid(&accessor.type_, "type")?.multiplicity(),
        })
    }
}

/// Where elements lie in a buffer view.
struct Layout {
    view: usize,
    offset: u64,
    count: usize,
    format: Format,
}

pub(super) fn read_floats(document: &Document<'_>, index: Index<Accessor>) -> Result<Floats> {
    let accessor = item(&document.root.accessors, index, "accessors")?;
    let place = within("accessors", index);
    let format = Format::of(accessor).map_err(&place)?;
    let mut numbers =
        read_elements(document, accessor, format, |number| number as f32).map_err(&place)?;
    if accessor.normalized && format.component != ComponentType::F32 {
        normalize(&mut numbers, format.component);
    }
    Ok(Floats {
        numbers,
        width: format.width,
    })
}

/// The elements of an accessor that the file may leave out: then there are none.
pub(super) fn read_vectors<const N: usize, T: From<[f32; N]>>(
    document: &Document<'_>,
    index: Option<Index<Accessor>>,
) -> Result<Vec<T>> {
    let Some(index) = index else {
        return Ok(Vec::new());
    };
    read_floats(document, index)?
        .into_vectors()
        .map_err(within("accessors", index))
}

pub(super) fn read_indices(document: &Document<'_>, index: Index<Accessor>) -> Result<Vec<u32>> {
    let accessor = item(&document.root.accessors, index, "accessors")?;
    let place = within("accessors", index);
    let format = Format::of(accessor).map_err(&place)?;
    read_elements(document, accessor, format, |number| number as u32).map_err(&place)
}

/// Takes stored whole numbers to [0, 1] or [−1, 1].
pub(super) fn normalize(numbers: &mut [f32], component: ComponentType) {
    let largest = match component {
        ComponentType::I8 => 127.0,
        ComponentType::U8 => 255.0,
        ComponentType::I16 => 32767.0,
        ComponentType::U16 => 65535.0,
        ComponentType::U32 | ComponentType::F32 => 1.0,
    };
    for number in numbers {
        // A signed type has one more value below zero than above it.
        *number = (*number / largest).max(-1.0);
    }
}

/// Every component type fits an `f64` exactly, so each number goes through one to `convert`.
fn read_elements<T: Copy + Default>(
    document: &Document<'_>,
    accessor: &Accessor,
    format: Format,
    convert: impl Fn(f64) -> T,
) -> Result<Vec<T>> {
    let count = usize::try_from(accessor.count.0).unwrap_or(usize::MAX);
    check_mesh_size(count, "elements")?;
    let mut numbers = if let Some(view) = accessor.buffer_view {
        let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
        let layout = Layout {
            view: view.value(),
            offset,
            count,
            format,
        };
        layout.read(document, &convert)?
    } else if count <= MAX_ELEMENTS_WITHOUT_VIEW {
        vec![T::default(); count * format.width]
    } else {
        return Err(format!(
            "it has {count} elements and no buffer view; the limit for that is \
             {MAX_ELEMENTS_WITHOUT_VIEW}"
        ));
    };
    if let Some(sparse) = &accessor.sparse {
        apply_sparse(document, sparse, format, &convert, &mut numbers)?;
    }
    Ok(numbers)
}

/// Overwrites the elements that a sparse accessor lists.
fn apply_sparse<T: Copy>(
    document: &Document<'_>,
    sparse: &Sparse,
    format: Format,
    convert: impl Fn(f64) -> T,
    numbers: &mut [T],
) -> Result<()> {
    let count = usize::try_from(sparse.count.0).unwrap_or(usize::MAX);
    let index_type = valid(
        &sparse.indices.component_type,
        "sparse.indices.componentType",
    )?;
    let indices = Layout {
        view: sparse.indices.buffer_view.value(),
        offset: sparse.indices.byte_offset.0,
        count,
        format: Format {
            component: index_type.0,
            width: 1,
        },
    };
    let values = Layout {
        view: sparse.values.buffer_view.value(),
        offset: sparse.values.byte_offset.0,
        count,
        format,
    };
    let indices = indices.read(document, |number| number as usize)?;
    let values = values.read(document, convert)?;
    for (index, value) in indices.into_iter().zip(values.chunks(format.width)) {
        let Some(element) = numbers.chunks_mut(format.width).nth(index) else {
            return Err(format!("the sparse index {index} is past its last element"));
        };
        element.copy_from_slice(value);
    }
    Ok(())
}

impl Layout {
    fn read<T>(self, document: &Document<'_>, convert: impl Fn(f64) -> T) -> Result<Vec<T>> {
        let Self {
            view,
            offset,
            count,
            format,
        } = self;
        let view_bytes = document.view(view)?;
        let element_size = format.component.size() * format.width;
        let stride = match document.root.buffer_views[view].byte_stride {
            Some(stride) => stride.0.max(element_size),
            None => element_size,
        };
        let length = strided_length(count, stride, element_size);
        let Some(bytes) =
            length.and_then(|length| checked_slice(view_bytes, offset, length as u64))
        else {
            return Err(format!(
                "{count} elements of {element_size} bytes from byte {offset} do not fit the {} \
                 bytes of bufferViews[{view}]",
                view_bytes.len()
            ));
        };
        let mut numbers = Vec::with_capacity(count * format.width);
        for element in bytes.chunks(stride) {
            let components = element[..element_size].chunks_exact(format.component.size());
            numbers.extend(components.map(|bytes| convert(decode(format.component, bytes))));
        }
        Ok(numbers)
    }
}

/// The bytes from the start of the first element to the end of the last, unless that overflows.
fn strided_length(count: usize, stride: usize, element_size: usize) -> Option<usize> {
    if count == 0 {
        return Some(0);
    }
    (count - 1).checked_mul(stride)?.checked_add(element_size)
}

/// One little-endian number, from exactly its bytes.
fn decode(component: ComponentType, bytes: &[u8]) -> f64 {
    match (component, bytes) {
        (ComponentType::F32, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]).into(),
        (ComponentType::U32, &[a, b, c, d]) => u32::from_le_bytes([a, b, c, d]).into(),
        (ComponentType::I16, &[a, b]) => i16::from_le_bytes([a, b]).into(),
        (ComponentType::U16, &[a, b]) => u16::from_le_bytes([a, b]).into(),
        (ComponentType::I8, &[a]) => a.cast_signed().into(),
        _ => bytes[0].into(),
    }
}
