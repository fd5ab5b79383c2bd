//! What the probe says of a fragment. The fields' names are those of its JSON.

use crate::asset::Shading;
use crate::raster::shade::Reading;
use crate::stage::InstanceId;
use crate::view::ReportedPoint;
use glam::{DVec3, Vec2, Vec3, Vec4};
use serde::Serialize;
use std::collections::BTreeMap;

/// Why a fragment does or does not show. Where its samples disagree, the first of these counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    /// It is the nearest opaque fragment.
    Nearest,
    /// It is transparent, and in front of the nearest opaque one.
    Blended,
    Hidden,
    /// It is as near as the winner, which comes later in the scene.
    Tied,
    /// Its alpha is below the cut-off, or zero.
    CutOut,
}

/// One vertex in each of the five spaces.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct VertexReport {
    pub model: Vec3,
    pub world: ReportedPoint,
    pub view: Vec3,
    /// Before the division by w.
    pub clip: Vec4,
    pub projection: Vec3,
    /// Pixels from the picture's top left, and a depth from 0 at the front plane to 1 at the back.
    pub device: Vec3,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct LightingReport {
    pub shading: Shading,
    pub position: ReportedPoint,
    pub normal: Vec3,
    pub base: Vec3,
    /// The light that leaves it, before blending and tone mapping.
    pub result: Vec3,
    /// With global illumination, what it reflects of the sky and of other surfaces, before any fog; and
    /// the share of `result` that this is.
    pub bounced: Option<Vec3>,
    pub bounced_share: Option<f32>,
    pub alpha: f32,
    /// What its lobes found after reading their maps, by the keys of a scene file.
    pub material: BTreeMap<&'static str, Reading>,
    /// For glass, the share of the light from behind that it lets through.
    pub transmittance: Option<Vec3>,
}

/// All that is known of one fragment.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Explanation {
    #[serde(skip)]
    pub instance: InstanceId,
    pub triangle: u32,
    pub visible: bool,
    pub verdict: Verdict,
    pub vertices: [VertexReport; 3],
    pub clipped: bool,
    pub back_facing: bool,
    /// The samples of the pixel that it covers.
    pub samples: Vec<usize>,
    pub screen_weights: Vec3,
    pub corrected_weights: Vec3,
    /// The distance along the view axis.
    pub depth: f32,
    pub uv: Vec2,
    pub uv_right: Vec2,
    pub uv_down: Vec2,
    pub mip_level: Option<f32>,
    pub texel: Option<Vec3>,
    pub lighting: LightingReport,
}

impl Explanation {
    /// Gives its points of the world in coordinates in which the world's origin lies here.
    pub fn count_from(&mut self, origin: DVec3) {
        self.lighting.position.0 += origin;
        for vertex in &mut self.vertices {
            vertex.world.0 += origin;
        }
    }
}
