//! A list whose indices stay valid when other elements are removed.

use crate::simd::prefetch_all;

pub(super) struct Slots<T> {
    values: Vec<Option<T>>,
    /// The empty slots. The last to be emptied is the first to be filled.
    free: Vec<u32>,
}

impl<T> Default for Slots<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            free: Vec::new(),
        }
    }
}

impl<T> Slots<T> {
    pub fn insert(&mut self, value: T) -> u32 {
        if let Some(index) = self.free.pop() {
            self.values[index as usize] = Some(value);
            return index;
        }
        self.values.push(Some(value));
        self.values.len() as u32 - 1
    }

    pub fn remove(&mut self, index: u32) -> Option<T> {
        let value = self.values.get_mut(index as usize)?.take()?;
        self.free.push(index);
        Some(value)
    }

    /// Every index is below this.
    pub fn slot_count(&self) -> u32 {
        self.values.len() as u32
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.values.iter().flatten()
    }

    /// Starts loading an element, without reading even whether it is there.
    #[inline]
    pub fn prefetch(&self, index: u32) {
        prefetch_all(&self.values[index as usize..][..1]);
    }

    #[inline]
    pub fn get(&self, index: u32) -> Option<&T> {
        self.values.get(index as usize)?.as_ref()
    }

    #[inline]
    pub fn get_mut(&mut self, index: u32) -> Option<&mut T> {
        self.values.get_mut(index as usize)?.as_mut()
    }
}
