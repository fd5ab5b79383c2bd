//! A realtime 3D engine that needs no GPU.
//!
//! Entities with a `Transform`, a [`Mesh`], a [`Material`], a [`Camera`] or a [`Light`] live in a Bevy `App`.
//! Each tick, [named systems](VedutaSystems) take them through a tiled SIMD rasteriser into a [`Framebuffer`].
//!
//! ```
//! use veduta::prelude::*;
//!
//! let mut app = App::new();
//! app.add_plugins(VedutaPlugin);
//! app.world_mut().spawn((Mesh::from(Shape::SPHERE), Material::from_color(srgb(220, 90, 40))));
//!
//! let picture = app.render_image(320, 200)?; // With no camera or light, the scene is framed and lit.
//! assert_ne!(picture.get_pixel(160, 100), picture.get_pixel(0, 0));
//! # Ok::<(), veduta::Error>(())
//! ```
//!
//! [`VedutaApp`] loads scene files and opens a window. [`raster`] and [`view`] also work without the ECS.
//!
//! # Features
//! - `window` (default): a window, through winit and pixels or softbuffer.
//! - `gamepad` (default): gamepads in that window, through gilrs. On Linux it needs libudev.
//! - `llvmpipe`: only for the benchmark of that name.

#![deny(unsafe_code)]
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

// Each module imports only from those above it.
mod builders;

mod simd;

mod thread_pool;

pub mod view;

mod asset;

mod stage;

mod sample;

mod ray;

mod bake;

pub mod raster;

mod files;

mod import;

mod world;

mod profile;

mod render;

mod hud;

mod control;

mod scene;

#[cfg(feature = "window")]
mod window;

mod app;

#[doc(hidden)]
pub mod cli;

pub use app::{Error, VedutaApp, VedutaPlugin};
pub use control::{
    Action, Actions, AnyAction, Button, Character, Controls, Cursor, Intangible, Recorder, Replay,
    TriggerEntered, TriggerLeft, TriggerVolume, Walker,
};
pub use files::{LoadError, Problem};
pub use hud::{Anchor, Hud};
pub use import::ModelImport;
pub use profile::{FrameProfile, ProfileSpan, Profiler, Trace};
pub use render::{
    DebugLines, Framebuffer, Gizmos, LightCache, Pipeline, Ray3d, RayHit, RenderSettings,
    SceneQuery,
};
pub use scene::{Model, ModelFailed, ModelReady, SceneFile};
#[cfg(feature = "window")]
pub use window::{Caption, Presenter, RenderScale, WindowError, WindowOptions};
pub use world::{
    AnimationPlayer, Camera, Framing, Hidden, Light, Material, Mesh, Moving, Notice, RenderTarget,
    SceneTime, Source, Spin, Stop, Tour, UnknownClip, VedutaSystems, WorldOrigin,
};
pub use {bevy_app, bevy_ecs, bevy_input, bevy_time, bevy_transform, glam, image};

/// What most programs need: `use veduta::prelude::*;`.
pub mod prelude {
    pub use crate::raster::{
        Fragment, LightKind, MeshData, Shading, Shape, Surface, SurfaceShader, Texture, srgb,
    };
    pub use crate::view::{Lens, Preset};
    pub use crate::{
        Action, Actions, Anchor, AnimationPlayer, Camera, Character, Controls, Cursor, Framebuffer,
        Gizmos, Hidden, Hud, Intangible, Light, Material, Mesh, Model, ModelFailed, ModelReady,
        Moving, Notice, Profiler, Ray3d, RenderSettings, RenderTarget, SceneFile, SceneQuery,
        SceneTime, Spin, TriggerEntered, TriggerLeft, TriggerVolume, VedutaApp, VedutaPlugin,
        VedutaSystems, Walker,
    };
    #[cfg(feature = "window")]
    pub use crate::{Caption, WindowOptions};
    pub use bevy_app::prelude::*;
    // Bevy's derive macros expand to paths that start with this name.
    pub use bevy_ecs::{self, prelude::*};
    pub use bevy_input::prelude::*;
    pub use bevy_time::Time;
    pub use bevy_transform::components::{GlobalTransform, Transform};
    pub use glam::{Quat, UVec2, Vec2, Vec3, Vec4};
}

/// The manual's Rust snippets, as doctests.
#[cfg(all(doctest, feature = "window"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/tutorial.md")]
#[doc = include_str!("../docs/games.md")]
#[doc = include_str!("../docs/profiling.md")]
struct Manual;
