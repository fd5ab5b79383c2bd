//! Where light is kept, and where it is measured.
//!
//! *Texels* keep it. They follow the triangles, which may be slivers or specks. *Surfels* measure it.
//! They are some of the texels, spread evenly through space, and know nothing of triangles. Each
//! texel takes a smooth blend of the surfels around it, so neither edges nor meshes leave a seam.

mod layout;
mod neighbours;
mod patch;
mod placing;
mod remoteness;
mod surfel;
mod texels;
mod whole;

pub(super) use patch::{Patch, for_each_patch};
pub(super) use surfel::Surfel;
pub(super) use texels::Texel;
pub(super) use whole::Surfaces;
