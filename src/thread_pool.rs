//! The threads that draw a frame.
//!
//! A general pool would serve, but for two things that a frame needs: the calling thread works
//! too instead of sleeping, and handing out work allocates nothing. Nor does this pool serve
//! anything but the frame, which so never waits for work that is not its own.
#![allow(unsafe_code)]

use std::any::Any;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long a thread polls before it sleeps: enough to bridge the gap between two steps of a frame.
const SPIN_TIME: Duration = Duration::from_micros(200);

/// What a thread runs at most once, given its own index.
type Job<'a> = &'a (dyn Fn(usize) + Sync);

#[derive(Default)]
struct State {
    job: Option<Job<'static>>,
    /// The first panic of a worker, for the caller to resume.
    panic: Option<Box<dyn Any + Send>>,
    is_shutting_down: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
    /// How many times the workers have been woken. Both counts change only while `state` is
    /// locked; they are atomic so that a thread can poll them without the lock.
    generation: AtomicUsize,
    busy_workers: AtomicUsize,
}

impl Shared {
    /// The state stays usable after a panic.
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, is_done: impl Fn() -> bool) -> MutexGuard<'_, State> {
        let start = Instant::now();
        while !is_done() && start.elapsed() < SPIN_TIME {
            std::thread::yield_now();
        }
        self.changed
            .wait_while(self.lock(), |_| !is_done())
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn wake_workers(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.lock();
        change(&mut state);
        self.generation.fetch_add(1, Ordering::SeqCst);
        drop(state);
        self.changed.notify_all();
    }

    fn run_worker(&self, thread: usize) {
        let mut seen = 0;
        loop {
            let state = self.wait_until(|| self.generation.load(Ordering::SeqCst) != seen);
            seen = self.generation.load(Ordering::SeqCst);
            if state.is_shutting_down {
                return;
            }
            // A worker that wakes late finds the job finished and withdrawn.
            let Some(job) = state.job else { continue };
            self.busy_workers.fetch_add(1, Ordering::SeqCst);
            drop(state);

            let outcome = catch_unwind(AssertUnwindSafe(|| job(thread)));

            let mut state = self.lock();
            if state.panic.is_none() {
                state.panic = outcome.err();
            }
            self.busy_workers.fetch_sub(1, Ordering::SeqCst);
            drop(state);
            self.changed.notify_all();
        }
    }
}

/// The numbers of the tasks that no thread has taken yet. Each goes to whichever asks first.
pub(crate) struct Tasks<'a> {
    next: &'a AtomicUsize,
    count: usize,
}

impl Iterator for Tasks<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let task = self.next.fetch_add(1, Ordering::Relaxed);
        (task < self.count).then_some(task)
    }
}

/// The calling thread, which has index 0, and its workers.
pub(crate) struct ThreadPool {
    shared: Arc<Shared>,
    workers: Vec<JoinHandle<()>>,
    /// How long it has spent on work of several tasks, which any number of threads could share.
    pub parallel_time: Duration,
}

/// One pool, for which the steps of a frame take turns.
#[derive(Clone)]
pub(crate) struct SharedPool(Arc<Mutex<ThreadPool>>);

impl SharedPool {
    pub fn new(pool: ThreadPool) -> Self {
        Self(Arc::new(Mutex::new(pool)))
    }

    /// The pool stays usable after a panic.
    pub fn lock(&self) -> MutexGuard<'_, ThreadPool> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ThreadPool {
    /// A pool of so many threads, or of as many as the system will start.
    pub fn new(threads: usize) -> Self {
        let shared = Arc::new(Shared::default());
        let mut workers = Vec::new();
        for thread in 1..threads {
            let shared = Arc::clone(&shared);
            let builder = std::thread::Builder::new().name(format!("veduta-{thread}"));
            match builder.spawn(move || shared.run_worker(thread)) {
                Ok(worker) => workers.push(worker),
                Err(_) => break,
            }
        }
        Self {
            shared,
            workers,
            parallel_time: Duration::ZERO,
        }
    }

