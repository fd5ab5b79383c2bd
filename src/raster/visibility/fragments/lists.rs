//! Fragments, block by block, in a list for each material.

use crate::raster::settings::MAX_SAMPLES;
use crate::raster::tiling::BLOCKS;
use crate::raster::visibility::triangle_id::TriangleId;
use crate::simd::prelude::*;
use crate::stage::MaterialId;

/// How many materials a tile can hold, and how many blocks each, before its lists must grow.
const USUAL_MATERIALS: usize = 64;
const USUAL_BLOCKS: usize = 8 * BLOCKS;

/// Which triangles a block's fragments belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// All to this one.
    Triangle(TriangleId),
    /// Each to the one that the visibility buffer holds at this sample of its pixel.
    Buffer { sample: u8 },
}

/// Up to sixteen fragments of one material: at most one for each pixel of a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FragmentBlock {
    block: u16,
    /// For each sample, the lanes whose fragment covers it.
    pub samples: [u16; MAX_SAMPLES],
    pub source: Source,
}

impl FragmentBlock {
    #[inline(always)]
    pub fn new(block: usize, samples: [u16; MAX_SAMPLES], source: Source) -> Self {
        Self {
            block: block as u16,
            samples,
            source,
        }
    }

    /// Which of the tile's blocks it is. The remainder only spares the compiler its bounds checks.
    #[inline(always)]
    pub fn block(&self) -> usize {
        usize::from(self.block) % BLOCKS
    }

    /// The lanes that have a fragment.
    #[inline(always)]
    pub fn lanes(&self) -> u16 {
        self.samples[0] | self.samples[1] | self.samples[2] | self.samples[3]
    }

    /// How many fragments it has.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.lanes().count_ones() as usize
    }
}

pub(crate) struct FragmentList {
    /// `None` stands for the sky.
    pub material: Option<MaterialId>,
    /// Full blocks come first, so that each becomes exactly one row of a batch.
    pub blocks: Vec<FragmentBlock>,
    /// The others wait here until the list is finished.
    partial: Vec<FragmentBlock>,
}

impl FragmentList {
    fn with_capacity(blocks: usize) -> Self {
        Self {
            material: None,
            blocks: Vec::with_capacity(blocks),
            partial: Vec::with_capacity(blocks),
        }
    }
}

/// Names one of the [`FragmentLists`], until they are cleared.
#[derive(Clone, Copy, Default)]
pub(crate) struct ListIndex(usize);

pub(crate) struct FragmentLists {
    /// Only the first `len` are in use. The rest keep their memory.
    lists: Vec<FragmentList>,
    len: usize,
    /// The list that the sky last had, and then each material. This is never cleared, so an index
    /// counts only if the list there agrees.
    last_list: Vec<u32>,
}

impl Default for FragmentLists {
    fn default() -> Self {
        Self {
            lists: (0..USUAL_MATERIALS)
                .map(|_| FragmentList::with_capacity(USUAL_BLOCKS))
                .collect(),
            len: 0,
            last_list: Vec::with_capacity(1 << 16),
        }
    }
}

impl FragmentLists {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// A material's list, which is started if need be.
    #[inline]
    pub fn list_for(&mut self, material: Option<MaterialId>) -> ListIndex {
        let key = match material {
            None => 0,
            Some(material) => material.index() + 1,
        };
        if let Some(&index) = self.last_list.get(key)
            && let Some(list) = self.lists().get(index as usize)
            && list.material == material
        {
            return ListIndex(index as usize);
        }
        self.start_list(key, material)
    }

    #[inline(never)]
    fn start_list(&mut self, key: usize, material: Option<MaterialId>) -> ListIndex {
        let index = self.len;
        self.len += 1;
        if index == self.lists.len() {
            self.lists.push(FragmentList::with_capacity(0));
        }
        let list = &mut self.lists[index];
        list.material = material;
        list.blocks.clear();
        list.partial.clear();

        if self.last_list.len() <= key {
            self.last_list.resize(key + 1, 0);
        }
        self.last_list[key] = index as u32;
        ListIndex(index)
    }

    #[inline(always)]
    pub fn push(&mut self, list: ListIndex, fragments: FragmentBlock) {
        let FragmentList {
            blocks, partial, ..
        } = &mut self.lists[list.0];
        // Along an edge, full and partial blocks alternate in no pattern that a branch could learn.
        let is_full = fragments.lanes() == ALL_LANES;
        std::hint::select_unpredictable(is_full, blocks, partial).push(fragments);
    }

    /// Puts each list's partial blocks after its full ones.
    pub fn finish(&mut self) {
        for list in &mut self.lists[..self.len] {
            list.blocks.append(&mut list.partial);
        }
    }

    #[inline]
    pub fn lists(&self) -> &[FragmentList] {
        &self.lists[..self.len]
    }
}
