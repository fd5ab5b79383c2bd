//! The engine, through its public API and its command line. It is one binary, because each takes long to link.

mod cameras;
mod commands;
mod coverage;
mod errors;
mod gltf;
mod idle_keys;
mod large_models;
mod layers;
mod library;
mod lighting;
mod manual;
mod materials;
mod mtl;
mod mutation;
mod obj;
mod pictures;
mod ply;
mod probe;
mod profiling;
mod reload;
mod same_bits;
mod sampling;
mod scene_files;
mod shadows;
mod sky;
mod stl;
mod support;
mod survey;
mod transparency;
mod unsupported;
mod visibility;
mod walking;
#[cfg(all(target_os = "linux", feature = "window", feature = "gamepad"))]
mod window;
mod x3d;
