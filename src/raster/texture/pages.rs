//! Memory for texels. A tile reads a few texels from each of a hundred rows, each row on a page of its own,
//! so large textures ask for huge pages.

use bytemuck::Pod;
use memmap2::MmapMut;
use std::ops::{Deref, DerefMut};

const HUGE_PAGE: usize = 2 << 20;

/// A zeroed slice.
pub(super) enum Pages<T> {
    Heap(Vec<T>),
    Mapped {
        map: MmapMut,
        start: usize,
        end: usize,
    },
}

impl<T: Pod> Pages<T> {
    pub fn zeroed(len: usize) -> Self {
        Self::mapped(len * size_of::<T>()).unwrap_or_else(|| Self::Heap(bytemuck::zeroed_vec(len)))
    }

    fn mapped(bytes: usize) -> Option<Self> {
        let map = (bytes >= HUGE_PAGE)
            .then(|| MmapMut::map_anon(bytes + HUGE_PAGE).ok())
            .flatten()?;
        // The small mip levels come last and are read most, so the end is aligned, not the start.
        let end = map.len() - (map.as_ptr().addr() + map.len()) % HUGE_PAGE;
        #[cfg(target_os = "linux")]
        {
            // Only whole huge pages are asked for, so none is wasted. A refusal costs only speed.
            let whole = bytes / HUGE_PAGE * HUGE_PAGE;
            let _ = map.advise_range(memmap2::Advice::HugePage, end - whole, whole);
        }
        Some(Self::Mapped {
            map,
            start: end - bytes,
            end,
        })
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped { map, start, end } => bytemuck::cast_slice(&map[*start..*end]),
        }
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped { map, start, end } => bytemuck::cast_slice_mut(&mut map[*start..*end]),
        }
    }
}
