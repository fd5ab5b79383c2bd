//! Getting a finished picture onto the window.

use super::WindowError;
use glam::UVec2;
use pixels::{Pixels, SurfaceTexture, wgpu};
use std::num::NonZeroU32;
use std::sync::Arc;
use winit::window::Window;

/// How the picture reaches the window. It is drawn on the CPU either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Presenter {
    /// pixels where there is a real GPU, and softbuffer elsewhere.
    #[default]
    Auto,
    /// As a texture, through wgpu.
    Pixels,
    /// Through the window system's own shared memory.
    Softbuffer,
}

pub(super) enum Surface {
    Pixels(Box<Pixels<'static>>),
    Softbuffer(softbuffer::Surface<Arc<Window>, Arc<Window>>),
}

/// An adapter that runs on the CPU takes ten times as long to show a picture as softbuffer does.
fn has_real_gpu() -> bool {
    // Asking loads every graphics driver, which is slow and noisy on a server. On Linux, a GPU is a device file.
    let devices = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];
    if cfg!(target_os = "linux")
        && !devices
            .iter()
            .any(|device| std::path::Path::new(device).exists())
    {
        return false;
    }
    let adapters = wgpu::Instance::default().enumerate_adapters(wgpu::Backends::all());
    adapters
        .iter()
        .any(|adapter| adapter.get_info().device_type != wgpu::DeviceType::Cpu)
}

impl Surface {
    pub fn new(window: &Arc<Window>, choice: Presenter) -> Result<Self, WindowError> {
        match choice {
            Presenter::Pixels => Self::pixels(window),
            Presenter::Auto if has_real_gpu() => {
                Self::pixels(window).or_else(|_| Self::softbuffer(window))
            }
            Presenter::Auto | Presenter::Softbuffer => Self::softbuffer(window),
        }
    }

    fn pixels(window: &Arc<Window>) -> Result<Self, WindowError> {
        let [width, height] = <[u32; 2]>::from(window.inner_size()).map(|side| side.max(1));
        let pixels = Pixels::new(
            width,
            height,
            SurfaceTexture::new(width, height, Arc::clone(window)),
        );
        let pixels = pixels.map_err(|error| {
            WindowError::Presenter("pixels", format!("{error} (softbuffer needs no GPU)"))
        })?;
        // wgpu would panic on a surface that a resize has just made stale. That is only a skipped frame.
        pixels.device().on_uncaptured_error(Arc::new(|_| {}));
        Ok(Self::Pixels(Box::new(pixels)))
    }

    fn softbuffer(window: &Arc<Window>) -> Result<Self, WindowError> {
        let surface = softbuffer::Context::new(Arc::clone(window))
            .and_then(|context| softbuffer::Surface::new(&context, Arc::clone(window)));
        surface
            .map(Self::Softbuffer)
            .map_err(|error| WindowError::Presenter("softbuffer", error.to_string()))
    }

    pub fn name(&self) -> &'static str {
        if matches!(self, Self::Pixels(_)) {
            "pixels"
        } else {
            "softbuffer"
        }
    }

    /// Shows RGBA pixels of the window's size. `None` means that this frame was skipped.
    pub fn show(&mut self, rgba: &[u8], size: UVec2) -> Option<()> {
        match self {
            Self::Pixels(pixels) => {
                if [pixels.texture().width(), pixels.texture().height()] != size.to_array() {
                    pixels
                        .resize_surface(size.x, size.y)
                        .and_then(|()| pixels.resize_buffer(size.x, size.y))
                        .ok()?;
                }
                pixels.frame_mut().copy_from_slice(rgba);
                pixels.render().ok()
            }
            Self::Softbuffer(surface) => {
                surface
                    .resize(NonZeroU32::new(size.x)?, NonZeroU32::new(size.y)?)
                    .ok()?;
                let mut buffer = surface.buffer_mut().ok()?;
                for (shown, &pixel) in buffer.iter_mut().zip(rgba.as_chunks::<4>().0) {
                    let pixel = u32::from_le_bytes(pixel);
                    *shown = (pixel & 0xff) << 16 | pixel & 0xff00 | (pixel >> 16) & 0xff;
                }
                buffer.present().ok()
            }
        }
    }
}
