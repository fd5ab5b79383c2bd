//! Rays against triangles, through a bounding volume hierarchy.
//!
//! Rays that have bounced go every way, so sixteen of them would share no path through the tree.
//! Instead, one ray is tested against sixteen boxes or sixteen triangles at a time (Wald, Benthin
//! and Boulos, "Getting rid of packets", 2008).

// Indexing several arrays by one counter is the plainest way to write a kernel, and unrolls reliably.
#![allow(clippy::needless_range_loop)]

mod build;
mod bvh;
mod clearance;
mod line;
mod picking;
#[cfg(test)]
mod tests;
mod triangles;

pub(crate) use bvh::Bvh;
pub(crate) use clearance::Ground;
pub(crate) use line::{Hit, Ray};
pub(crate) use picking::first_hit_on;
pub(crate) use triangles::TriangleTree;
