//! Reflection probes: cube maps of the scene, each with a box that stands for its room (Lagarde and
//! Zanuttini, "Local image-based lighting with parallax-corrected cubemaps", 2012).

use crate::asset::sky::{CubeAtlas, SkyLight};
use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec3, Vec3A};

/// From this roughness on, a surface mirrors the light that falls on it, and reads no cube map.
pub(crate) const GLOSSIEST_MATTE: f32 = 0.6;

/// The sharp cube, and those for a roughness of ⅙ to ⅔.
const SIDES: [u32; 5] = [128, 32, 16, 8, 8];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Room {
    /// Where the cube map was seen from.
    pub center: Vec3,
    /// The boxes are measured from there, along these columns.
    pub axes: Mat3,
    /// The least and the greatest corner of the box on which the cube map is taken to be painted.
    pub walls: [Vec3; 2],
    /// The same of the box that it serves, and the distance outside that over which it fades.
    pub served: [Vec3; 2],
    pub fade: f32,
    /// A white matte surface at the centre is as bright as `brightness + normal · slope`.
    pub brightness: f32,
    pub slope: Vec3,
}

pub(crate) struct ReflectionProbe {
    pub room: Room,
    pub light: SkyLight,
}

impl ReflectionProbe {
    /// About how many radians a texel of the sharp cube is wide.
    pub const TEXEL_ANGLE: f32 = 2.0 / SIDES[0] as f32;

    /// `light` gives what is seen along a unit direction.
    pub fn new(room: Room, light: impl Fn(Vec3A) -> Vec3A + Sync) -> Self {
        let sharp = CubeAtlas::from_light(&SIDES[..1], |_, direction| light(direction.into()));
        Self {
            room,
            light: SkyLight::with_sides(&sharp, &SIDES),
        }
    }

    /// `None` unless there are as many texels as [`Self::new`] makes.
    pub(super) fn from_texels(room: Room, texels: Vec<u32>) -> Option<Self> {
        let light = SkyLight {
            reflections: CubeAtlas::from_texels(&SIDES, texels)?,
            harmonics: None,
        };
        Some(Self { room, light })
    }
}
