//! Getting a finished picture onto the window.

use super::error::WindowError;
use glam::UVec2;
use pixels::{Pixels, SurfaceTexture, wgpu};
use std::error::Error;
use std::num::NonZeroU32;
use std::path::Path;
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

impl Presenter {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Pixels => "pixels",
            Self::Softbuffer => "softbuffer",
        }
    }
}

type SoftbufferSurface = softbuffer::Surface<Arc<Window>, Arc<Window>>;

/// Why a frame was not shown.
type ShowError = Box<dyn Error>;

/// A presenter that is attached to a window.
pub(super) enum Surface {
    Pixels(Box<Pixels<'static>>),
    Softbuffer(SoftbufferSurface),
}

impl Surface {
    pub fn new(window: &Arc<Window>, choice: Presenter) -> Result<Self, WindowError> {
        match choice {
            Presenter::Pixels => Self::pixels(window),
            Presenter::Softbuffer => Self::softbuffer(window),
            Presenter::Auto => {
                if has_real_gpu()
                    && let Ok(surface) = Self::pixels(window)
                {
                    return Ok(surface);
                }
                Self::softbuffer(window)
            }
        }
    }

    fn pixels(window: &Arc<Window>) -> Result<Self, WindowError> {
        let size = window.inner_size();
        let width = size.width.max(1);
        let height = size.height.max(1);
        let texture = SurfaceTexture::new(width, height, Arc::clone(window));
        let pixels = Pixels::new(width, height, texture).map_err(|error| {
            let cause = format!("{error} (softbuffer needs no GPU)");
            WindowError::Presenter(Presenter::Pixels.name(), cause)
        })?;
        // wgpu would panic on a surface that a resize has just made stale. That is only a skipped frame.
        pixels.device().on_uncaptured_error(Arc::new(|_| {}));
        Ok(Self::Pixels(Box::new(pixels)))
    }

    fn softbuffer(window: &Arc<Window>) -> Result<Self, WindowError> {
        let failure = |error: softbuffer::SoftBufferError| {
            WindowError::Presenter(Presenter::Softbuffer.name(), error.to_string())
        };
        let context = softbuffer::Context::new(Arc::clone(window)).map_err(failure)?;
        let surface = softbuffer::Surface::new(&context, Arc::clone(window)).map_err(failure)?;
        Ok(Self::Softbuffer(surface))
    }

    pub fn presenter(&self) -> Presenter {
        match self {
            Self::Pixels(_) => Presenter::Pixels,
            Self::Softbuffer(_) => Presenter::Softbuffer,
        }
    }

    /// Shows RGBA pixels of the window's size.
    pub fn show(&mut self, rgba: &[u8], size: UVec2) -> Result<(), ShowError> {
        match self {
            Self::Pixels(pixels) => show_with_pixels(pixels, rgba, size),
            Self::Softbuffer(surface) => show_with_softbuffer(surface, rgba, size),
        }
    }
}

/// An adapter that runs on the CPU takes ten times as long to show a picture as softbuffer does.
fn has_real_gpu() -> bool {
    // Asking loads every graphics driver, which is slow and noisy on a server. On Linux, a GPU is a device file.
    if cfg!(target_os = "linux") {
        let devices = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];
        if !devices.iter().any(|device| Path::new(device).exists()) {
            return false;
        }
    }
    let adapters = wgpu::Instance::default().enumerate_adapters(wgpu::Backends::all());
    adapters
        .iter()
        .any(|adapter| adapter.get_info().device_type != wgpu::DeviceType::Cpu)
}

fn show_with_pixels(pixels: &mut Pixels<'_>, rgba: &[u8], size: UVec2) -> Result<(), ShowError> {
    let texture = pixels.texture();
    if UVec2::new(texture.width(), texture.height()) != size {
        pixels.resize_surface(size.x, size.y)?;
        pixels.resize_buffer(size.x, size.y)?;
    }
    pixels.frame_mut().copy_from_slice(rgba);
    Ok(pixels.render()?)
}

fn show_with_softbuffer(
    surface: &mut SoftbufferSurface,
    rgba: &[u8],
    size: UVec2,
) -> Result<(), ShowError> {
    surface.resize(NonZeroU32::try_from(size.x)?, NonZeroU32::try_from(size.y)?)?;
    let mut buffer = surface.buffer_mut()?;
    let (pixels, _) = rgba.as_chunks::<4>();
    for (shown, &pixel) in buffer.iter_mut().zip(pixels) {
        // softbuffer wants 0x00RRGGBB. Working on whole words lets the compiler vectorise the loop.
        let abgr = u32::from_le_bytes(pixel);
        let red = abgr & 0xff;
        let green = (abgr >> 8) & 0xff;
        let blue = (abgr >> 16) & 0xff;
        *shown = (red << 16) | (green << 8) | blue;
    }
    Ok(buffer.present()?)
}
