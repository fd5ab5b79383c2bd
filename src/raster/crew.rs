//! The threads that draw a frame.
//!
//! A general pool would serve, but for two things that a frame needs: the calling thread works too instead
//! of sleeping, and handing out work allocates nothing.
#![allow(unsafe_code)]

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long a thread polls before it sleeps: long enough to bridge the gap between two stages of a frame.
const PATIENCE: Duration = Duration::from_micros(200);

type Job<'a> = &'a (dyn Fn(usize) + Sync);

#[derive(Default)]
struct Board {
    job: Option<Job<'static>>,
    panic: Option<Box<dyn Any + Send>>,
    dismissed: bool,
}

#[derive(Default)]
struct Shared {
    board: Mutex<Board>,
    changed: Condvar,
    /// How many jobs have been posted. Like `working`, it changes only while `board` is locked.
    posted: AtomicUsize,
    working: AtomicUsize,
}

impl Shared {
    fn wait_until(&self, done: impl Fn() -> bool) -> MutexGuard<'_, Board> {
        let start = Instant::now();
        while !done() && start.elapsed() < PATIENCE {
            std::thread::yield_now();
        }
        self.changed
            .wait_while(lock(&self.board), |_| !done())
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, change: impl FnOnce(&mut Board)) {
        let mut board = lock(&self.board);
        change(&mut board);
        self.posted.fetch_add(1, Ordering::SeqCst);
        drop(board);
        self.changed.notify_all();
    }

    fn help(&self, thread: usize) {
        let mut seen = 0;
        loop {
            let board = self.wait_until(|| self.posted.load(Ordering::SeqCst) != seen);
            seen = self.posted.load(Ordering::SeqCst);
            if board.dismissed {
                return;
            }
            let Some(job) = board.job else { continue };
            self.working.fetch_add(1, Ordering::SeqCst);
            drop(board);
            let outcome = catch_unwind(AssertUnwindSafe(|| job(thread)));
            let mut board = lock(&self.board);
            board.panic = board.panic.take().or(outcome.err());
            self.working.fetch_sub(1, Ordering::SeqCst);
            drop(board);
            self.changed.notify_all();
        }
    }
}

/// Locks a mutex whose contents stay usable after a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The calling thread and its helpers.
pub(crate) struct Crew {
    shared: Arc<Shared>,
    helpers: Vec<JoinHandle<()>>,
}

impl Crew {
    /// A crew of `threads`, or of as many as the system will start.
    pub fn new(threads: usize) -> Self {
        let shared = Arc::<Shared>::default();
        let start = |thread: usize| {
            let shared = Arc::clone(&shared);
            std::thread::Builder::new()
                .name(format!("veduta-{thread}"))
                .spawn(move || shared.help(thread))
                .ok()
        };
        let helpers = (1..threads).map_while(start).collect();
        Self { shared, helpers }
    }

    pub fn threads(&self) -> usize {
        self.helpers.len() + 1
    }

    /// Has each thread call `work` with its own one of `desks`, and with the tasks as it comes to take them.
    pub fn share<T: Send>(
        &mut self,
        desks: &mut [T],
        tasks: usize,
        work: impl Fn(&mut T, &mut dyn Iterator<Item = usize>) + Sync,
    ) {
        assert_eq!(desks.len(), self.threads());
        let (desks, next) = (AtomicPtr::new(desks.as_mut_ptr()), AtomicUsize::new(0));
        let job = |thread: usize| {
            // SAFETY: there is a desk for each thread, borrowed for this whole call, and a thread runs a job once.
            let desk = unsafe { &mut *desks.load(Ordering::Relaxed).add(thread) };
            work(
                desk,
                &mut std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                    .take_while(|&task| task < tasks),
            );
        };
        if tasks <= 1 || self.helpers.is_empty() {
            return job(0);
        }
        // SAFETY: only the lifetime changes. A helper takes the job and counts itself as working under one
        // lock; below, even after a panic, the job is withdrawn and every working helper is waited for.
        let erased = unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(&job) };
        self.shared.post(|board| board.job = Some(erased));
        let outcome = catch_unwind(AssertUnwindSafe(|| job(0)));
        lock(&self.shared.board).job = None;
        let helper_panic = self
            .shared
            .wait_until(|| self.shared.working.load(Ordering::SeqCst) == 0)
            .panic
            .take();
        if let Some(panic) = outcome.err().or(helper_panic) {
            resume_unwind(panic);
        }
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.shared.post(|board| board.dismissed = true);
        for helper in self.helpers.drain(..) {
            let _ = helper.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_task_runs_once_even_after_a_panic() {
        let mut crew = Crew::new(4);
        let failing = || {
            crew.share(&mut [(); 4], 100, |_, tasks| {
                tasks.for_each(|task| assert_ne!(task, 57))
            })
        };
        assert!(catch_unwind(AssertUnwindSafe(failing)).is_err());
        for count in 0..200 {
            let mut desks = [const { Vec::new() }; 4];
            crew.share(&mut desks, count, |desk, tasks| desk.extend(tasks));
            let mut done = desks.concat();
            done.sort_unstable();
            assert_eq!(done, Vec::from_iter(0..count));
        }
    }
}
