//! Runs: the fragments of one block that are shaded together, listed by paint so that every lane has work.

use super::BLOCKS;
use crate::raster::geometry::roomy;

/// How many paints a tile can hold before its lists must grow.
const USUAL_PAINTS: usize = 64;

/// Where a run's face numbers come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// All its fragments belong to this face.
    Face(i32),
    /// Each fragment is the face that is visible at this sample.
    Sample(u8),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub block: u16,
    /// For each sample, the lanes whose fragment covers it.
    pub samples: [u16; 4],
    pub source: Source,
}

impl Run {
    /// The lanes that have a fragment.
    #[inline(always)]
    pub fn lanes(&self) -> u16 {
        self.samples[0] | self.samples[1] | self.samples[2] | self.samples[3]
    }
}

/// The runs of one paint.
pub(crate) struct RunList {
    /// `None` stands for the sky.
    pub paint: Option<u32>,
    /// Runs of all sixteen lanes come first, so that they stay aligned in a batch.
    pub runs: Vec<Run>,
    partial: Vec<Run>,
}

pub(crate) struct RunLists {
    lists: Vec<RunList>,
    used: usize,
    /// The list that each paint last had; the sky comes first.
    list_of: Vec<u32>,
}

impl Default for RunLists {
    fn default() -> Self {
        let list = |_| RunList {
            paint: None,
            runs: roomy(8 * BLOCKS),
            partial: roomy(8 * BLOCKS),
        };
        Self {
            lists: (0..USUAL_PAINTS).map(list).collect(),
            used: 0,
            list_of: roomy(1 << 16),
        }
    }
}

impl RunLists {
    pub fn clear(&mut self) {
        self.used = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.used == 0
    }

    #[inline(always)]
    pub fn push(&mut self, paint: Option<u32>, run: Run) {
        let list = self.list_for(paint);
        self.push_to(list, run);
    }

    /// The index of a paint's list.
    #[inline]
    pub fn list_for(&mut self, paint: Option<u32>) -> usize {
        let key = paint.map_or(0, |paint| paint as usize + 1);
        let known = self
            .list_of
            .get(key)
            .map(|&list| list as usize)
            .filter(|&list| list < self.used && self.lists[list].paint == paint);
        known.unwrap_or_else(|| self.start_list(key, paint))
    }

    #[inline(always)]
    pub fn push_to(&mut self, list: usize, run: Run) {
        let RunList { runs, partial, .. } = &mut self.lists[list];
        std::hint::select_unpredictable(run.lanes() == u16::MAX, runs, partial).push(run);
    }

    #[inline(never)]
    fn start_list(&mut self, key: usize, paint: Option<u32>) -> usize {
        if self.used == self.lists.len() {
            self.lists.push(RunList {
                paint,
                runs: Vec::new(),
                partial: Vec::new(),
            });
        }
        let list = &mut self.lists[self.used];
        list.paint = paint;
        list.runs.clear();
        list.partial.clear();
        self.list_of.resize(self.list_of.len().max(key + 1), 0);
        self.list_of[key] = self.used as u32;
        self.used += 1;
        self.used - 1
    }

    /// Joins each paint's partial runs to its whole ones.
    pub fn finish(&mut self) {
        self.lists[..self.used]
            .iter_mut()
            .for_each(|list| list.runs.append(&mut list.partial));
    }

    pub fn lists(&self) -> &[RunList] {
        &self.lists[..self.used]
    }
}
