//! Lights.

use crate::builders::builders;
use glam::Vec3;
use schemars::JsonSchema;
use serde::Deserialize;

/// Light below this, a tenth of the darkest 8-bit step, is not worth adding.
const FAINTEST: f32 = 3e-5;

/// How a light spreads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LightKind {
    /// Parallel rays along its local −Z.
    #[default]
    Directional,
    /// In every direction from its position.
    Point,
    /// In a cone about its local −Z.
    Spot,
}

/// How a point or spot light weakens with the distance d.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Falloff {
    /// 1 / d², times 1 − (d / range)⁴ so that it reaches zero at its range.
    #[default]
    InverseSquare,
    /// 1 / max(a + b·d + c·d², 1) up to its range, as X3D defines it. A spot's edge is then linear in the angle.
    Polynomial([f32; 3]),
}

/// A light, apart from where it stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LightSource {
    /// How it spreads.
    pub kind: LightKind,
    /// Its colour, in linear light.
    pub color: Vec3,
    /// At 1, a white diffuse surface that faces it (from one metre, if that matters) is white.
    pub intensity: f32,
    /// Beyond this distance it gives nothing, and costs nothing.
    pub range: Option<f32>,
    /// How it weakens on the way there.
    pub falloff: Falloff,
    /// The angle from a spot light's axis, in degrees, within which it is at full strength.
    pub inner_angle: f32,
    /// The angle beyond which it gives nothing.
    pub outer_angle: f32,
    /// Whether it casts shadows.
    pub shadows: bool,
    /// Set this on a sun that your own code turns slowly, and its shadows will glide instead of
    /// flickering, for three times the lookups. A slow `Spin` or `Tour` does that by itself.
    pub turns_slowly: bool,
    /// Times its colour, the ambient light that it brings wherever it reaches, as in X3D.
    pub(crate) ambient: f32,
    pub(crate) scope: LightScope,
    /// Its format cannot say whether it casts shadows. It then does under global illumination.
    pub(crate) shadows_are_unsaid: bool,
    /// How far, along each axis, a glowing mesh around it reaches. Nothing that near casts a shadow.
    pub(crate) bulb_radius: f32,
    /// Whether it moves, and so is left out of the baked light.
    pub(crate) is_moving: bool,
    /// Whether a spin or a tour turns it, at any speed.
    pub(crate) is_turning: bool,
}

/// The surfaces that a light shines on, for X3D's lights that keep to their own group.
///
/// Such groups are numbered depth first, so those inside one are a run of numbers. A surface has the
/// number of the innermost around it, or else 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LightScope {
    pub first: u32,
    pub last: u32,
}

impl LightScope {
    const EVERYTHING: Self = Self {
        first: 0,
        last: u32::MAX,
    };

    #[inline]
    pub fn includes(self, group: u32) -> bool {
        self.first <= group && group <= self.last
    }
}

impl Default for LightSource {
    fn default() -> Self {
        Self {
            kind: LightKind::Directional,
            color: Vec3::ONE,
            intensity: 1.0,
            range: None,
            falloff: Falloff::InverseSquare,
            inner_angle: 0.0,
            outer_angle: 45.0,
            shadows: false,
            ambient: 0.0,
            scope: LightScope::EVERYTHING,
            shadows_are_unsaid: false,
            turns_slowly: false,
            bulb_radius: 0.0,
            is_moving: false,
            is_turning: false,
        }
    }
}

/// How a spot light fades from its inner cone to its outer.
///
/// glTF's KHR_lights_punctual fades with the cosine of the angle off the axis, and squares the
/// result. X3D, whose lights have the polynomial fall-off, fades with the angle itself.
pub(crate) struct SpotCone {
    pub is_by_cosine: bool,
    /// They take the cosine, or minus the angle, from 0 at the outer cone to 1 at the inner.
    pub scale: f32,
    pub offset: f32,
}

impl LightSource {
    pub(crate) fn cone(&self) -> Option<SpotCone> {
        if self.kind != LightKind::Spot {
            return None;
        }
        let is_by_cosine = self.falloff == Falloff::InverseSquare;
        let measure = |degrees: f32| {
            if is_by_cosine {
                degrees.to_radians().cos()
            } else {
                -degrees.to_radians()
            }
        };
        let inner = measure(self.inner_angle);
        let outer = measure(self.outer_angle);
        let scale = 1.0 / (inner - outer).max(0.001);
        Some(SpotCone {
            is_by_cosine,
            scale,
            offset: -outer * scale,
        })
    }

    /// Its colour times its intensity.
    pub(crate) fn radiance(&self) -> Vec3 {
        self.color * self.intensity
    }

    /// The distance beyond which the light can be left out.
    pub(crate) fn reach(&self) -> f32 {
        let fades_out = match self.falloff {
            Falloff::InverseSquare => (self.radiance().abs().max_element() / FAINTEST).sqrt(),
            // It may never fade. This is as far as can be squared in single precision.
            Falloff::Polynomial(_) => 1e18,
        };
        match self.range {
            Some(range) => range.min(fades_out),
            None => fades_out,
        }
    }
}

builders! { LightSource {
    with_kind(kind: LightKind),
    with_color(color: Vec3),
    with_intensity(intensity: f32),
    with_range(range: f32) some,
    with_falloff(falloff: Falloff),
    with_inner_angle(inner_angle: f32),
    with_outer_angle(outer_angle: f32),
    with_shadows(shadows: bool),
    with_turns_slowly(turns_slowly: bool),
}}
