//! An OpenGL context on llvmpipe, with no window.

use crate::Outcome;
use glow::HasContext;
use khronos_egl as egl;

const PLATFORM_SURFACELESS_MESA: egl::Enum = 0x31DD;

/// The context, which stays current on this thread, and what it calls itself.
pub fn open() -> Outcome<(glow::Context, String)> {
    // SAFETY: no other thread runs yet, libEGL is the system's own, and it is never unloaded.
    unsafe {
        std::env::set_var("LIBGL_ALWAYS_SOFTWARE", "1");
        let library = egl::DynamicInstance::<egl::EGL1_5>::load_required();
        let egl =
            Box::leak(Box::new(library.map_err(|error| {
                format!("{error}; install libegl1 and libgl1-mesa-dri")
            })?));
        let display = egl.get_platform_display(
            PLATFORM_SURFACELESS_MESA,
            egl::DEFAULT_DISPLAY,
            &[egl::ATTRIB_NONE],
        )?;
        egl.initialize(display)?;
        egl.bind_api(egl::OPENGL_API)?;
        let wanted = [
            egl::SURFACE_TYPE,
            egl::PBUFFER_BIT,
            egl::RENDERABLE_TYPE,
            egl::OPENGL_BIT,
            egl::NONE,
        ];
        let config = egl
            .choose_first_config(display, &wanted)?
            .ok_or("EGL offers no OpenGL")?;
        let version = [
            egl::CONTEXT_MAJOR_VERSION,
            4,
            egl::CONTEXT_MINOR_VERSION,
            5,
            egl::NONE,
        ];
        egl.make_current(
            display,
            None,
            None,
            Some(egl.create_context(display, config, None, &version)?),
        )?;
        let gl = glow::Context::from_loader_function(|name| {
            egl.get_proc_address(name)
                .map_or(std::ptr::null(), |it| it as _)
        });
        let name = [glow::RENDERER, glow::VERSION]
            .map(|key| gl.get_parameter_string(key))
            .join(", ");
        if name.starts_with("llvmpipe") {
            Ok((gl, name))
        } else {
            Err(format!("{name} is not llvmpipe").into())
        }
    }
}
