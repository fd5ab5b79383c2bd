//! The Catmull-Rom spline of the standard's section 19.2.4: a Hermite spline whose tangent at each
//! key, unless one is given, is half the step from the key before to the key after.

use crate::asset::animation::{Curve, Interpolation};
use crate::files::Problem;
use crate::import::x3d::document::Element;
use glam::Vec3;

/// Span i runs from key i to key i + 1.
pub(super) struct Spline {
    times: Vec<f32>,
    values: Vec<Vec3>,
    /// One for each key, or one for each end. Any other number is ignored.
    velocities: Vec<Vec3>,
    is_closed: bool,
}

impl Spline {
    /// `None` unless there is a value for each time.
    pub fn read(
        element: Element<'_>,
        times: Vec<f32>,
        values: Vec<Vec3>,
    ) -> Result<Option<Self>, Problem> {
        let mut velocities: Vec<Vec3> = element.list("keyVelocity")?;
        if values.len() != times.len() {
            return Ok(None);
        }
        if element.flag("normalizeVelocity", false)? {
            let steps = values.windows(2).map(|pair| pair[0].distance(pair[1]));
            let length: f32 = steps.sum();
            for velocity in &mut velocities {
                *velocity = velocity.normalize_or_zero() * length;
            }
        }
        let ends_meet = values.len() > 2 && values.first() == values.last();
        let is_closed = element.flag("closed", false)? && ends_meet;
        Ok(Some(Self {
            times,
            values,
            velocities,
            is_closed,
        }))
    }

    pub fn into_curve(self) -> Option<Curve> {
        let mut numbers = Vec::new();
        for key in 0..self.values.len() {
            let before = self.span_before(key).map(|span| self.duration_of(span));
            let after = self.span_after(key).map(|span| self.duration_of(span));
            let seconds_in = before.or(after).unwrap_or(1.0);
            let seconds_out = after.or(before).unwrap_or(1.0);
            let both = seconds_in + seconds_out;
            // The standard weighs a tangent by the lengths of its two spans. Its tangents are per
            // span, and a curve's per second, hence the last division.
            let tangent = self.tangent(key);
            let in_tangent = tangent * (2.0 * seconds_out / both / seconds_in);
            let out_tangent = tangent * (2.0 * seconds_in / both / seconds_out);
            for vector in [in_tangent, self.values[key], out_tangent] {
                numbers.extend(vector.to_array());
            }
        }
        Curve::new(self.times, numbers, 3, Interpolation::CubicSpline)
    }

    fn tangent(&self, key: usize) -> Vec3 {
        if self.velocities.len() == self.values.len() {
            return self.velocities[key];
        }
        match self.velocities[..] {
            [start, _] if key == 0 => return start,
            [_, end] if key == self.values.len() - 1 => return end,
            _ => {}
        }
        match (self.span_before(key), self.span_after(key)) {
            (Some(before), Some(after)) => (self.values[after + 1] - self.values[before]) / 2.0,
            // An open spline starts and ends at rest.
            _ => Vec3::ZERO,
        }
    }

    fn span_before(&self, key: usize) -> Option<usize> {
        if key == 0 && self.is_closed {
            return Some(self.values.len() - 2);
        }
        key.checked_sub(1)
    }

    fn span_after(&self, key: usize) -> Option<usize> {
        if key + 1 < self.values.len() {
            return Some(key);
        }
        self.is_closed.then_some(0)
    }

    /// Never zero, since it is divided by.
    fn duration_of(&self, span: usize) -> f32 {
        (self.times[span + 1] - self.times[span]).max(1e-9)
    }
}
