//! Accessors: typed arrays that may be interleaved, sparse or quantised. Every count is checked against the bytes.

use super::{Model, Result, item, valid, within};
use crate::import::limits::check_mesh_size;
use gltf_json::accessor::ComponentType;
use gltf_json::{Accessor, Index};

/// An accessor with no bytes behind it is all zeros. This many elements of that is already absurd.
const MOST_UNBACKED: usize = 1 << 22;

/// Takes a stored whole number to [0, 1] or [−1, 1].
pub(super) fn normalizer(kind: ComponentType) -> impl Fn(f32) -> f32 {
    let largest = match kind {
        ComponentType::I8 => 127.0,
        ComponentType::U8 => 255.0,
        ComponentType::I16 => 32767.0,
        ComponentType::U16 => 65535.0,
        ComponentType::U32 | ComponentType::F32 => 1.0,
    };
    move |number| (number / largest).max(-1.0)
}

fn number(kind: ComponentType, bytes: &[u8]) -> f64 {
    match (kind, bytes) {
        (ComponentType::F32, &[a, b, c, d]) => f32::from_le_bytes([a, b, c, d]).into(),
        (ComponentType::U32, &[a, b, c, d]) => u32::from_le_bytes([a, b, c, d]).into(),
        (ComponentType::I16, &[a, b]) => i16::from_le_bytes([a, b]).into(),
        (ComponentType::U16, &[a, b]) => u16::from_le_bytes([a, b]).into(),
        (ComponentType::I8, &[a]) => a.cast_signed().into(),
        _ => bytes[0].into(),
    }
}

/// Where elements lie in a buffer view.
struct Run {
    view: usize,
    offset: u64,
    count: usize,
    width: usize,
    kind: ComponentType,
}

impl Model<'_> {
    pub(super) fn view(&self, index: usize) -> Result<&[u8]> {
        self.views
            .get(index)
            .map(|view| &**view)
            .ok_or_else(|| format!("bufferViews[{index}] does not exist"))
    }

    /// An accessor's numbers, and how many make one element.
    pub(super) fn floats(&self, index: Index<Accessor>) -> Result<(Vec<f32>, usize)> {
        let accessor = item(&self.root.accessors, index, "accessors")?;
        let (mut numbers, width, kind) = self
            .elements(accessor, |number| number as f32)
            .map_err(within("accessors", index))?;
        if accessor.normalized && kind != ComponentType::F32 {
            let normalize = normalizer(kind);
            numbers
                .iter_mut()
                .for_each(|number| *number = normalize(*number));
        }
        Ok((numbers, width))
    }

    pub(super) fn vectors<const N: usize, T: From<[f32; N]>>(
        &self,
        index: Index<Accessor>,
    ) -> Result<Vec<T>> {
        let (numbers, width) = self.floats(index)?;
        group(&numbers, width).map_err(within("accessors", index))
    }

    pub(super) fn indices(&self, index: Index<Accessor>) -> Result<Vec<u32>> {
        let accessor = item(&self.root.accessors, index, "accessors")?;
        Ok(self
            .elements(accessor, |number| number as u32)
            .map_err(within("accessors", index))?
            .0)
    }

    fn elements<T: Copy + Default>(
        &self,
        accessor: &Accessor,
        convert: impl Fn(f64) -> T,
    ) -> Result<(Vec<T>, usize, ComponentType)> {
        let (kind, width) = (
            valid(&accessor.component_type, "componentType")?.0,
            valid(&accessor.type_, "type")?.multiplicity(),
        );
        let count = usize::try_from(accessor.count.0).unwrap_or(usize::MAX);
        check_mesh_size(count, "elements")?;
        let mut numbers = match accessor.buffer_view {
            Some(view) => self.run(
                Run {
                    view: view.value(),
                    offset: accessor.byte_offset.map_or(0, |offset| offset.0),
                    count,
                    width,
                    kind,
                },
                &convert,
            )?,
            None if count <= MOST_UNBACKED => vec![T::default(); count * width],
            None => {
                return Err(format!(
                    "it has {count} elements and no buffer view; the limit for that is {MOST_UNBACKED}"
                ));
            }
        };
        if let Some(sparse) = &accessor.sparse {
            let (count, indices, values) = (
                usize::try_from(sparse.count.0).unwrap_or(usize::MAX),
                &sparse.indices,
                &sparse.values,
            );
            let index_kind = valid(&indices.component_type, "sparse.indices.componentType")?.0;
            let places = self.run(
                Run {
                    view: indices.buffer_view.value(),
                    offset: indices.byte_offset.0,
                    count,
                    width: 1,
                    kind: index_kind,
                },
                |at| at as usize,
            )?;
            let values = self.run(
                Run {
                    view: values.buffer_view.value(),
                    offset: values.byte_offset.0,
                    count,
                    width,
                    kind,
                },
                &convert,
            )?;
            for (place, value) in places.into_iter().zip(values.chunks(width)) {
                numbers
                    .chunks_mut(width)
                    .nth(place)
                    .ok_or_else(|| format!("the sparse index {place} is past its last element"))?
                    .copy_from_slice(value);
            }
        }
        Ok((numbers, width, kind))
    }

    fn run<T>(
        &self,
        Run {
            view,
            offset,
            count,
            width,
            kind,
        }: Run,
        convert: impl Fn(f64) -> T,
    ) -> Result<Vec<T>> {
        let (bytes, size) = (self.view(view)?, kind.size() * width);
        let stride = self.root.buffer_views[view]
            .byte_stride
            .map_or(size, |stride| stride.0.max(size));
        let needed = count
            .checked_sub(1)
            .map_or(Some(0), |last| last.checked_mul(stride)?.checked_add(size));
        let part = usize::try_from(offset)
            .ok()
            .zip(needed)
            .and_then(|(offset, needed)| bytes.get(offset..)?.get(..needed));
        let part = part.ok_or_else(|| format!("{count} elements of {size} bytes from byte {offset} do not fit the {} bytes of bufferViews[{view}]", bytes.len()))?;
        let mut numbers = Vec::with_capacity(count * width);
        for element in part.chunks(stride) {
            numbers.extend(
                element[..size]
                    .chunks_exact(kind.size())
                    .map(|bytes| convert(number(kind, bytes))),
            );
        }
        Ok(numbers)
    }
}

pub(super) fn group<const N: usize, T: From<[f32; N]>>(
    numbers: &[f32],
    width: usize,
) -> Result<Vec<T>> {
    let elements = (width == N).then(|| {
        numbers
            .as_chunks::<N>()
            .0
            .iter()
            .map(|&element| element.into())
            .collect()
    });
    elements.ok_or_else(|| format!("its elements have {width} numbers, where {N} are needed"))
}
