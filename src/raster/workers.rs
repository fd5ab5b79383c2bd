//! The frame's threads, for work that is not drawing tiles.

use std::sync::Mutex;

pub(super) trait Workers {
    /// Has up to `count` threads each call `work` once, and counts that time as post-processing.
    fn run(&mut self, count: usize, work: &(dyn Fn() + Sync));
}

impl dyn Workers + '_ {
    /// Shares the jobs out. It allocates nothing.
    pub fn for_each<J>(
        &mut self,
        jobs: impl ExactSizeIterator<Item = J> + Send,
        work: impl Fn(J) + Sync,
    ) {
        let count = jobs.len();
        let waiting = Mutex::new(jobs);
        let take_job = || waiting.lock().ok()?.next();
        self.run(count, &|| {
            while let Some(job) = take_job() {
                work(job);
            }
        });
    }
}
