//! Interpolator nodes, as curves.

use super::spline::Spline;
use crate::asset::animation::{Curve, Interpolation};
use crate::files::Problem;
use crate::import::origin::origin_near;
use crate::import::x3d::document::Element;
use glam::{Quat, Vec3};
use std::sync::Arc;

/// An interpolator, and what drives it.
pub(super) struct Interpolator<'a> {
    pub element: Element<'a>,
    /// Of its sensor's cycle. Keys are shares of this.
    pub duration: f32,
    /// The ScalarInterpolator that stands between the sensor and it, if one does.
    pub timing: Option<Arc<Curve>>,
}

impl Interpolator<'_> {
    pub fn has_keys(&self) -> bool {
        self.element.text("key").is_some()
    }

    pub fn translations(&self) -> Result<Curve, Problem> {
        let positions = self.element.positions("keyValue")?;
        let origin = origin_near(positions.first().copied().unwrap_or_default());
        let offsets = positions
            .iter()
            .map(|position| (position - origin).as_vec3());
        let mut curve = self.vectors(self.element.lengths(), offsets.collect())?;
        curve.origin = origin;
        Ok(curve)
    }

    pub fn scales(&self) -> Result<Curve, Problem> {
        self.vectors(self.element, self.element.list("keyValue")?)
    }

    pub fn rotations(&self) -> Result<Curve, Problem> {
        let rotations = self.element.rotations("keyValue")?;
        self.linear(rotations.iter().flat_map(Quat::to_array).collect(), 4)
    }

    /// For a ScalarInterpolator whose values are the fractions of other interpolators.
    pub fn seconds(&self) -> Result<Curve, Problem> {
        let fractions = self.element.floats("keyValue")?;
        self.linear(fractions.iter().map(|it| it * self.duration).collect(), 1)
    }

    /// For a CoordinateInterpolator: at each key its own morph target has a weight of 1, and the
    /// others 0. Its targets start at `first_target`, of `targets` in all.
    pub fn morph_weights(&self, first_target: usize, targets: usize) -> Result<Curve, Problem> {
        let mut weights = vec![0.0; self.times()?.len() * targets];
        for (key, row) in weights.chunks_mut(targets).enumerate() {
            row[first_target + key] = 1.0;
        }
        self.linear(weights, targets)
    }

    /// A spline's velocities are read through `in_units`.
    fn vectors(&self, in_units: Element<'_>, values: Vec<Vec3>) -> Result<Curve, Problem> {
        if self.element.kind() == "SplinePositionInterpolator" {
            let spline = Spline::read(in_units, self.times()?, values)?;
            return self.finish(spline.and_then(Spline::into_curve));
        }
        self.linear(values.iter().flat_map(Vec3::to_array).collect(), 3)
    }

    fn linear(&self, numbers: Vec<f32>, width: usize) -> Result<Curve, Problem> {
        self.finish(Curve::new(
            self.times()?,
            numbers,
            width,
            Interpolation::Linear,
        ))
    }

    fn times(&self) -> Result<Vec<f32>, Problem> {
        let keys = self.element.floats("key")?;
        Ok(keys.iter().map(|key| key * self.duration).collect())
    }

    fn finish(&self, curve: Option<Curve>) -> Result<Curve, Problem> {
        let Some(mut curve) = curve else {
            let message = "must rise, and have one `keyValue` for each";
            return Err(self.element.error_in("key", message));
        };
        curve.timing.clone_from(&self.timing);
        Ok(curve)
    }
}
