#![deny(unsafe_code)]
pub mod raster;
pub mod view;
mod world; mod profile; mod render;
pub use glam;
