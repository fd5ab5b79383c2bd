//! Bounced light, as it is kept once it has been worked out: a lightmap for what stands still, probes
//! for what moves, and cube maps for what mirrors.

mod bytes;
mod lightmap;
mod probes;
mod reflection;

pub(crate) use lightmap::{Chart, Lightmap, Page, Placement, SLOPE_STEPS, pack_slope};
pub(crate) use probes::{Cell, LightProbe, ProbeTree};
pub(crate) use reflection::{GLOSSIEST_MATTE, ReflectionProbe, Room};

use bytemuck::{Pod, Zeroable};
use std::sync::Arc;

pub(crate) struct BakedLight {
    pub lightmap: Lightmap,
    pub probes: ProbeTree,
    /// In the order in which they claim points. The last is the sky, which claims all that are left.
    pub reflections: Arc<[ReflectionProbe]>,
    pub detail: Detail,
}

/// What was given up to keep a large scene within bounds.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Detail {
    /// How far apart the finest texels are.
    pub spacing: f32,
    /// How many instances got no texels, and are lit by the probes.
    pub instances_left_out: u32,
}
