//! Reading textures, skies and baked light, for a batch of pixels and sixteen lanes at a time.

// Indexing several arrays by one counter is the plainest way to write a kernel, and unrolls reliably.
#![allow(clippy::needless_range_loop)]

mod cube_map;
mod lightmap;
mod probes;
mod quad;
mod reflections;
mod sky;
mod texture;

pub(crate) use lightmap::{ChartPoints, LightmapSampler};
pub(crate) use probes::sample_probes;
pub(crate) use reflections::{MirrorPoints, ReflectionSampler};
pub(crate) use sky::SkySampler;
pub(crate) use texture::{SamplerMemory, SamplerOverrides, TexCoords, TextureSampler};
