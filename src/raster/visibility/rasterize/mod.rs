//! Which samples does a triangle cover, and at what depth?
//!
//! Three rasterisers cover exactly the same samples, and their depths differ only by rounding. Read
//! them in this order:
//!
//! 1. `barycentric`: the definition, pixel by pixel.
//! 2. `scanline`: the classic way to skip the pixels outside.
//! 3. `tiled`: the fast one. `edges` and `planes` set sixteen triangles up at once, `small` and
//!    `large` find the blocks that each may touch, and `block_test` tests sixteen pixels at once.

mod barycentric;
mod block_test;
mod candidates;
mod choose;
mod edges;
mod job;
mod large;
mod planes;
mod scanline;
mod small;
mod tiled;

pub(crate) use choose::PacketRasterizer;
pub(crate) use edges::TriangleSetup;
pub(crate) use job::{Coverage, RasterJob, Sink};
pub(crate) use planes::{DepthPlanes, WeightPlanes};
