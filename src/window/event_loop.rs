//! Connecting to the window system, with an error that helps when there is none.

use super::error::WindowError;
use winit::error::EventLoopError;
use winit::event_loop::EventLoop;

pub(super) fn create() -> Result<EventLoop<()>, WindowError> {
    #[cfg(target_os = "linux")]
    check_display()?;
    match EventLoop::new() {
        Ok(event_loop) => Ok(event_loop),
        Err(EventLoopError::RecreationAttempt) => {
            Err(WindowError::Open("a process can run only one".to_owned()))
        }
        Err(error) => {
            // winit's message starts with a place in its own source.
            let message = error.to_string();
            let cause = message.rsplit(": ").next().unwrap_or_default();
            Err(WindowError::NoDisplay(cause.to_owned()))
        }
    }
}

/// winit panics, instead of failing, when a library that it loads is missing.
#[cfg(target_os = "linux")]
fn check_display() -> Result<(), WindowError> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET") {
        return Ok(());
    }
    if !is_set("DISPLAY") {
        return Err(WindowError::NoDisplay(
            "neither DISPLAY nor WAYLAND_DISPLAY is set".to_owned(),
        ));
    }
    if xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
        return Err(WindowError::Open(
            "libxkbcommon-x11 is missing; on Debian, install libxkbcommon-x11-0".to_owned(),
        ));
    }
    Ok(())
}
