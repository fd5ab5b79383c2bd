//! Sampling a texture, in three short loops over a batch:
//!
//! 1. `footprint`: where each pixel falls on the texture, and at which mip level.
//! 2. `locate`: which texels that is, and the weight of each.
//! 3. `fetch`: read them and add them up.
//!
//! Keeping the loops apart lets the texels load while other work goes on, and lets the maps of one
//! material share the first two steps. `anisotropic` repeats the last two along a line, and
//! `bicubic` takes their place.

mod anisotropic;
mod bicubic;
mod fetch;
mod footprint;
mod level;
mod locate;
mod mask;
mod sampler;

pub(crate) use footprint::TexCoords;
pub(crate) use sampler::{SamplerMemory, SamplerOverrides, TextureSampler};
