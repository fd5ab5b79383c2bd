//! Key frames and the values between them, by appendix C of the glTF 2.0 specification.

use glam::{DVec3, Quat, Vec3, Vec4};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    /// Spherical, for rotations.
    Linear,
    /// Hermite: each key has an in-tangent, a value and an out-tangent.
    CubicSpline,
}

impl Interpolation {
    pub fn values_per_key(self) -> usize {
        match self {
            Self::Step | Self::Linear => 1,
            Self::CubicSpline => 3,
        }
    }
}

/// A value that changes with time. It holds its first and last keys before and after them.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    times: Vec<f32>,
    values: Vec<f32>,
    /// How many numbers make one value.
    width: usize,
    interpolation: Interpolation,
    /// What has been subtracted from a translation's keys, to keep them small.
    pub origin: DVec3,
    /// Takes the clip's time to the time at which this curve is read.
    pub timing: Option<Arc<Curve>>,
}

/// A moment on a curve: `t` of the way, from 0 to 1, between two keys.
#[derive(Clone, Copy)]
struct Cursor {
    from: usize,
    to: usize,
    t: f32,
}

impl Cursor {
    fn at_key(key: usize) -> Self {
        Self {
            from: key,
            to: key,
            t: 0.0,
        }
    }
}

impl Curve {
    /// `None` unless the times are finite and in order, and there is a value for each.
    pub fn new(
        times: Vec<f32>,
        values: Vec<f32>,
        width: usize,
        interpolation: Interpolation,
    ) -> Option<Self> {
        if times.is_empty() || !times.is_sorted() || times.iter().any(|time| !time.is_finite()) {
            return None;
        }
        if values.len() != times.len() * interpolation.values_per_key() * width {
            return None;
        }
        Some(Self {
            times,
            values,
            width,
            interpolation,
            origin: DVec3::ZERO,
            timing: None,
        })
    }

    /// The time of the last key.
    pub fn end(&self) -> f32 {
        self.times[self.times.len() - 1]
    }

    /// Exporters often give every node a curve, whether it moves or not.
    pub fn is_constant(&self) -> bool {
        let mut values = self.values.chunks(self.width.max(1));
        let first = values.next();
        self.interpolation != Interpolation::CubicSpline && values.all(|value| Some(value) == first)
    }

    pub fn sample_vector(&self, seconds: f32) -> Vec3 {
        let cursor = self.seek(seconds);
        Vec3::from([0, 1, 2].map(|component| self.interpolate(cursor, component)))
    }

    pub fn sample_rotation(&self, seconds: f32) -> Quat {
        let cursor = self.seek(seconds);
        if self.interpolation != Interpolation::Linear {
            return self.unit_quaternion(cursor);
        }
        // Slerp turns at a steady rate, which mixing the components would not.
        let from = self.unit_quaternion(Cursor::at_key(cursor.from));
        let to = self.unit_quaternion(Cursor::at_key(cursor.to));
        from.slerp(to, cursor.t)
    }

    /// Sets as many of the numbers as the curve has.
    pub fn sample_numbers(&self, seconds: f32, numbers: &mut [f32]) {
        let cursor = self.seek(seconds);
        for (component, number) in numbers.iter_mut().enumerate().take(self.width) {
            *number = self.interpolate(cursor, component);
        }
    }

    fn seek(&self, mut seconds: f32) -> Cursor {
        if let Some(timing) = &self.timing {
            seconds = timing.interpolate(timing.seek(seconds), 0);
        }
        let keys_passed = self.times.partition_point(|&time| time <= seconds);
        let from = keys_passed.saturating_sub(1);
        let to = keys_passed.min(self.times.len() - 1);
        if from == to {
            return Cursor::at_key(from);
        }
        let t = (seconds - self.times[from]) / (self.times[to] - self.times[from]);
        Cursor { from, to, t }
    }

    fn unit_quaternion(&self, cursor: Cursor) -> Quat {
        let components = [0, 1, 2, 3].map(|component| self.interpolate(cursor, component));
        Quat::from_vec4(Vec4::from(components).normalize_or(Vec4::W))
    }

    fn interpolate(&self, cursor: Cursor, component: usize) -> f32 {
        let Cursor { from, to, t } = cursor;
        let value = |index: usize| self.values[index * self.width + component];
        match self.interpolation {
            Interpolation::Step => value(from),
            Interpolation::Linear => value(from) + (value(to) - value(from)) * t,
            Interpolation::CubicSpline => {
                let start = value(3 * from + 1);
                let out_tangent = value(3 * from + 2);
                let in_tangent = value(3 * to);
                let end = value(3 * to + 1);
                // The four cubic Hermite basis functions weigh the two values and two tangents.
                let t2 = t * t;
                let t3 = t * t * t;
                let values = (2.0 * t3 - 3.0 * t2 + 1.0) * start + (3.0 * t2 - 2.0 * t3) * end;
                let tangents = (t3 - 2.0 * t2 + t) * out_tangent + (t3 - t2) * in_tangent;
                // Tangents are stored per second, and the basis wants them per interval.
                let interval = self.times[to] - self.times[from];
                values + interval * tangents
            }
        }
    }
}
