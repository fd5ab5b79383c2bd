//! Lobes: the parts that a surface's reflectance is the sum of.
//!
//! Each lobe is one file. It says which surfaces have it, reads its own maps, and adds what it
//! reflects; [`lobe`] has the interface. To add one, such as sheen or a clear coat, write its file,
//! declare it below, and give it a line in [`list`]. Its numbers and maps are fields of `Surface`,
//! which importers fill in. A surface pays only for the lobes that it has.

mod angles;
mod blinn_phong;
mod lambert;
mod list;
mod lobe;
mod metallic_roughness;
mod transmission;

pub(super) use list::{LobeSet, Lobes};
pub(super) use lobe::SkyLighting;
