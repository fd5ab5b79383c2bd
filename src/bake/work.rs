//! Sharing a bake's loops among threads, while it reports its progress and can be called off.

use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

/// A loop stops this many times, to report and to see whether it is still wanted.
const SLICES: usize = 24;

/// The bake is no longer wanted.
#[derive(Debug)]
pub(super) struct Cancelled;

#[derive(Default)]
pub(super) struct Work {
    is_cancelled: AtomicBool,
    /// The bits of three shares of the whole: what is done, and the ends of the current step.
    done: AtomicU32,
    step: [AtomicU32; 2],
}

impl Work {
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        f32::from_bits(self.done.load(Ordering::Relaxed))
    }

    pub fn restart(&self) {
        for share in [&self.done, &self.step[0], &self.step[1]] {
            share.store(0, Ordering::Relaxed);
        }
    }

    /// Says that the next loop brings the bake this far.
    pub fn step_to(&self, share: f32) {
        let start = self.step[1].swap(share.to_bits(), Ordering::Relaxed);
        self.step[0].store(start, Ordering::Relaxed);
    }

    /// The results for each index, in order.
    pub fn map<T: Send>(
        &self,
        count: usize,
        result_of: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let mut results = Vec::with_capacity(count);
        for slice in 0..SLICES {
            let indices = count * slice / SLICES..count * (slice + 1) / SLICES;
            results.par_extend(indices.into_par_iter().map(&result_of));
            self.report(slice)?;
        }
        Ok(results)
    }

    pub fn for_each<T: Send>(
        &self,
        jobs: &mut [T],
        work: impl Fn(usize, &mut T) + Sync,
    ) -> Result<(), Cancelled> {
        let count = jobs.len();
        for slice in 0..SLICES {
            let indices = count * slice / SLICES..count * (slice + 1) / SLICES;
            let jobs = jobs[indices.clone()].par_iter_mut().zip(indices);
            jobs.for_each(|(job, index)| work(index, job));
            self.report(slice)?;
        }
        Ok(())
    }

    fn report(&self, slice: usize) -> Result<(), Cancelled> {
        let load = |share: &AtomicU32| f32::from_bits(share.load(Ordering::Relaxed));
        let [start, end] = self.step.each_ref().map(load);
        let done = start + (end - start) * (slice + 1) as f32 / SLICES as f32;
        // The bits of positive floats are in the order of their values.
        self.done.fetch_max(done.to_bits(), Ordering::Relaxed);
        if self.is_cancelled.load(Ordering::Relaxed) {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }
}
