//! Lobes: the parts that a surface's reflectance is the sum of.
//!
//! Each lobe is one file. It says which surfaces have it, reads its own maps, and adds what it
//! reflects; [`lobe`] has the interface. To add one, write its file, declare it below, and give it a
//! line in [`list`]. Its numbers and maps are fields of `Surface`, which importers fill in. A surface
//! pays only for the lobes that it has.

mod angles;
mod blinn_phong;
mod clearcoat;
mod extended;
mod ggx;
mod ggx_albedo;
mod lambert;
mod list;
mod lobe;
mod metallic_roughness;
mod sheen;
mod sheen_albedo;

pub(super) use angles::Angles;
pub(super) use ggx::distribution_times_visibility;
pub(super) use list::{LobeSet, Lobes};
pub(super) use lobe::LobeInputs;
