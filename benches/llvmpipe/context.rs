//! An OpenGL context on llvmpipe, with no window.

use crate::Outcome;
use glow::HasContext;
use khronos_egl as egl;

type Egl = egl::DynamicInstance<egl::EGL1_5>;

const PLATFORM_SURFACELESS_MESA: egl::Enum = 0x31DD;

/// The context, which stays current on this thread, and what it calls itself.
pub fn open() -> Outcome<(glow::Context, String)> {
    // SAFETY: no other thread runs yet.
    unsafe { std::env::set_var("LIBGL_ALWAYS_SOFTWARE", "1") };
    // SAFETY: libEGL is the system's own, and it is leaked so that it is never unloaded.
    let library = unsafe { Egl::load_required() }
        .map_err(|error| format!("{error}; install libegl1 and libgl1-mesa-dri"))?;
    let egl = Box::leak(Box::new(library));
    make_context_current(egl)?;

    let address_of = |name: &str| match egl.get_proc_address(name) {
        Some(function) => function as _,
        None => std::ptr::null(),
    };
    // SAFETY: the context is current, and these are its functions.
    let gl = unsafe { glow::Context::from_loader_function(address_of) };
    // SAFETY: the context is current.
    let name = [glow::RENDERER, glow::VERSION]
        .map(|key| unsafe { gl.get_parameter_string(key) })
        .join(", ");
    if !name.starts_with("llvmpipe") {
        return Err(format!("{name} is not llvmpipe").into());
    }
    Ok((gl, name))
}

/// OpenGL 4.5, with no surface: frames go to framebuffer objects.
fn make_context_current(egl: &Egl) -> Outcome {
    // SAFETY: this platform takes no native display, and the list of attributes is terminated.
    let display = unsafe {
        egl.get_platform_display(
            PLATFORM_SURFACELESS_MESA,
            egl::DEFAULT_DISPLAY,
            &[egl::ATTRIB_NONE],
        )?
    };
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
    let context = egl.create_context(display, config, None, &version)?;
    Ok(egl.make_current(display, None, None, Some(context))?)
}
