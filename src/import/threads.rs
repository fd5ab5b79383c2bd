//! The threads that load files.
//!
//! A rayon thread that waits runs other jobs of its pool meanwhile. In a program's own pool, those
//! may want a lock that is held further up the same stack, or all its threads may be waiting for this
//! very load. So loading has a pool to itself, and its caller waits without taking any job.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::panic::resume_unwind;
use std::sync::LazyLock;

/// As much as a main thread has, since readers recurse into what a file nests.
const STACK_BYTES: usize = 8 << 20;

/// `None` where the system has no threads to give.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let builder = ThreadPoolBuilder::new().stack_size(STACK_BYTES);
    let builder = builder.thread_name(|index| format!("veduta-load-{index}"));
    builder.build().ok()
});

/// Runs `load` so that every parallel iterator in it uses the loading threads.
pub(crate) fn on_loading_threads<T: Send>(load: impl FnOnce() -> T + Send) -> T {
    let Some(pool) = &*POOL else {
        return load();
    };
    if rayon::current_thread_index().is_none() || pool.current_thread_index().is_some() {
        return pool.install(load);
    }
    // `install` would have this thread of another pool take that pool's jobs, which `join` does not.
    let outcome = std::thread::scope(|scope| scope.spawn(|| pool.install(load)).join());
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}
