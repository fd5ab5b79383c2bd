//! Shadow maps (Williams, 1978), drawn in pages on demand.
//!
//! A light's map is a grid of texels fixed in the world, so shadows keep still while the viewer moves. The
//! sun's is endless, and has levels, each twice as coarse as the last, for surfaces farther from the eye.
//! No page is drawn until a visible, lit pixel reads it. It is then kept until something moves across it,
//! and even then only what has moved is drawn again, over a saved copy of the rest.

mod filter;
mod page;

pub(crate) use filter::Receivers;
pub(crate) use page::Caster;

use super::stage::{Revision, Stage};
use super::{Filter, LightKind, LightSource, Mipmap, Settings};
use glam::{Affine3A, DMat4, DVec3, DVec4};
use page::Pages;

/// A spot light's map is this many texels wide.
const SPOT_TEXELS: f64 = 1024.0;

/// Nothing nearer than this to a spot light, in metres, casts a shadow. In a small scene it is less.
const SPOT_NEAR: f64 = 0.02;

/// The half angle of the widest cone that one map can hold, in degrees.
const WIDEST_SPOT: f32 = 80.0;

/// The maps of all of a stage's lights.
#[derive(Default)]
pub(crate) struct Shadows {
    /// For each light of the stage.
    maps: Vec<Option<ShadowMap>>,
    revision: Revision,
    /// The settings by which alpha masks were read.
    masking: (Option<Filter>, Option<Mipmap>, Option<u8>),
}

pub(crate) struct ShadowMap {
    frame: LightFrame,
    pages: Pages,
}

/// How a light sees the world.
#[derive(Clone, Copy, Debug, PartialEq)]
struct LightFrame {
    /// To homogeneous (x, y, depth): x and y in texels of the finest level, and depth larger nearer the light.
    texels_from_world: DMat4,
    /// The size of such a texel where W is 1.
    texel: f64,
    /// A spot light's position.
    apex: Option<DVec3>,
    /// The distance from it at which depth is 1.
    near: f64,
}

impl LightFrame {
    fn new(source: &LightSource, pose: &Affine3A, stage: &Stage) -> Option<Self> {
        let backwards = pose
            .z_axis
            .as_dvec3()
            .try_normalize()
            .filter(|_| source.shadows)?;
        let (x, y) = backwards.any_orthonormal_pair();
        let from_rows =
            |rows: [DVec4; 4]| DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose();
        let size = f64::from(stage.first_bounds().or_unit().half_size().length()) * 2.0;
        let near = SPOT_NEAR.min(size / 500.0);
        match source.kind {
            LightKind::Directional => {
                // At most 1/64 m, and finer for a small scene. A power of two rarely changes when a scene is edited.
                let texel = (size / 2048.0).log2().floor().min(-6.0).exp2();
                let rows = [
                    x.extend(0.0) / texel,
                    y.extend(0.0) / texel,
                    backwards.extend(0.0),
                    DVec4::W,
                ];
                Some(Self {
                    texels_from_world: from_rows(rows),
                    texel,
                    apex: None,
                    near,
                })
            }
            LightKind::Spot => {
                let apex = pose.translation.as_dvec3();
                let texel = f64::from(source.outer_angle.clamp(1.0, WIDEST_SPOT))
                    .to_radians()
                    .tan()
                    * 2.0
                    / SPOT_TEXELS;
                let rows = [
                    x.extend(0.0) / texel,
                    y.extend(0.0) / texel,
                    DVec4::W * near,
                    -backwards.extend(0.0),
                ];
                Some(Self {
                    texels_from_world: from_rows(rows) * DMat4::from_translation(-apex),
                    texel,
                    apex: Some(apex),
                    near,
                })
            }
            LightKind::Point => None,
        }
    }
}

impl Shadows {
    /// Forgets the pages that the stage's changes have made wrong.
    pub fn update(&mut self, stage: &Stage, settings: &Settings) {
        let masking = (settings.filter, settings.mipmap, settings.anisotropy);
        let changes = stage
            .changes_since(self.revision)
            .filter(|_| masking == self.masking);
        (self.revision, self.masking) = (stage.revision(), masking);
        self.maps.resize_with(stage.lights.len(), || None);
        for (map, (source, pose)) in self.maps.iter_mut().zip(&stage.lights) {
            match (LightFrame::new(source, pose, stage), &mut *map) {
                (Some(frame), Some(map)) if frame.apex.is_some() == map.frame.apex.is_some() => {
                    map.pages
                        .forget(&frame, changes.filter(|_| frame == map.frame));
                    map.frame = frame;
                }
                (frame, _) => {
                    *map = frame.map(|frame| ShadowMap {
                        frame,
                        pages: Pages::new(frame.apex.is_none()),
                    })
                }
            }
        }
    }

    pub fn map_of(&self, light: usize) -> Option<&ShadowMap> {
        self.maps.get(light)?.as_ref()
    }
}
