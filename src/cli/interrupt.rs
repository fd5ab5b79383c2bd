//! What Ctrl-C does: it closes the window in good order, or else ends the program with no half-written file.

use crate::files::PendingFile;
use std::sync::atomic::{AtomicBool, Ordering};

/// By the shells' custom: 128 plus the number of SIGINT.
const INTERRUPTED_STATUS: i32 = 130;

/// While this is set, Ctrl-C only clears it. So a second Ctrl-C ends a window that is stuck.
static WINDOW_MAY_STAY_OPEN: AtomicBool = AtomicBool::new(false);

pub(super) fn install_handler() {
    // Without the handler only the tidying up is lost, so a failure to install it is no reason to stop.
    let _ = ctrlc::set_handler(|| {
        let window_will_close = WINDOW_MAY_STAY_OPEN.swap(false, Ordering::SeqCst);
        if !window_will_close {
            PendingFile::abandon_all(|| std::process::exit(INTERRUPTED_STATUS));
        }
    });
}

/// From now on, the first Ctrl-C only asks the window to close.
#[cfg(feature = "window")]
pub(super) fn defer_to_window() {
    WINDOW_MAY_STAY_OPEN.store(true, Ordering::SeqCst);
}

#[cfg(feature = "window")]
pub(super) fn window_must_close() -> bool {
    !WINDOW_MAY_STAY_OPEN.load(Ordering::SeqCst)
}
