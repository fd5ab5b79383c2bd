//! Lights in scene files.

use super::color::Color;
use crate::asset::{LightKind, LightSource};
use crate::files::{NonNegative, Positive};
use crate::world::Light;
use schemars::JsonSchema;
use serde::Deserialize;

/// A light. It shines along its entity's −Z.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LightTable {
    /// How it spreads.
    kind: Option<LightKind>,
    /// Its colour.
    color: Option<Color>,
    /// At 1, a white surface that faces it, one metre away, is white.
    intensity: Option<NonNegative>,
    /// Whether it casts shadows.
    shadows: Option<bool>,
    /// Where a point or spot light fades out.
    range: Option<Positive>,
    /// The angle from a spot light's axis within which it is at full strength.
    inner_angle: Option<NonNegative>,
    /// The angle beyond which it gives nothing.
    outer_angle: Option<Positive>,
}

impl LightTable {
    /// Whether it is a sun that gives light, and does not say if it casts shadows.
    pub fn is_undecided_sun(&self) -> bool {
        self.kind.unwrap_or_default() == LightKind::Directional
            && self.shadows.is_none()
            && self
                .intensity
                .as_ref()
                .is_none_or(|intensity| intensity.0 > 0.0)
    }

    pub fn light(self, gamma: bool) -> Result<Light, &'static str> {
        let base = LightSource::default();
        let source = LightSource {
            kind: self.kind.unwrap_or(base.kind),
            color: self.color.map_or(base.color, |color| color.linear(gamma)),
            intensity: self
                .intensity
                .map_or(base.intensity, |intensity| intensity.0),
            range: self.range.map(|range| range.0),
            inner_angle: self.inner_angle.map_or(base.inner_angle, |angle| angle.0),
            outer_angle: self.outer_angle.map_or(base.outer_angle, |angle| angle.0),
            shadows: self.shadows.unwrap_or(base.shadows),
            ..base
        };
        if source.kind == LightKind::Directional && self.range.is_some() {
            return Err("a directional light has no `range`");
        }
        let has_cone = self.inner_angle.is_some() || self.outer_angle.is_some();
        if has_cone && source.kind != LightKind::Spot {
            return Err("only a spot light has cone angles");
        }
        if source.inner_angle > source.outer_angle || source.outer_angle > 90.0 {
            return Err("a cone needs `inner_angle` ≤ `outer_angle` ≤ 90, from its axis");
        }
        Ok(Light(source))
    }
}