    pub fn threads(&self) -> usize {
        self.workers.len() + 1
    }

    /// Has the threads call `work`, each with its own element of `per_thread`, and waits for them.
    /// The caller always does. A worker does at most once, and not if it comes too late to help.
    pub fn run<T: Send>(
        &mut self,
        per_thread: &mut [T],
        task_count: usize,
        work: impl Fn(&mut T, Tasks<'_>) + Sync,
    ) {
        assert_eq!(per_thread.len(), self.threads());
        // A plain pointer may not cross threads, and an atomic one may.
        let elements = AtomicPtr::new(per_thread.as_mut_ptr());
        let next = AtomicUsize::new(0);
        let job = |thread: usize| {
            // SAFETY: there is an element for each thread, borrowed for this whole call, and a
            // thread runs a job once.
            let own = unsafe { &mut *elements.load(Ordering::Relaxed).add(thread) };
            let tasks = Tasks {
                next: &next,
                count: task_count,
            };
            work(own, tasks);
        };
        if task_count <= 1 {
            return job(0);
        }
        let start = Instant::now();
        if self.workers.is_empty() {
            job(0);
        } else {
            self.run_on_all_threads(&job);
        }
        self.parallel_time += start.elapsed();
    }

    fn run_on_all_threads(&mut self, job: Job<'_>) {
        let shared = &*self.shared;
        // SAFETY: only the lifetime changes. A worker takes the job and counts itself as busy under
        // one lock; below, even after a panic, the job is withdrawn and every busy worker is
        // waited for.
        let job = unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(job) };
        shared.wake_workers(|state| state.job = Some(job));
        let outcome = catch_unwind(AssertUnwindSafe(|| job(0)));
        shared.lock().job = None;

        let mut state = shared.wait_until(|| shared.busy_workers.load(Ordering::SeqCst) == 0);
        let worker_panic = state.panic.take();
        drop(state);
        if let Some(panic) = outcome.err().or(worker_panic) {
            resume_unwind(panic);
        }
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        self.shared
            .wake_workers(|state| state.is_shutting_down = true);
        for worker in self.workers.drain(..) {
            let _ = worker.join();
        }
    }
}

/// Does the jobs on a pool's threads, or with no pool on the caller's. It allocates nothing.
pub(crate) fn share_out<J>(
    pool: Option<&mut ThreadPool>,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    work: impl Fn(J) + Sync,
) {
    let Some(pool) = pool else {
        return jobs.for_each(work);
    };
    let count = jobs.len();
    let waiting = Mutex::new(jobs);
    let take_job = || waiting.lock().ok()?.next();
    pool.run(&mut vec![(); pool.threads()], count, |(), _| {
        while let Some(job) = take_job() {
            work(job);
        }
    });
}

/// Does some slow jobs on threads that are started for them, and on the caller's.
///
/// It waits for no thread that has anything else to do, so it is safe under a lock and in a frame.
pub(crate) fn for_each_in_parallel<J: Send>(jobs: Vec<J>, work: impl Fn(J) + Sync) {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let mut pool = ThreadPool::new(cores.min(jobs.len()));
    share_out(Some(&mut pool), jobs.into_iter(), work);
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn every_task_runs_once() {
        let mut pool = ThreadPool::new(4);
        for count in 0..200 {
            let mut taken = [const { Vec::new() }; 4];
            pool.run(&mut taken, count, |own, tasks| own.extend(tasks));
            let mut done = taken.concat();
            done.sort_unstable();
            assert_eq!(done, Vec::from_iter(0..count));
        }
    }

    #[test]
    fn a_panic_on_any_thread_reaches_the_caller_and_spares_the_pool() {
        let mut pool = ThreadPool::new(3);
        for failing in [Some(0), Some(2), None] {
            let all_started = Barrier::new(3);
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                pool.run(&mut [0, 1, 2], 3, |thread, _| {
                    all_started.wait();
                    assert_ne!(Some(*thread), failing);
                });
            }));
            assert_eq!(outcome.is_err(), failing.is_some());
        }
    }
}
