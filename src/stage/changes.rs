//! Where a stage has changed, so that what was derived from it need be made again only there.

use crate::simd::Aabb;
use std::sync::atomic::{AtomicU64, Ordering};

/// Past this many changes in a frame, it is quicker to take everything as changed.
const MAX_CHANGES_LISTED: usize = 1024;

/// Space in which geometry has appeared or vanished.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub bounds: Aabb,
    /// Whether it changes the static instances: those that have never moved or changed their look.
    pub is_static: bool,
}

/// Names one state of one stage, uniquely within the process.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Revision(u64);

impl Revision {
    fn next() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(1);
        Self(COUNT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Default)]
pub(super) struct ChangeLog {
    pub revision: Revision,
    previous: Revision,
    /// What changed between the previous revision and this one.
    committed: Vec<Change>,
    /// What has changed since.
    pending: Vec<Change>,
    is_touched: bool,
}

impl ChangeLog {
    pub fn is_full(&self) -> bool {
        self.pending.len() >= MAX_CHANGES_LISTED
    }

    pub fn record(&mut self, change: Change) {
        if !self.is_full() {
            self.pending.push(change);
        }
    }

    /// Notes a change that takes up no space.
    pub fn touch(&mut self) {
        self.is_touched = true;
    }

    /// Starts a new revision, if anything has changed.
    pub fn commit(&mut self) {
        let is_touched = std::mem::take(&mut self.is_touched);
        if self.pending.is_empty() && !is_touched {
            return;
        }
        std::mem::swap(&mut self.committed, &mut self.pending);
        self.pending.clear();
        self.previous = self.revision;
        self.revision = Revision::next();
    }

    /// What has changed since `revision`, or `None` if that is not known.
    pub fn since(&self, revision: Revision) -> Option<&[Change]> {
        if revision == self.revision {
            Some(&[])
        } else if revision == self.previous && self.committed.len() < MAX_CHANGES_LISTED {
            Some(&self.committed)
        } else {
            None
        }
    }
}
