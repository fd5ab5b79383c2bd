//! The pipeline, with a folder for each step. It takes the place of `raster` once it is whole.

// Indexing several arrays by one counter is the plainest way to write a kernel, and unrolls reliably.
#![allow(clippy::needless_range_loop)]

mod blend;
mod canvas;
mod color_buffer;
mod frame;
mod geometry;
mod post;
mod rect;
mod settings;
mod shade;
mod shadow;
mod stats;
mod tiling;
mod visibility;
