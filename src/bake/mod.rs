//! Working out the light that has bounced, for all that stands still. docs/shading.md has the method.
//!
//! | Folder or file | Its job |
//! |---|---|
//! | `scene/` | The triangles, materials, lights and sky, as rays see them |
//! | `surface/` | Where light is kept (texels) and where it is measured (surfels) |
//! | `transport/` | Measuring it, over every bounce |
//! | `resample.rs` | From surfels to the lightmap |
//! | `probes.rs`, `probe_walls.rs`, `reflections/` | Light for what moves, and for what mirrors |
//! | `steps.rs` | All of those, in order |
//! | `baker.rs`, `job.rs` | Keeping a stage's light up to date, on other threads |
//!
//! Every random number comes from the index of what it is for, and every sum has a fixed order. So
//! the result is the same for any threads and any instruction set.

// Indexing several arrays by one counter is the plainest way to write a kernel, and unrolls reliably.
#![allow(clippy::needless_range_loop)]

mod baker;
mod job;
mod key;
mod probe_walls;
mod probes;
mod quality;
mod reflections;
mod resample;
mod sampling;
mod scene;
mod steps;
mod surface;
mod transport;
mod work;

pub(crate) use baker::Baker;
pub(crate) use job::{Machine, Store};
