//! Memory for texels. A frame reads from more memory pages than the processor's address cache holds,
//! so large textures ask for huge pages.

use bytemuck::Pod;
use memmap2::MmapMut;
use std::ops::{Deref, DerefMut, Range};

const HUGE_PAGE: usize = 2 << 20;

/// A slice that starts zeroed.
pub(super) enum TexelMemory<T> {
    Heap(Vec<T>),
    Mapped { map: MmapMut, bytes: Range<usize> },
}

impl<T: Pod> TexelMemory<T> {
    pub fn zeroed(len: usize) -> Self {
        let size = len * size_of::<T>();
        if size >= HUGE_PAGE
            && let Ok(map) = MmapMut::map_anon(size + HUGE_PAGE)
        {
            return Self::within(map, size);
        }
        Self::Heap(bytemuck::zeroed_vec(len))
    }

    fn within(map: MmapMut, size: usize) -> Self {
        // The small mip levels come last and are read most, so the end is aligned, not the start.
        let end = map.len() - (map.as_ptr().addr() + map.len()) % HUGE_PAGE;
        #[cfg(target_os = "linux")]
        {
            // Only whole huge pages are asked for, so none is wasted. A refusal costs only speed.
            let whole = size / HUGE_PAGE * HUGE_PAGE;
            let _ = map.advise_range(memmap2::Advice::HugePage, end - whole, whole);
        }
        Self::Mapped {
            map,
            bytes: end - size..end,
        }
    }
}

impl<T: Pod> Deref for TexelMemory<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped { map, bytes } => bytemuck::cast_slice(&map[bytes.clone()]),
        }
    }
}

impl<T: Pod> DerefMut for TexelMemory<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped { map, bytes } => bytemuck::cast_slice_mut(&mut map[bytes.clone()]),
        }
    }
}
