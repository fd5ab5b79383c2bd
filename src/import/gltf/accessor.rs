//! Accessors: typed arrays that may be interleaved, sparse or quantised. Every count is checked
//! against the bytes before memory is taken for it.

use super::buffers::checked_slice;
use super::component::ComponentType;
use super::document::Document;
use super::json::{Json, Result};
use crate::import::limits::check_mesh_size;

/// An accessor with no bytes behind it is all zeros. This many elements of that is already absurd.
const MAX_ELEMENTS_WITHOUT_VIEW: usize = 1 << 22;

/// An accessor's numbers, one element after another.
pub(super) struct Floats {
    pub numbers: Vec<f32>,
    /// How many numbers make one element.
    pub width: usize,
}

impl Floats {
    /// `index` is the value that names the accessor.
    pub fn into_vectors<const N: usize, T: From<[f32; N]>>(self, index: &Json) -> Result<Vec<T>> {
        if self.width != N {
            return Err(index.fault(format!(
                "its accessor's elements have {} numbers, where {N} are needed",
                self.width
            )));
        }
        let (elements, _) = self.numbers.as_chunks::<N>();
        Ok(elements.iter().map(|&element| T::from(element)).collect())
    }
}

/// What one element is made of.
#[derive(Clone, Copy)]
pub(super) struct Format {
    component: ComponentType,
    pub width: usize,
    is_normalized: bool,
}

impl Format {
    pub fn of(accessor: &Json) -> Result<Self> {
        let width = match accessor.required::<&str>("type")? {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" | "MAT2" => 4,
            "MAT3" => 9,
            "MAT4" => 16,
            _ => return Err(accessor.fault("`type` has a value that glTF does not define")),
        };
        Ok(Self {
            component: accessor.required("componentType")?,
            width,
            is_normalized: accessor.or("normalized", false)?,
        })
    }

    /// What the stored numbers stand for.
    pub fn floats(self, mut numbers: Vec<f32>) -> Floats {
        if self.is_normalized {
            self.component.normalize(&mut numbers);
        }
        Floats {
            numbers,
            width: self.width,
        }
    }
}

pub(super) fn read_floats(document: &Document<'_>, index: &Json) -> Result<Floats> {
    let accessor = document.item("accessors", index)?;
    let format = Format::of(accessor)?;
    let numbers = read_elements(document, accessor, format, |number| number as f32)?;
    Ok(format.floats(numbers))
}

/// The elements of an accessor that the file may leave out: then there are none.
pub(super) fn read_vectors<const N: usize, T: From<[f32; N]>>(
    document: &Document<'_>,
    index: Option<&Json>,
) -> Result<Vec<T>> {
    match index {
        Some(index) => read_floats(document, index)?.into_vectors(index),
        None => Ok(Vec::new()),
    }
}

pub(super) fn read_indices(document: &Document<'_>, index: &Json) -> Result<Vec<u32>> {
    let accessor = document.item("accessors", index)?;
    let format = Format::of(accessor)?;
    read_elements(document, accessor, format, |number| number as u32)
}

/// Every component type fits an `f64` exactly, so each number goes through one to `convert`.
fn read_elements<T: Copy + Default>(
    document: &Document<'_>,
    accessor: &Json,
    format: Format,
    convert: impl Fn(f64) -> T,
) -> Result<Vec<T>> {
    let count = accessor.required("count")?;
    check_mesh_size(count, "elements").map_err(|message| accessor.fault(message))?;
    let mut numbers = if accessor.peek("bufferView").is_some() {
        read_in_view(document, accessor, count, format, &convert)?
    } else if count <= MAX_ELEMENTS_WITHOUT_VIEW {
        accessor.dismiss(&["byteOffset"]);
        vec![T::default(); count * format.width]
    } else {
        return Err(accessor.fault(format!(
            "it has {count} elements and no buffer view; the limit for that is \
             {MAX_ELEMENTS_WITHOUT_VIEW}"
        )));
    };
    if let Some(sparse) = accessor.get("sparse") {
        apply_sparse(document, sparse, format, &convert, &mut numbers)?;
    }
    Ok(numbers)
}

/// Overwrites the elements that a sparse accessor lists.
fn apply_sparse<T: Copy>(
    document: &Document<'_>,
    sparse: &Json,
    format: Format,
    convert: impl Fn(f64) -> T,
    numbers: &mut [T],
) -> Result<()> {
    let count = sparse.required("count")?;
    let listed: &Json = sparse.required("indices")?;
    let index_format = Format {
        component: listed.required("componentType")?,
        width: 1,
        is_normalized: false,
    };
    let indices = read_in_view(document, listed, count, index_format, |n| n as usize)?;
    let values = read_in_view(document, sparse.required("values")?, count, format, convert)?;
    for (index, value) in indices.into_iter().zip(values.chunks(format.width)) {
        let Some(element) = numbers.chunks_mut(format.width).nth(index) else {
            let message = format!("the sparse index {index} is past the last element");
            return Err(listed.fault(message));
        };
        element.copy_from_slice(value);
    }
    Ok(())
}

/// The elements at an object's `bufferView` and `byteOffset`.
fn read_in_view<T>(
    document: &Document<'_>,
    place: &Json,
    count: usize,
    format: Format,
    convert: impl Fn(f64) -> T,
) -> Result<Vec<T>> {
    let view = document.view(place.required("bufferView")?)?;
    let offset = place.or("byteOffset", 0)?;
    let component = format.component;
    let element_size = component.size() * format.width;
    let stride = view.stride.max(element_size);
    let length = strided_length(count, stride, element_size);
    let Some(bytes) = length.and_then(|length| checked_slice(&view.bytes, offset, length)) else {
        return Err(place.fault(format!(
            "{count} elements of {element_size} bytes from byte {offset} do not fit the {} bytes \
             of its buffer view",
            view.bytes.len()
        )));
    };
    let mut numbers = Vec::with_capacity(count * format.width);
    for element in bytes.chunks(stride) {
        let components = element[..element_size].chunks_exact(component.size());
        numbers.extend(components.map(|bytes| convert(component.decode(bytes))));
    }
    Ok(numbers)
}

/// The bytes from the start of the first element to the end of the last, unless that overflows.
fn strided_length(count: usize, stride: usize, element_size: usize) -> Option<usize> {
    if count == 0 {
        return Some(0);
    }
    (count - 1).checked_mul(stride)?.checked_add(element_size)
}
