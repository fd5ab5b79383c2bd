//! From covered samples to rows of interpolated attributes.
//!
//! A *fragment* is one triangle's share of one pixel. It is shaded once, however many of the
//! pixel's samples it covers.
//!
//! - `planes` turns a drawn triangle's `vertices` into a plane for each of its `attributes`.
//! - `lists` holds fragments block by block, and material by material.
//! - `batch` packs them into full rows, so that every lane has work however small the triangles.
//! - `varyings` reads each fragment's attributes off its triangle's planes, and `alpha` its alpha.

mod alpha;
mod attributes;
mod batch;
mod facets;
mod lists;
mod planes;
mod varyings;
mod vertices;

pub(crate) use alpha::read_alpha;
pub(crate) use attributes::{Attribute, Attributes};
pub(crate) use batch::{Batch, Packed, PackedBlock, PackedBlocks};
pub(crate) use facets::Facets;
pub(crate) use lists::{FragmentBlock, FragmentLists, ListIndex, Source};
pub(crate) use planes::{AttributePlane, AttributePlanes, PlaneInputs, PlaneMode};
pub(crate) use varyings::{Varyings, for_each_row};
